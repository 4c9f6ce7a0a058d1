// Reading and writing memory.
#include <bit>

#include "jit/x86/emitter.h"

namespace newvm::jit {

using namespace x86;

namespace {

constexpr int kLongestShortMove = 32;

uint32_t width_of(BasicType type) { return 1U << (static_cast<int>(type) & 3); }

Gp narrowed(const Gp& reg, uint32_t size) {
  return size == 1 ? Gp(reg.r8()) : size == 2 ? Gp(reg.r16()) : size == 4 ? Gp(reg.r32()) : Gp(reg.r64());
}

}  // namespace

// It may use rax, and leaves rdx free.
Mem Emitter::place_of(const Node* access) {
  const auto offset = static_cast<int32_t>(access->value);
  const uint32_t size = access->op == Op::kPlace || access->op == Op::kPrefetch ? 0 : width_of(access->access);
  const Gp base = use(access->in[0], rax).r64();
  if (!access->has_index()) return ptr(base, offset, size);
  const Gp index = use(access->in[1], base == rax ? rdx : rax).r64();
  if (index != rdx) return ptr(base, index, access->scale, offset, size);
  a_.lea(rax, ptr(base, index, access->scale));
  return ptr(rax, offset, size);
}

void Emitter::emit_read(Node* node) {
  const Mem from = place_of(node);
  if (is_floating_point(node->type)) {
    const Xmm result = target(node, xmm15);
    node->type == Type::kFloat ? a_.movss(result, from) : a_.movsd(result, from);
    return define(node, result);
  }
  const Gp result = target(node, rax);
  if (from.size() >= 4) {
    a_.mov(narrowed(result, from.size()), from);
  } else if (node->access == BasicType::kByte || node->access == BasicType::kShort) {
    a_.movsx(result, from);
  } else {
    a_.movzx(result, from);
  }
  define(node, result);
}

void Emitter::emit_write(Node* node) {
  const Node* value = node->in[node->operand_count - 1];
  const Mem to = place_of(node);
  if (value->type == Type::kVector) {
    emit_vector_write(to, value);
  } else if (value->is_constant() && (to.size() < 8 || value->value == static_cast<int32_t>(value->value))) {
    a_.mov(to, static_cast<int32_t>(value->value));
  } else if (location(value).kind == Location::kXmm) {
    to.size() == 4 ? a_.movss(to, use(value, xmm15)) : a_.movsd(to, use(value, xmm15));
  } else {
    a_.mov(to, narrowed(use(value, rdx), to.size()));
  }
}

void Emitter::emit_write_if_changed(Node* node) {
  const Mem place = place_of(node);
  const int64_t value = node->in[node->operand_count - 1]->value;
  const Label write = a_.newLabel(), done = a_.newLabel();
  a_.cmp(place, value);
  a_.jne(write);
  a_.bind(done);
  out_of_line_.emplace_back([this, write, done, place, value] {
    a_.bind(write);
    a_.mov(place, value);
    a_.jmp(done);
  });
}

void Emitter::emit_clear(Node* node) {
  constexpr int kXmmSize = 16;
  const Gp base = use(node->in[0], rax).r64();
  auto offset = static_cast<int32_t>(node->value);
  const int64_t end = offset + node->in[1]->value;
  if (offset + kXmmSize <= end) a_.xorps(xmm15, xmm15);
  for (; offset + kXmmSize <= end; offset += kXmmSize) a_.movups(ptr(base, offset), xmm15);
  for (const int size : {8, 4}) {
    if (offset + size <= end) a_.mov(ptr(base, std::exchange(offset, offset + size), size), 0);
  }
}

// Going past the end saves a branch on the length.
void Emitter::emit_clear_up_to(Node* node) {
  const Label next = a_.newLabel();
  a_.lea(rax, ptr(use(node->in[0], rax), static_cast<int32_t>(node->value)));
  const Gp end = use(node->in[1], rdx);
  a_.xorps(xmm15, xmm15);
  a_.bind(next);
  // Wider stores would straddle more cache lines, since objects are aligned to 8.
  for (int offset = 0; offset < kClearStride; offset += 16) a_.movups(ptr(rax, offset), xmm15);
  a_.add(rax, kClearStride);
  a_.prefetchw(ptr(rax, kPrefetchDistance));
  a_.cmp(rax, end);
  a_.jb(next);
}

// Most copies are a few bytes of text, for which saving registers round a call of memmove would cost more than the
// copy. The functions below find the destination in rax, the source in rdx and the size in rcx.
void Emitter::emit_move_bytes(Node* node) {
  const Node* size = node->in[2];
  if (size->is_constant() && (size->value < 0 || size->value > kLongestShortMove)) return emit_leaf_call(node);
  load(rax, node->in[0]);
  load(rdx, node->in[1]);
  load(rcx, size);
  if (size->is_constant()) {
    if (size->value < 4) return move_few_bytes(size->value);
    return move_both_ends(static_cast<int>(std::bit_floor(std::min<uint64_t>(size->value, kLongestShortMove / 2))));
  }
  if (!short_move_.isValid()) {
    short_move_ = a_.newLabel();
    out_of_line_.emplace_back([this] { emit_short_move_routine(); });
  }
  const Label many = a_.newLabel(), done = a_.newLabel();
  a_.cmp(rcx, kLongestShortMove);
  a_.ja(many);
  a_.call(short_move_);
  a_.bind(done);
  out_of_line_.emplace_back([this, node, many, done] {
    a_.bind(many);
    emit_leaf_call(node);
    a_.jmp(done);
  });
}

// The first `width` bytes and the last cover any size up to twice that. Both are read before either is written.
void Emitter::move_both_ends(int width) {
  const Inst::Id id = width == 4 ? Inst::kIdMovss : width == 8 ? Inst::kIdMovsd : Inst::kIdMovups;
  a_.emit(id, xmm14, ptr(rdx));
  a_.emit(id, xmm15, ptr(rdx, rcx, 0, -width));
  a_.emit(id, ptr(rax), xmm14);
  a_.emit(id, ptr(rax, rcx, 0, -width), xmm15);
}

// Up to three.
void Emitter::move_few_bytes(int64_t size) {
  const bool has_pair = size >= 2, has_odd = size % 2 != 0;
  if (has_pair) a_.movzx(ecx, word_ptr(rdx));
  if (has_odd) a_.movzx(edx, byte_ptr(rdx, static_cast<int32_t>(size - 1)));
  if (has_pair) a_.mov(word_ptr(rax), cx);
  if (has_odd) a_.mov(byte_ptr(rax, static_cast<int32_t>(size - 1)), dl);
}

void Emitter::emit_short_move_routine() {
  a_.bind(short_move_);
  comment("copy up to 32 bytes");
  for (const int least : {16, 8, 4, 3, 2, 1}) {
    const Label fewer = a_.newLabel();
    a_.cmp(ecx, least);
    a_.jb(fewer);
    least >= 4 ? move_both_ends(least) : move_few_bytes(least);
    a_.ret();
    a_.bind(fewer);
  }
  a_.ret();
}

void Emitter::emit_atomic(Node* node) {
  const uint32_t size = width_of(node->access);
  const Gp base = use(node->in[0], node->op == Op::kAtomicCompare ? rcx : rdx).r64();
  const Mem place = ptr(base, static_cast<int32_t>(node->value), size);
  const Gp old = narrowed(rax, size);
  load(rax, node->in[1]);
  if (node->op == Op::kAtomicSwap) a_.xchg(place, old);
  if (node->op == Op::kAtomicAdd) a_.lock().xadd(place, old);
  if (node->op == Op::kAtomicCompare) {
    const Gp replacement = narrowed(use(node->in[2], rdx), size);
    a_.lock().cmpxchg(place, replacement, old);
  }
  if (size < 4) {
    node->access == BasicType::kByte || node->access == BasicType::kShort ? a_.movsx(eax, old) : a_.movzx(eax, old);
  }
  define(node, rax);
}

}  // namespace newvm::jit
