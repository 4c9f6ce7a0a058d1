// Loads and stores, and what is read from a klass.
#include <bit>

#include "jit/x86/emitter.h"
#include "jit/x86/stubs.h"
#include "vm/heap/card_table.h"
#include "vm/threads/thread.h"

namespace newvm::jit {

using namespace x86;

// It may use rax and rcx.
Mem Emitter::address_of(const Node* access) {
  const auto offset = static_cast<int32_t>(access->value);
  if (access->op == Op::kLoadThread || access->op == Op::kStoreThread) return thread_field(offset);
  const Gp base = use(access->in[0], rax);
  if (access->op == Op::kArrayLength) return ptr(base, geometry.length_offset());
  if (access->op == Op::kLoadMirror) return ptr(base, offsetof(Klass, mirror));
  if (!access->has_index()) return ptr(base, offset);
  return ptr(base, use(access->in[1], rcx).r64(), std::countr_zero<uint32_t>(geometry.size_of(access->access)), offset);
}

void Emitter::load_value(const Node* node, Mem from) {
  if (is_floating_point(node->type)) {
    const Xmm result = target(node, xmm15);
    node->type == Type::kFloat ? a_.movss(result, from) : a_.movsd(result, from);
    return define(node, result);
  }
  const Gp result = target(node, rax);
  const BasicType type = node->access;
  if (type == BasicType::kObject && geometry.compressed_oops) {
    a_.mov(result.r32(), from);
    if (geometry.oop_shift != 0) a_.shl(result, geometry.oop_shift);
    if (geometry.oop_base != 0) {
      a_.mov(rdx, geometry.oop_base);
      a_.add(rdx, result);
      a_.test(result, result);
      a_.cmovnz(result, rdx);
    }
  } else if (node->type == Type::kInt && type != BasicType::kInt && type != BasicType::kVoid) {
    from.setSize(geometry.size_of(type));
    type == BasicType::kByte || type == BasicType::kShort ? a_.movsx(result, from) : a_.movzx(result, from);
  } else {
    a_.mov(result, from);
  }
  define(node, result);
}

// It may use rdx, and leaves the registers of `to` alone.
void Emitter::store_value(Mem to, BasicType type, const Node* value) {
  const uint32_t size = geometry.size_of(type);
  to.setSize(size);
  if (value->is_constant() && value->value == static_cast<int32_t>(value->value)) {
    a_.mov(to, value->value);
    return;
  }
  if (location(value).kind == Location::kXmm) {
    size == 4 ? a_.movss(to, use(value, xmm15)) : a_.movsd(to, use(value, xmm15));
    return;
  }
  Gp bits = use(value, rdx);
  if (type == BasicType::kObject && geometry.compressed_oops && (geometry.oop_shift != 0 || geometry.oop_base != 0)) {
    if (bits != rdx) a_.mov(rdx, bits);
    bits = rdx;
    if (geometry.oop_base != 0) {
      const Label is_null = a_.newLabel();
      a_.test(rdx, rdx);
      a_.jz(is_null);
      a_.movq(xmm14, rax);
      a_.mov(rax, geometry.oop_base);
      a_.sub(rdx, rax);
      a_.movq(rax, xmm14);
      a_.bind(is_null);
    }
    a_.shr(rdx, geometry.oop_shift);
  }
  a_.mov(to, size == 1 ? Gp(bits.r8()) : size == 2 ? Gp(bits.r16()) : size == 4 ? Gp(bits.r32()) : Gp(bits.r64()));
}

// It may use rcx.
Mem Emitter::card_at(const Gp& shifted_address) {
  const auto base = static_cast<int64_t>(card_table.biased_base);
  if (base == static_cast<int32_t>(base)) return byte_ptr(shifted_address, static_cast<int32_t>(base));
  a_.mov(rcx, base);
  return byte_ptr(shifted_address, rcx);
}

void Emitter::emit_store(Node* node) {
  const Node* value = node->in[node->operand_count - 1];
  const Mem place = address_of(node);
  store_value(place, node->access, value);
  if (value->type == Type::kRef && !value->is_constant()) {
    comment("card mark");
    a_.lea(rax, place);
    a_.shr(rax, CardTable::kShift);
    const Mem card = card_at(rax);
    // Threads that wrote their cards each time would fight over the table's cache lines.
    const Label dirty = a_.newLabel(), clean = a_.newLabel();
    a_.cmp(card, CardTable::kClean);
    a_.je(clean);
    a_.bind(dirty);
    out_of_line_.emplace_back([this, dirty, clean, card] {
      a_.bind(clean);
      a_.mov(card, CardTable::kDirty);
      a_.jmp(dirty);
    });
  }
  // x86 lets a load pass an earlier store, and nothing else. A locked instruction is the cheapest fence.
  if (node->is_volatile) a_.lock().add(dword_ptr(rsp, -64), 0);
}

void Emitter::emit_array_copy(Node* node) {
  const int shift = std::countr_zero<uint32_t>(geometry.size_of(node->access));
  const auto load_start = [&](const Gp& reg, int array) {
    const Gp base = use(node->in[array], reg);
    a_.lea(reg, ptr(base, use(node->in[array + 1], rcx).r64(), shift, geometry.array_base()));
  };
  load_start(rax, 0);
  load_start(rdx, 2);
  load(rcx, node->in[4]);
  if (shift != 0) a_.shl(rcx, shift);
  comment("System.arraycopy");
  a_.call(asmjit::imm(stub_address(Stub::kCopy)));
  if (node->access != BasicType::kObject) return;

  comment("card marks, from the last element's back to the first's");
  load_start(rdx, 2);
  a_.lea(rax, ptr(rdx, use(node->in[4], rcx).r64(), shift, -1));
  a_.shr(rdx, CardTable::kShift);
  a_.shr(rax, CardTable::kShift);
  const Mem card = card_at(rax);
  const Label next = a_.newLabel();
  a_.bind(next);
  a_.mov(card, CardTable::kDirty);
  a_.dec(rax);
  a_.cmp(rax, rdx);
  a_.jae(next);
}

void Emitter::emit_load_klass(Node* node) {
  const Gp object = use(node->in[0], rcx);
  if (node->value == 0) {
    a_.mov(target(node, rax).r32(), dword_ptr(object, Geometry::kKlassOffset));
    return define(node, target(node, rax));
  }
  const Label done = a_.newLabel();
  a_.mov(eax, node->value);
  a_.test(object, object);
  a_.short_().jz(done);
  a_.mov(eax, dword_ptr(object, Geometry::kKlassOffset));
  a_.bind(done);
  define(node, rax);
}

// Klass::is_subtype_of, with the search left to that.
void Emitter::emit_is_subtype(Node* node) {
  const Gp klass = use(node->in[0], rcx);
  const Gp other = use(node->in[1], rdx);
  const Label yes = a_.newLabel(), done = a_.newLabel();
  a_.cmp(other, qword_ptr(klass, offsetof(Klass, secondary_cache)));
  a_.je(yes);
  const Label search = slow_value(node, done, [](Slot x, Slot y) {
    return Slot(reinterpret_cast<Klass*>(x.j)->is_subtype_of(reinterpret_cast<Klass*>(y.j)) ? 1 : 0);
  });
  if (node->in[1]->is_constant()) {
    a_.cmp(klass, other);
  } else {
    a_.movsxd(rax, dword_ptr(other, offsetof(Klass, display_index)));
    a_.test(eax, eax);
    a_.js(search);
    a_.cmp(other, qword_ptr(klass, rax, 3, offsetof(Klass, display)));
  }
  a_.jne(search);
  a_.bind(yes);
  a_.mov(eax, 1);
  a_.bind(done);
  define(node, rax);
}

void Emitter::emit_select_method(Node* node) {
  const Gp klass = use(node->in[0], rax);
  const int32_t entry = node->method->table_index * static_cast<int32_t>(sizeof(Address));
  if (node->value == 0) {
    a_.mov(rax, qword_ptr(klass, offsetof(Klass, vtable)));
    a_.mov(rax, qword_ptr(rax, entry));
    return define(node, rax);
  }
  const Label next = a_.newLabel(), done = a_.newLabel();
  a_.mov(rcx, qword_ptr(klass, offsetof(Klass, itable)));
  a_.bind(next);
  a_.mov(rax, qword_ptr(rcx, offsetof(ItableEntry, interface)));
  a_.test(rax, rax);
  a_.short_().jz(done);
  a_.add(rcx, sizeof(ItableEntry));
  a_.cmp(rax, asmjit::imm(node->method->holder));
  a_.jne(next);
  a_.mov(rax, qword_ptr(rcx, static_cast<int32_t>(offsetof(ItableEntry, methods) - sizeof(ItableEntry))));
  a_.mov(rax, qword_ptr(rax, entry));
  a_.bind(done);
  define(node, rax);
}

}  // namespace newvm::jit
