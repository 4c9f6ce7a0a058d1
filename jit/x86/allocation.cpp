// `new` in machine code: the steps of vm/creation/new.h, less those that the compiler has settled. Escape analysis
// has gathered the constructor's stores into the allocation, so each word of the object is written once, and with no
// card mark, because the object is young. x86 keeps stores in order, so publishing it needs no fence.
#include <fmt/format.h>

#include "jit/x86/emitter.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"
#include "vm/threads/thread.h"

namespace newvm::jit {

using namespace x86;

namespace {

constexpr size_t kLargestUnrolled = 1024;
constexpr int kCacheLine = 64;
// Eden is larger than the caches, so its lines must be asked for well ahead; 512 bytes left large arrays at half speed.
constexpr int kPrefetchDistance = 2048;

// What an object's words will hold, as far as that is constant.
struct Image {
  std::vector<uint64_t> words;
  std::vector<int> variable_bytes;  // by word

  void set(int offset, int size, int64_t bits) {
    std::memcpy(reinterpret_cast<char*>(words.data()) + offset, &bits, size);
  }
};

// 0 for an array that is long or whose length varies.
size_t fixed_size(const Node& allocation) {
  const Klass& klass = *allocation.klass;
  if (!klass.is_array()) return klass.instance_size;
  const Node* length = allocation.in[0];
  if (!length->is_constant() || length->value < 0) return 0;
  constexpr size_t kWorthUnrolling = 256;
  const size_t size = klass.array_size(length->value);
  return allocation.shape != nullptr || size <= kWorthUnrolling ? size : 0;
}

}  // namespace

void Emitter::emit_allocation(Node* node) {
  comment("new " + node->klass->external_name());
  const size_t size = fixed_size(*node);
  if (size == 0) return emit_array_allocation(node);
  if (bumped_ahead_ == 0) return emit_small_allocation(node, size);
  const Gp object = target(node, rcx);
  a_.mov(object, thread_field(offsetof(Thread, tlab) + offsetof(Tlab, top)));
  a_.sub(object, std::exchange(bumped_ahead_, bumped_ahead_ - size));
  format_object(node, object, size);
}

// Nothing between the allocations may collect or leave the code, for the later objects' memory is taken but
// unformatted. If they do not all fit, a second copy of the nodes allocates them one by one.
size_t Emitter::emit_sharing_bump(std::span<Node* const> nodes) {
  constexpr size_t kMostShared = 512;
  size_t total = 0, count = 1;
  for (size_t i = 0; flags.UseTLAB && nodes[0]->op == Op::kAllocate && i < nodes.size(); ++i) {
    if (nodes[i]->op != Op::kAllocate) {
      if (nodes[i]->state != nullptr || nodes[i]->is_barrier()) break;
      continue;
    }
    const size_t size = fixed_size(*nodes[i]);
    if (size == 0 || total + size > kMostShared) break;
    total += size;
    count = i + 1;
  }
  if (count == 1) {
    emit(nodes[0]);
    return 1;
  }
  const Label one_by_one = a_.newLabel(), done = a_.newLabel();
  bump_by(rcx, total, one_by_one);
  bumped_ahead_ = total;
  for (Node* node : nodes.first(count)) emit(node);
  a_.bind(done);
  out_of_line_.emplace_back([this, one_by_one, done, run = nodes.first(count)] {
    a_.bind(one_by_one);
    for (Node* node : run) emit(node);
    a_.jmp(done);
  });
  return count;
}

void Emitter::bump_by(const Gp& object, size_t size, const Label& slow) {
  comment(fmt::format("TLAB bump, {} bytes", size));
  a_.mov(object, thread_field(offsetof(Thread, tlab) + offsetof(Tlab, top)));
  a_.lea(rax, ptr(object, static_cast<int32_t>(size)));
  bump_tlab(object, slow, 0);
  for (size_t line = kCacheLine; line < size; line += kCacheLine) {
    a_.prefetchw(ptr(object, static_cast<int32_t>(kPrefetchDistance + line)));
  }
}

// Leaves the object's address in rax.
void Emitter::claim_eden(heap::SharedEden eden, size_t size, const Label& slow) {
  comment(fmt::format("compare-and-swap on eden's top, {} bytes", size));
  const auto limit = static_cast<int32_t>(reinterpret_cast<Address>(eden.limit) - reinterpret_cast<Address>(eden.top));
  const Label retry = a_.newLabel();
  a_.mov(rcx, asmjit::imm(eden.top));
  a_.mov(rax, qword_ptr(rcx));
  a_.bind(retry);
  a_.lea(rdx, ptr(rax, static_cast<int32_t>(size)));
  a_.cmp(rdx, qword_ptr(rcx, limit));
  a_.ja(slow);
  a_.lock().cmpxchg(qword_ptr(rcx), rdx, rax);
  a_.jne(retry);
  a_.prefetchw(ptr(rax, kPrefetchDistance));
  a_.add(thread_field(offsetof(Thread, tlab) + offsetof(Tlab, allocated)), size);
  a_.inc(thread_field(offsetof(Thread, tlab) + offsetof(Tlab, eden_cas)));
}

// `object` is the TLAB's top and rax the new one. `slack` more bytes must be there to be written.
void Emitter::bump_tlab(const Gp& object, const Label& slow, int slack) {
  if (slack != 0) a_.lea(rdx, ptr(rax, slack));
  a_.cmp(slack != 0 ? rdx : rax, thread_field(offsetof(Thread, tlab) + offsetof(Tlab, end)));
  a_.ja(slow);
  a_.mov(thread_field(offsetof(Thread, tlab) + offsetof(Tlab, top)), rax);
  a_.prefetchw(ptr(object, kPrefetchDistance));
}

void Emitter::store_mark(const Gp& object, const Klass& klass) {
  comment("mark word");
  if (klass.is_array() || !flags.UseBiasedLocking) {
    a_.mov(qword_ptr(object, Geometry::kMarkOffset), MarkWord::prototype().bits);
    return;
  }
  a_.mov(rax, qword_ptr_abs(reinterpret_cast<uint64_t>(&klass.prototype_header)));
  a_.mov(qword_ptr(object, Geometry::kMarkOffset), rax);
}

void Emitter::emit_small_allocation(Node* node, size_t size) {
  const Gp object = target(node, rcx);
  const Label format = a_.newLabel(), done = a_.newLabel();
  // The runtime gives a finished object, and writing its header once more does no harm.
  const bool is_huge = node->shape == nullptr && size > kLargestUnrolled;
  const Label slow = slow_path(node, [this, object, resume = is_huge ? done : format] {
    a_.mov(object, rax);
    a_.jmp(resume);
  });
  if (is_huge) {
    a_.jmp(slow);
    a_.bind(done);
    return define(node, object);
  }
  if (const std::optional<heap::SharedEden> eden = heap::shared_eden_for(size)) {
    claim_eden(*eden, size, slow);
    a_.mov(object, rax);
  } else {
    bump_by(object, size, slow);
  }
  a_.bind(format);
  format_object(node, object, size);
}

void Emitter::format_object(Node* node, const Gp& object, size_t size) {
  const Klass& klass = *node->klass;
  const int words = static_cast<int>(size / kWordSize);
  Image image{std::vector<uint64_t>(words), std::vector<int>(words)};
  image.set(Geometry::kKlassOffset, sizeof(uint32_t), reinterpret_cast<int64_t>(&klass));
  if (klass.is_array()) image.set(geometry.length_offset(), sizeof(int32_t), node->in[0]->value);
  const std::span<const Shape::Member> members =
      node->shape != nullptr ? node->shape->members : std::span<const Shape::Member>();
  const std::span<Node*> values = node->operands().last(members.size());
  for (size_t i = 0; i < members.size(); ++i) {
    const int bytes = geometry.size_of(members[i].type);
    if (values[i]->is_constant()) {
      image.set(members[i].offset, bytes, values[i]->value);
    } else {
      image.variable_bytes[members[i].offset / kWordSize] += bytes;
    }
  }

  store_mark(object, klass);
  bool has_zeros = false;
  for (int word = 1; word < words; ++word) {
    const auto is_needed = [&](int index) { return index < words && image.variable_bytes[index] < 8; };
    const auto bits = static_cast<int64_t>(image.words[word]);
    if (!is_needed(word) || (bits == 0 && flags.ZeroTLAB)) continue;
    comment(word > 1                     ? bits == 0 ? "zero" : "constant fields"
            : !geometry.compressed_klass ? "klass pointer"
            : klass.is_array()           ? "klass pointer and length"
                                         : "klass pointer and klass gap");
    if (bits == 0 && is_needed(word + 1) && image.words[word + 1] == 0) {
      if (!std::exchange(has_zeros, true)) a_.xorps(xmm15, xmm15);
      a_.movups(ptr(object, word++ * 8), xmm15);
    } else if (bits == static_cast<int32_t>(bits)) {
      a_.mov(qword_ptr(object, word * 8), bits);
    } else {
      a_.mov(rax, bits);
      a_.mov(qword_ptr(object, word * 8), rax);
    }
  }
  for (size_t i = 0; i < members.size(); ++i) {
    if (values[i]->is_constant()) continue;
    comment(members[i].field != nullptr ? "field " + to_utf8(members[i].field->name) : fmt::format("element {}", i));
    store_value(ptr(object, members[i].offset), members[i].type, values[i]);
  }
  define(node, object);
}

void Emitter::emit_array_allocation(Node* node) {
  const Klass& klass = *node->klass;
  const Gp object = target(node, rcx);
  const Label done = a_.newLabel();
  const Label slow = slow_path(node, [this, object, done] {
    a_.mov(object, rax);
    a_.jmp(done);
  });
  comment("TLAB bump");
  const Gp length = use(node->in[0], rdx).r64();
  a_.mov(object, thread_field(offsetof(Thread, tlab) + offsetof(Tlab, top)));
  a_.lea(rax, ptr(object, length, klass.element_shift, geometry.array_base() + geometry.alignment - 1));
  a_.and_(rax, -geometry.alignment);
  a_.test(length.r32(), length.r32());
  a_.js(slow);
  bump_tlab(object, slow, kCacheLine);

  if (!flags.ZeroTLAB) {
    // Going past the end saves a branch on the length, and what lies there is free.
    comment("zero, 64 bytes at a time");
    const Label next = a_.newLabel();
    a_.xorps(xmm15, xmm15);
    a_.lea(rdx, ptr(object, 2 * kWordSize));
    a_.bind(next);
    for (int offset = 0; offset < kCacheLine; offset += 16) a_.movups(ptr(rdx, offset), xmm15);
    a_.add(rdx, kCacheLine);
    a_.prefetchw(ptr(rdx, kPrefetchDistance));
    a_.cmp(rdx, rax);
    a_.jb(next);
  }
  store_mark(object, klass);
  comment("klass pointer");
  a_.mov(qword_ptr(object, Geometry::kKlassOffset), asmjit::imm(&klass));
  comment("length");
  store_value(ptr(object, geometry.length_offset()), BasicType::kInt, node->in[0]);
  a_.bind(done);
  define(node, object);
}

}  // namespace newvm::jit
