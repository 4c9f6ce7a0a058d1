// Unsafe's loads, stores and atomics, on which VarHandles, the atomic classes and buffers are built. Where the offset
// turns out to be a constant, they fold to plain accesses of a field or element.
//
// x86 reorders only a store with a later load, so of all the memory orders only a volatile store costs an instruction.
// The others merely keep the compiler from moving accesses.
#include <cstring>

#include "jit/intrinsics/intrinsic.h"
#include "vm/classfile/descriptor.h"
#include "vm/library/misc/signal.h"

namespace newvm::jit {
namespace {

// Every access starts with these, after the Unsafe itself.
constexpr int kBase = 1, kOffset = 2, kFirstValue = 3;

// Only the natives survive touching a mapped file that has been cut short, so a program that maps one uses them for
// memory outside the heap.
void require_safe_place(Intrinsic& call, Node* base) {
  if (base->non_null || (call.may_guess() && !base->is_constant(0))) return call.require_non_null(base);
  Node* has_mapped = call.load_variable(call.graph.pointer(&has_mapped_files), 0, BasicType::kBoolean);
  Node* is_native = call.set_if(Condition::kEq, base, call.graph.null());
  call.require(Condition::kEq, call.add(Op::kAnd, has_mapped, is_native), call.integer(0));
}

Node unsafe_node(Intrinsic& call, Op op, BasicType type) {
  type == BasicType::kObject ? call.require_non_null(call[kBase]) : require_safe_place(call, call[kBase]);
  Node node{.op = op, .type = type_of(call.callee.result), .in = {call[kBase], call[kOffset]}, .access = type};
  for (size_t i = kFirstValue; i < call.size(); ++i) node.in.push_back(call.narrow(call[i], type));
  return node;
}

void unsafe_load(Intrinsic& call, bool is_ordered) {
  const BasicType type = call.callee.result;
  Node load = unsafe_node(call, Op::kLoadAt, type);
  load.is_volatile = is_ordered;
  Node* value = call.touch(std::move(load));
  call.give(type == BasicType::kBoolean ? call.set_if(Condition::kNe, value, call.integer(0)) : value);
}

void unsafe_store(Intrinsic& call, BasicType type) {
  const std::string_view name = call.callee.name;
  Node store = unsafe_node(call, Op::kStoreAt, type);
  store.is_volatile = name.ends_with("Volatile");
  if (name.ends_with("Release") || name.ends_with("Opaque")) call.add({Op::kFence});
  call.touch(std::move(store));
  call.give();
}

// The library builds the narrower and weaker operations from these, in methods that are inlined.
void unsafe_atomic(Intrinsic& call, Op op, BasicType type) {
  const std::string_view name = call.callee.name;
  if (!name.ends_with("Int") && !name.ends_with("Long") && !name.ends_with("Reference")) return;
  Node node = unsafe_node(call, op, type);
  node.value = call.callee.result == BasicType::kBoolean ? 1 : 0;
  call.give(call.touch(std::move(node)));
}

void unsafe_access(Intrinsic& call) {
  const Method& method = call.callee;
  if (!method.descriptor.starts_with("(Ljava/lang/Object;J") || method.is_static()) return;
  const std::string_view name = method.name;
  const BasicType type = basic_type(parameter_descriptors(method.descriptor).back());
  const size_t values = call.size() - kFirstValue;
  if (name.starts_with("compareAnd")) return unsafe_atomic(call, Op::kCompareAndSwap, type);
  if (name.starts_with("getAndSet")) return unsafe_atomic(call, Op::kExchange, type);
  if (name.starts_with("getAndAdd")) return unsafe_atomic(call, Op::kFetchAndAdd, type);
  if (!method.is(kAccNative) && !name.ends_with("Unaligned") && !name.ends_with("Release") &&
      !name.ends_with("Opaque")) {
    return;
  }
  if (name.starts_with("get") && values == 0) unsafe_load(call, name.ends_with("Volatile") || name.ends_with("Opaque"));
  if (name.starts_with("put") && values == 1) unsafe_store(call, type);
}

// Builds `body` with the operands by which a leaf call gets the address of the place at this argument.
void with_address(Intrinsic& call, int argument, FunctionRef<void(List<Node*>)> body) {
  Node* base = call[argument];
  Node* offset = call[argument + 1];
  require_safe_place(call, base);
  if (base->is_constant(0)) return body({offset});
  if (!base->non_null && !call.may_guess())
    call.when(Condition::kEq, base, call.graph.null(), 0.5, [&] { body({offset}); });
  body({base, offset});
}

void copy_raw_bytes(const char* from, char* to, int64_t size) { std::memmove(to, from, size); }
void set_raw_bytes(char* to, int64_t size, int32_t value) { std::memset(to, value, size); }

template <typename T, typename Swap>
void swap_each(char* bytes, int64_t size, Swap swap) {
  for (char* at = bytes; at < bytes + size; at += sizeof(T)) {
    T element;
    std::memcpy(&element, at, sizeof element);
    element = swap(element);
    std::memcpy(at, &element, sizeof element);
  }
}

void copy_swapped_bytes(const char* from, char* to, int64_t size, int64_t element_size) {
  std::memmove(to, from, size);
  if (element_size == 2) swap_each<uint16_t>(to, size, [](uint16_t x) { return __builtin_bswap16(x); });
  if (element_size == 4) swap_each<uint32_t>(to, size, [](uint32_t x) { return __builtin_bswap32(x); });
  if (element_size == 8) swap_each<uint64_t>(to, size, [](uint64_t x) { return __builtin_bswap64(x); });
}

// The arguments are so many places, the last of which is written, and then numbers. The library has checked them.
template <auto kFunction, int kPlaces>
void unsafe_bulk(Intrinsic& call) {
  constexpr int kWritten = 2 * kPlaces - 1;
  const auto write = [&](const List<Node*>& source) {
    with_address(call, kWritten, [&](List<Node*> operands) {
      operands.insert(operands.begin(), source.begin(), source.end());
      for (size_t i = kWritten + 2; i < call.size(); ++i) operands.push_back(call[i]);
      call.call_leaf(kFunction, std::move(operands));
      call.add({Op::kFence});  // for the passes cannot tell which arrays have changed
      call.give();
    });
  };
  kPlaces == 1 ? write({}) : with_address(call, kBase, write);
}

template <bool kFull>
void unsafe_fence(Intrinsic& call) {
  call.add({.op = Op::kFence, .value = kFull ? 1 : 0});
  call.give();
}

constexpr std::string_view kUnsafe = "jdk/internal/misc/Unsafe";

constexpr IntrinsicEntry kUnsafeIntrinsics[] = {
    {kUnsafe, "fullFence", "", unsafe_fence<true>},
    {kUnsafe, "loadFence", "", unsafe_fence<false>},
    {kUnsafe, "storeFence", "", unsafe_fence<false>},
    {kUnsafe, "copyMemory0", "", unsafe_bulk<copy_raw_bytes, 2>},
    {kUnsafe, "copySwapMemory0", "", unsafe_bulk<copy_swapped_bytes, 2>},
    {kUnsafe, "setMemory0", "", unsafe_bulk<set_raw_bytes, 1>},
    {kUnsafe, "", "", unsafe_access},
};

}  // namespace

IntrinsicTable unsafe_intrinsics() { return kUnsafeIntrinsics; }

}  // namespace newvm::jit
