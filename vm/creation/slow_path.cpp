// The slow path of creation, HotSpot's InterpreterRuntime::_new, and arrays. The steps themselves are in new.h. Unlike
// the fast path, all of this may run Java code, collect and throw.
#include "vm/classes/classes.h"
#include "vm/classes/exceptions.h"
#include "vm/classfile/descriptor.h"
#include "vm/creation/new.h"
#include "vm/heap/card_table.h"
#include "vm/heap/instruments.h"

namespace newvm {
namespace {

[[noreturn]] void run_out_of_memory(Thread& thread, const char* message) {
  if (heap::before_out_of_memory != nullptr) heap::before_out_of_memory(message);
  throw_out_of_memory(thread, message);
}

// Memory at any cost: from the old space, or after a collection. HotSpot's slow path zeroes whatever ZeroTLAB says.
template <bool kWatched>
Object* allocate_slow(Thread& thread, const Klass& klass, size_t size, int32_t length, bool tried_eden) {
  for (;; tried_eden = false) {
    if (geometry.handles && !has_handle(thread.tlab)) {
      if (!heap::collect_for_handles(thread.tlab)) run_out_of_memory(thread, "Java heap space");
      tried_eden = false;
    }
    Memory memory = tried_eden ? Memory{} : take_memory<kWatched>(thread, size);
    if (memory.address == 0) memory = heap::allocate_or_collect(thread.tlab, size);
    if (memory.address == 0) run_out_of_memory(thread, "Java heap space");
    zero_body<kWatched>(memory, klass, size, length, false);
    write_header<kWatched>(memory, klass, length);
    if (Object* object = make_reference<kWatched>(thread, memory, klass)) return object;
  }
}

template <bool kWatched>
Object* allocate(Thread& thread, const Klass& klass, size_t size, int32_t length) {
  if (Object* object = allocate_fast<kWatched>(thread, klass, size, length)) return object;
  if constexpr (kWatched) report::slow_path(SlowReason::kNoRoom);
  return allocate_slow<kWatched>(thread, klass, size, length, true);
}

// Both checks come before initialisation. `new` throws errors, and reflection the exceptions of the same names.
void check_and_initialize(Thread& thread, Klass* klass, std::string_view suffix) {
  if (klass->is(kAccAbstract) || klass->is_interface() || klass->file == nullptr) {
    throw_new(thread, "java/lang/Instantiation" + std::string(suffix), klass->external_name());
  }
  if (klass == well_known.klass) {
    throw_new(thread, "java/lang/IllegalAccess" + std::string(suffix), klass->external_name());
  }
  initialize_class(thread, klass);
}

void check_not_negative(Thread& thread, int32_t length) {
  if (length < 0) throw_new(thread, "java/lang/NegativeArraySizeException", std::to_string(length));
}

template <bool kWatched>
Object* allocate_array(Thread& thread, const Klass& klass, int32_t length) {
  if (length < 0 || length > heap::max_array_length()) {
    if constexpr (kWatched) report::slow_path(length < 0 ? SlowReason::kNegativeLength : SlowReason::kHugeLength);
    check_not_negative(thread, length);
    run_out_of_memory(thread, "Requested array size exceeds VM limit");
  }
  return allocate<kWatched>(thread, klass, klass.array_size(length), length);
}

// The outer array first, then each row, depth first.
template <bool kWatched>
Object* allocate_rows(Thread& thread, const Klass& klass, std::span<const Slot> counts) {
  const int32_t length = counts[0].i;
  const Local array(thread, allocate_array<kWatched>(thread, klass, length));
  if (counts.size() == 1) return array.get();
  if (length == 0) {
    for (const Slot count : counts) check_not_negative(thread, count.i);
  }
  for (int32_t index = 0; index < length; ++index) {
    Object* row = allocate_rows<kWatched>(thread, *klass.element, counts.subspan(1));
    store_element(array.get(), index, row);
  }
  return array.get();
}

// The class of the elements is loaded but not initialised: none of them exists yet.
template <bool kWatched>
Klass* array_klass_for(Thread& thread, Klass& from, const Bytecode& bytecode) {
  if (bytecode.op == Opcode::kNewarray) return primitive_array_klass(static_cast<BasicType>(bytecode.value));
  if constexpr (kWatched) {
    const bool resolved = resolved_klass(from, bytecode.index) != nullptr;
    report::resolve(bytecode.index, resolved);
    if (!resolved) report::slow_path(SlowReason::kUnresolved);
  }
  Klass* named = resolve_klass(thread, from, bytecode.index);
  return bytecode.op == Opcode::kAnewarray ? array_klass_of(named) : named;
}

std::string source_name(std::string_view class_name) { return source_type_name(descriptor_of(class_name)); }

std::string created_class(const Klass& from, const Bytecode& bytecode) {
  if (bytecode.op == Opcode::kNewarray) {
    return source_name(primitive_array_klass(static_cast<BasicType>(bytecode.value))->name);
  }
  return source_name(from.pool().text(bytecode.index)) + (bytecode.op == Opcode::kAnewarray ? "[]" : "");
}

Object* counted(Thread& thread, Object* made_by_vm) {
  count_vm_object(thread);
  return made_by_vm;
}

EventKind event_for(Opcode op) {
  if (op == Opcode::kNew) return EventKind::kNew;
  if (op == Opcode::kNewarray) return EventKind::kNewArray;
  return op == Opcode::kAnewarray ? EventKind::kANewArray : EventKind::kMultiANewArray;
}

}  // namespace

template <bool kWatched>
Object* new_slow_path(Thread& thread, Klass& from, int index, SlowReason why) {
  if constexpr (kWatched) report::slow_path(why);
  Klass* klass = resolve_klass(thread, from, index);
  check_and_initialize(thread, klass, "Error");
  return allocate_slow<kWatched>(thread, *klass, klass->instance_size, kNotAnArray, why == SlowReason::kNoRoom);
}
template Object* new_slow_path<false>(Thread&, Klass&, int, SlowReason);
template Object* new_slow_path<true>(Thread&, Klass&, int, SlowReason);

template <bool kWatched>
void execute_creation(Thread& thread, Klass& from, const Bytecode& bytecode, std::span<const Slot> counts, Slot& top) {
  const CreationScope scope =
      kWatched ? CreationScope(thread, event_for(bytecode.op), created_class(from, bytecode)) : CreationScope();
  if (bytecode.op == Opcode::kNew) {
    top = bytecode_new<kWatched>(thread, from, bytecode.index);
  } else {
    top = allocate_rows<kWatched>(thread, *array_klass_for<kWatched>(thread, from, bytecode), counts);
  }
  if constexpr (kWatched) report::push(top.ref);
}
template void execute_creation<false>(Thread&, Klass&, const Bytecode&, std::span<const Slot>, Slot&);
template void execute_creation<true>(Thread&, Klass&, const Bytecode&, std::span<const Slot>, Slot&);

Object* new_instance(Thread& thread, Klass* klass) {
  const Untraced untraced;
  return counted(thread, allocate<false>(thread, *klass, klass->instance_size, kNotAnArray));
}

Object* new_array(Thread& thread, Klass* array_klass, int32_t length) {
  const Untraced untraced;
  return counted(thread, allocate_array<false>(thread, *array_klass, length));
}

Object* new_multi_array(Thread& thread, Klass* array_klass, std::span<const Slot> counts) {
  const Untraced untraced;
  return counted(thread, allocate_rows<false>(thread, *array_klass, counts));
}

Object* new_mirror(Thread& thread, size_t size) {
  const Untraced untraced;
  Object* mirror = allocate<false>(thread, *well_known.klass, size, kNotAnArray);
  mirror->field<int32_t>(collector_offsets.mirror_size) = static_cast<int32_t>(size);
  return mirror;
}

Object* create_for_native(Thread& thread, Klass* klass, int32_t length, const char* how) {
  const CreationScope scope =
      events::enabled() ? CreationScope(thread, EventKind::kCreate, source_name(klass->name), how) : CreationScope();
  const bool is_array = klass->is_array() && length != kNotAnArray;
  if (!is_array) check_and_initialize(thread, klass, "Exception");
  Object* object = is_array ? allocate_array<true>(thread, *klass, length)
                            : allocate<true>(thread, *klass, klass->instance_size, kNotAnArray);
  report::push(object);
  return object;
}

}  // namespace newvm
