// jdk.internal.misc.Unsafe, but for its loads and stores (unsafe_access.cpp). sun.misc.Unsafe is Java code on top of
// it.
#include <algorithm>
#include <cstdlib>

#include "vm/classes/class_loaders.h"
#include "vm/classes/strings.h"
#include "vm/creation/new.h"
#include "vm/library/native.h"
#include "vm/library/reflect/members.h"
#include "vm/threads/safepoint.h"

namespace newvm {
namespace {

using Self = Object*;  // the Unsafe, which has no state

const Field& checked_field(Thread& thread, const Object* field, bool is_static) {
  const Field& found = reflected_field(field);
  if (found.is_static() != is_static) throw_new(thread, "java/lang/IllegalArgumentException");
  return found;
}

template <bool kStatic>
int64_t field_offset(Thread& thread, Self, Object* field) {
  return checked_field(thread, field, kStatic).offset;
}

int64_t field_offset_by_name(Thread& thread, Self, Klass* klass, Object* name) {
  const auto found = std::ranges::find(klass->fields, modified_utf8_of(name), &Field::name);
  if (found == klass->fields.end()) throw_new(thread, "java/lang/InternalError", utf8_of(name));
  return found->offset;
}

Object* base_of_static_field(Thread& thread, Self, Object* field) {
  return mirror_of(thread, checked_field(thread, field, true).holder);
}

BasicType element_type(Thread& thread, const Klass* klass) {
  if (!klass->is_array()) throw_new(thread, "java/lang/IllegalArgumentException", klass->external_name());
  return klass->kind == KlassKind::kObjectArray ? BasicType::kObject : klass->element_type;
}

int32_t array_base(Thread& thread, Self, Klass* klass) { return geometry.array_base(element_type(thread, klass)); }
int32_t array_scale(Thread& thread, Self, Klass* klass) { return geometry.size_of(element_type(thread, klass)); }

bool should_be_initialized(Thread&, Self, Klass* klass) { return !klass->is_initialized(); }
void ensure_initialized(Thread& thread, Self, Klass* klass) { initialize_class(thread, klass); }

// `new` without the constructor.
Object* allocate_instance(Thread& thread, Self, Klass* klass) {
  if (klass->file == nullptr) {
    throw_new(thread, "java/lang/InstantiationException", klass->is_array() ? klass->external_name() : "");
  }
  return create_for_native(thread, klass, kNotAnArray, "Unsafe.allocateInstance");
}

Object* define_unchecked(Thread& thread, Self, Object* name, Object* bytes, int32_t offset, int32_t length,
                         Object* loader) {
  if (offset < 0 || length > bytes->length() - offset) throw_new(thread, "java/lang/ArrayIndexOutOfBoundsException");
  std::string internal_name = name == nullptr ? "" : modified_utf8_of(name);
  std::ranges::replace(internal_name, '.', '/');
  const uint8_t* start = bytes->elements<uint8_t>() + offset;
  return mirror_of(thread, define_class(thread, loader_data_of(loader), {start, start + length}, {internal_name}));
}

void throw_exception(Thread& thread, Self, Object* exception) { throw_object(thread, non_null(thread, exception)); }

// NOLINTBEGIN(cppcoreguidelines-no-malloc): the program owns this memory
int64_t reallocate_memory(Thread&, Self, int64_t address, int64_t bytes) {
  return reinterpret_cast<int64_t>(std::realloc(reinterpret_cast<void*>(address), bytes));
}
int64_t allocate_memory(Thread&, Self, int64_t bytes) { return reinterpret_cast<int64_t>(std::malloc(bytes)); }
void free_native_memory(Thread&, Self, int64_t address) { std::free(reinterpret_cast<void*>(address)); }
// NOLINTEND(cppcoreguidelines-no-malloc)

int32_t load_average(Thread&, Self, Object* averages, int32_t count) {
  return getloadavg(averages->elements<double>(), count);
}

// `time` is nanoseconds from now, 0 meaning no limit, or if absolute milliseconds since 1970.
void park(Thread& thread, Self, bool absolute, int64_t time) {
  if (thread.permit.try_take_permit() || thread.is_interrupted() || time < 0) return;
  Deadline deadline = time == 0 ? kForever : deadline_after_nanos(time);
  if (absolute) {
    const int64_t now = std::chrono::system_clock::now().time_since_epoch() / std::chrono::milliseconds(1);
    if (time <= now) return;
    deadline = deadline_after_millis(time - now);
  }
  thread.set_status(time == 0 ? ThreadStatus::kParked : ThreadStatus::kParkedTimed);
  {
    const Blocked blocked(thread);
    thread.permit.park(deadline);
  }
  thread.set_status(ThreadStatus::kRunnable);
}

void unpark(Thread&, Self, Object* java_thread) {
  if (Thread* target = java_thread == nullptr ? nullptr : Thread::of(java_thread)) target->permit.unpark();
}

const NativeClass kUnsafeNatives = {
    "jdk/internal/misc/Unsafe",
    native<field_offset<false>>("objectFieldOffset0"),
    native<field_offset_by_name>("objectFieldOffset1"),
    native<field_offset<true>>("staticFieldOffset0"),
    native<base_of_static_field>("staticFieldBase0"),
    native<array_base>("arrayBaseOffset0"),
    native<array_scale>("arrayIndexScale0"),
    native<should_be_initialized>("shouldBeInitialized0"),
    native<ensure_initialized>("ensureClassInitialized0"),
    native<allocate_instance>("allocateInstance"),
    native<define_unchecked>("defineClass0"),
    native<throw_exception>("throwException"),
    native<allocate_memory>("allocateMemory0"),
    native<reallocate_memory>("reallocateMemory0"),
    native<free_native_memory>("freeMemory0"),
    native<load_average>("getLoadAverage0"),
    native<park>("park"),
    native<unpark>("unpark"),
};

}  // namespace
}  // namespace newvm
