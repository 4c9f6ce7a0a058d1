// In C++, a Java exception travels as a C++ exception; the object itself waits in Thread::exception, which is a root.
// Whoever catches a JavaException and goes on must clear that.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "vm/object/klass.h"
#include "vm/threads/engine.h"
#include "vm/threads/roots.h"

namespace newvm {

struct JavaException {};

constexpr std::string_view kIllegalAccessError = "java/lang/IllegalAccessError";
constexpr std::string_view kIncompatibleClassChangeError = "java/lang/IncompatibleClassChangeError";

[[noreturn]] void throw_object(Thread& thread, Object* exception);
// `class_name` is like "java/lang/IllegalStateException". An empty message gives a null one.
[[noreturn]] void throw_new(Thread& thread, std::string_view class_name, std::string_view message = {});

inline void throw_if_interrupted(Thread& thread, std::string_view message = {}) {
  if (thread.take_interrupt()) throw_new(thread, "java/lang/InterruptedException", message);
}

// Makes one and does not throw it.
Object* new_throwable(Thread& thread, std::string_view class_name, std::string_view message = {});
// Throws a new one whose cause is the pending exception.
[[noreturn]] void throw_with_pending_cause(Thread& thread, std::string_view class_name, std::string_view message);
// Throws a new exception with the class, message and cause of an old one.
[[noreturn]] void throw_again(Thread& thread, Handle old);
// Stands for an exception that ended a class initialiser on the named thread, with its stack trace.
Object* describe_initialization_error(Thread& thread, Handle error, std::string_view thread_name);
// Clears the pending exception and returns it.
Object* take_exception(Thread& thread);
// `class_name` is of a class of the JDK.
bool is_instance_of(const Object* object, std::string_view class_name);

// Start-up calls it once String, Class and Throwable can be initialised.
void preallocate_errors(Thread& thread);
// These work with the heap, or the stack, full.
[[noreturn]] void throw_out_of_memory(Thread& thread, std::string_view message);
[[noreturn]] void throw_stack_overflow(Thread& thread);
// For C++ that recurses: throws StackOverflowError in time.
void check_native_stack(Thread& thread);

// The bytecodes' own exceptions, with HotSpot's messages.
[[noreturn]] void throw_null_pointer(Thread& thread);
[[noreturn]] void throw_division_by_zero(Thread& thread);
[[noreturn]] void throw_index_out_of_bounds(Thread& thread, int32_t index, int32_t length);
[[noreturn]] void throw_class_cast(Thread& thread, const Klass* actual, const Klass* wanted);
[[noreturn]] void throw_array_store(Thread& thread, const Klass* value);
[[noreturn]] void throw_not_lock_owner(Thread& thread);
[[noreturn]] void throw_does_not_implement(Thread& thread, const Klass* receiver, const Klass* interface);
// For a call that has reached an abstract method or an unbound native one. `receiver` is null for a static method.
[[noreturn]] void throw_no_body(Thread& thread, const Method& method, const Klass* receiver);

// Throwable.fillInStackTrace: sets the fields `backtrace` and `depth`, leaving out hidden frames and those that
// construct the throwable.
void fill_in_stack_trace(Thread& thread, Handle throwable);
// Newest first: `depth` frames. It does not collect.
std::vector<StackFrame> backtrace_of(const Object* throwable);
// NullPointerException.getExtendedNPEMessage, in standard UTF-8; empty for a null message.
std::string null_pointer_message(const Object* exception);

}  // namespace newvm
