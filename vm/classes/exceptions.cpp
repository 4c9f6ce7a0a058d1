#include "vm/classes/exceptions.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "vm/base/errors.h"
#include "vm/base/events.h"
#include "vm/classes/classes.h"
#include "vm/classes/descriptions.h"
#include "vm/classes/dispatch_tables.h"
#include "vm/classes/null_pointer_message.h"
#include "vm/classes/strings.h"
#include "vm/classes/vm_objects.h"
#include "vm/classfile/descriptor.h"
#include "vm/heap/card_table.h"

namespace newvm {
namespace {

// HotSpot's MaxJavaStackTraceDepth, and the room that it gives the backtrace of an OutOfMemoryError.
constexpr size_t kMaxBacktraceDepth = 1024;
constexpr int32_t kPreallocatedDepth = 32;

struct ThrowableOffsets {
  int message = offset("detailMessage");
  int cause = offset("cause");
  int backtrace = offset("backtrace");
  int depth = offset("depth");

  static int offset(std::string_view name) { return well_known.throwable->find_field(name)->offset; }
};

const ThrowableOffsets& offsets() {
  static const ThrowableOffsets offsets;
  return offsets;
}

// A backtrace is a long[] of these.
struct PackedFrame {
  uint64_t method : 47;
  uint64_t below_hidden : 1;  // a hidden frame was left out above it
  uint64_t bci_plus_one : 16;
};
static_assert(sizeof(PackedFrame) == sizeof(int64_t));

// As in HotSpot, the first few OutOfMemoryErrors have a backtrace, and later ones are one shared object without.
struct OutOfMemoryErrors {
  static constexpr std::array<std::string_view, 3> kMessages = {
      "Java heap space", "Requested array size exceeds VM limit", "Compressed class space"};
  std::array<Object**, kMessages.size()> shared{};
  std::array<Object**, 4> with_backtrace{};
  std::atomic<size_t> used{0};
} out_of_memory;

Klass* stack_overflow_error = nullptr;

std::vector<PackedFrame> capture_frames(Thread& thread, const Klass* throwable, size_t limit) {
  std::vector<PackedFrame> frames;
  bool filling = true;
  bool constructing = true;
  bool hidden = false;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    const Method& method = *frame.method;
    filling = filling && method.name == "fillInStackTrace" && throwable->is_subtype_of(method.holder);
    if (filling) return true;
    constructing = constructing && method.is_constructor() && throwable->is_subtype_of(method.holder);
    if (constructing) return true;
    if (!method.has(MethodTrait::kHidden)) {
      frames.push_back({reinterpret_cast<Address>(&method), hidden, static_cast<uint16_t>(frame.bci + 1)});
    }
    hidden = method.has(MethodTrait::kHidden);
    return frames.size() < limit;
  });
  return frames;
}

void set_backtrace(Object* throwable, Object* backtrace, const std::vector<PackedFrame>& frames) {
  std::ranges::copy(frames, backtrace->elements<PackedFrame>());
  store_reference(throwable, offsets().backtrace, backtrace);
  throwable->field<int32_t>(offsets().depth) = static_cast<int32_t>(frames.size());
}

std::span<const PackedFrame> packed_frames(const Object* throwable) {
  const Object* backtrace = throwable->reference_at(offsets().backtrace);
  if (backtrace == nullptr) return {};
  const int32_t depth = std::clamp(throwable->field<int32_t>(offsets().depth), 0, backtrace->length());
  return {backtrace->elements<PackedFrame>(), static_cast<size_t>(depth)};
}

StackFrame unpack(PackedFrame frame) {
  return {reinterpret_cast<Method*>(frame.method), static_cast<int>(frame.bci_plus_one) - 1};
}

// Without a message the constructor without parameters runs, for some classes lack the other one.
Object* construct(Thread& thread, Klass* klass, Handle message) {
  const Local throwable(thread, new_instance(thread, klass));
  Method* with_message = klass->find_method("<init>", "(Ljava/lang/String;)V");
  Method* plain = klass->find_method("<init>", "()V");
  if (plain != nullptr && (message.is_null() || with_message == nullptr)) {
    call(thread, *plain, {throwable.get()});
    store_reference(throwable.get(), offsets().message, message.get());
  } else {
    call(thread, *with_message, {throwable.get(), message.get()});
  }
  return throwable.get();
}

}  // namespace

void throw_object(Thread& thread, Object* exception) {
  thread.exception = exception;
  throw JavaException();
}

Object* take_exception(Thread& thread) { return std::exchange(thread.exception, nullptr); }

bool is_instance_of(const Object* object, std::string_view class_name) {
  const Klass* klass = find_loaded_class(boot_loader(), class_name);
  return klass != nullptr && object != nullptr && object->klass()->is_subtype_of(klass);
}

Object* new_throwable(Thread& thread, std::string_view class_name, std::string_view message) {
  const Untraced untraced;
  Klass* klass = boot_class(thread, class_name);
  const Local text(thread, message.empty() ? nullptr : new_string(thread, message));
  return construct(thread, klass, text);
}

void throw_new(Thread& thread, std::string_view class_name, std::string_view message) {
  throw_object(thread, new_throwable(thread, class_name, message));
}

void throw_with_pending_cause(Thread& thread, std::string_view class_name, std::string_view message) {
  const Local cause(thread, take_exception(thread));
  Object* throwable = new_throwable(thread, class_name, message);
  store_reference(throwable, offsets().cause, cause.get());
  throw_object(thread, throwable);
}

void throw_again(Thread& thread, Handle old) {
  // Nothing is known about the constructors of a program's own errors.
  if (old->klass()->is_user) throw_object(thread, old.get());
  const Untraced untraced;
  const Local message(thread, old->reference_at(offsets().message));
  Object* throwable = construct(thread, old->klass(), message);
  if (Object* cause = old->reference_at(offsets().cause); cause != old.get()) {
    store_reference(throwable, offsets().cause, cause);
  }
  throw_object(thread, throwable);
}

Object* describe_initialization_error(Thread& thread, Handle error, std::string_view thread_name) {
  const Object* message = error->reference_at(offsets().message);
  Object* description = new_throwable(thread, "java/lang/ExceptionInInitializerError",
                                      fmt::format("Exception {}{} [in thread \"{}\"]", error->klass()->external_name(),
                                                  message != nullptr ? ": " + utf8_of(message) : "", thread_name));
  store_reference(description, offsets().backtrace, error->reference_at(offsets().backtrace));
  description->field<int32_t>(offsets().depth) = error->field<int32_t>(offsets().depth);
  return description;
}

void preallocate_errors(Thread& thread) {
  stack_overflow_error = boot_class(thread, "java/lang/StackOverflowError");
  boot_class(thread, "java/lang/ExceptionInInitializerError");  // nothing could report its own failure
  Klass* klass = boot_class(thread, "java/lang/OutOfMemoryError");
  for (size_t i = 0; i < out_of_memory.shared.size(); ++i) {
    Object** error = new_global_root(new_instance(thread, klass));
    Object* message = new_string(thread, OutOfMemoryErrors::kMessages[i]);
    store_reference(*error, offsets().message, message);
    out_of_memory.shared[i] = error;
  }
  for (Object**& error : out_of_memory.with_backtrace) {
    error = new_global_root(new_instance(thread, klass));
    Object* backtrace = new_array(thread, primitive_array_klass(BasicType::kLong), kPreallocatedDepth);
    set_backtrace(*error, backtrace, {});
  }
}

void throw_out_of_memory(Thread& thread, std::string_view message) {
  if (out_of_memory.with_backtrace.back() == nullptr) throw UsageError("classes:early-out-of-memory", {});
  const auto& messages = OutOfMemoryErrors::kMessages;
  const size_t kind = std::ranges::find(messages, message) - messages.begin();
  // The other kinds leave room in the heap, or end up here again as the first.
  if (kind == messages.size()) throw_new(thread, "java/lang/OutOfMemoryError", message);
  Object* shared = *out_of_memory.shared[kind];
  const size_t turn = out_of_memory.used++;
  if (turn >= out_of_memory.with_backtrace.size()) throw_object(thread, shared);
  Object* error = *out_of_memory.with_backtrace[turn];
  store_reference(error, offsets().message, shared->reference_at(offsets().message));
  set_backtrace(error, error->reference_at(offsets().backtrace),
                capture_frames(thread, error->klass(), kPreallocatedDepth));
  throw_object(thread, error);
}

// No constructor runs, for that would need the stack.
void throw_stack_overflow(Thread& thread) {
  if (stack_overflow_error == nullptr) throw UsageError("classes:early-stack-overflow", {});
  const Local error(thread, new_instance(thread, stack_overflow_error));
  fill_in_stack_trace(thread, error);
  throw_object(thread, error.get());
}

void check_native_stack(Thread& thread) {
  if (reinterpret_cast<Address>(__builtin_frame_address(0)) < thread.real_native_limit) throw_stack_overflow(thread);
}

void fill_in_stack_trace(Thread& thread, Handle throwable) {
  const std::vector<PackedFrame> frames = capture_frames(thread, throwable->klass(), kMaxBacktraceDepth);
  Object* backtrace = new_array(thread, primitive_array_klass(BasicType::kLong), static_cast<int32_t>(frames.size()));
  set_backtrace(throwable.get(), backtrace, frames);
}

std::vector<StackFrame> backtrace_of(const Object* throwable) {
  std::vector<StackFrame> frames;
  for (const PackedFrame frame : packed_frames(throwable)) frames.push_back(unpack(frame));
  return frames;
}

std::string null_pointer_message(const Object* exception) {
  const std::span<const PackedFrame> frames = packed_frames(exception);
  if (frames.empty() || frames[0].below_hidden) return {};
  const StackFrame top = unpack(frames[0]);
  return top.bci < 0 ? "" : explain_null_pointer(*top.method, top.bci);
}

void throw_null_pointer(Thread& thread) { throw_new(thread, "java/lang/NullPointerException"); }
void throw_division_by_zero(Thread& thread) { throw_new(thread, "java/lang/ArithmeticException", "/ by zero"); }

void throw_index_out_of_bounds(Thread& thread, int32_t index, int32_t length) {
  throw_new(thread, "java/lang/ArrayIndexOutOfBoundsException",
            fmt::format("Index {} out of bounds for length {}", index, length));
}

void throw_class_cast(Thread& thread, const Klass* actual, const Klass* wanted) {
  throw_new(thread, "java/lang/ClassCastException",
            fmt::format("class {} cannot be cast to class {} ({})", actual->external_name(), wanted->external_name(),
                        describe_modules(actual, wanted)));
}

void throw_array_store(Thread& thread, const Klass* value) {
  throw_new(thread, "java/lang/ArrayStoreException", value->external_name());
}

void throw_not_lock_owner(Thread& thread) {
  throw_new(thread, "java/lang/IllegalMonitorStateException", "current thread is not owner");
}

void throw_does_not_implement(Thread& thread, const Klass* receiver, const Klass* interface) {
  throw_new(thread, kIncompatibleClassChangeError,
            fmt::format("Class {} does not implement the requested interface {}", receiver->external_name(),
                        interface->external_name()));
}

void throw_no_body(Thread& thread, const Method& method, const Klass* receiver) {
  if (method.is(kAccNative)) {
    const char* reason = method.holder->is_user ? "newvm does not support JNI"
                                                : "newvm does not support this native method of the class library";
    throw_new(thread, "java/lang/UnsatisfiedLinkError", fmt::format("{} ({})", describe_method(method), reason));
  }
  if (receiver == nullptr) throw_new(thread, "java/lang/AbstractMethodError", describe_method(method));
  if (method.holder->is_interface()) {
    const Method* found = find_implementation(*receiver, method);
    if (found != nullptr && !found->is(kAccPublic)) throw_new(thread, kIllegalAccessError, describe_method(*found));
    const std::vector<Method*> defaults = default_methods(*receiver, method.name, method.descriptor);
    if (defaults.size() > 1) throw_new(thread, kIncompatibleClassChangeError, describe_conflict(defaults));
  }
  throw_new(thread, "java/lang/AbstractMethodError",
            fmt::format("Receiver class {} does not define or inherit an implementation of the resolved method {} of "
                        "{} {}.",
                        receiver->external_name(), describe_method(method.name, method.descriptor, "abstract "),
                        describe_kind(method.holder), method.holder->external_name()));
}

}  // namespace newvm
