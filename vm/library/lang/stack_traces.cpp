// Whatever looks at the stack: Throwable, StackWalker, and the methods that act for their caller.
#include "vm/library/lang/stack_traces.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "vm/classes/class_loaders.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/lang/modules.h"
#include "vm/library/native.h"
#include "vm/library/values.h"
#include "vm/threads/safepoint.h"

namespace newvm {
namespace {

constexpr std::string_view kElement = "java/lang/StackTraceElement";

constinit LibraryField loader_name{"java/lang/ClassLoader", "name"};
constinit LibraryField element_format{kElement, "format"};

Object* loader_name_of(Thread& thread, const Klass* klass) {
  if (klass->loader == app_loader()) return intern(thread, "app");
  const Object* loader = java_loader_of(klass->loader);
  return loader == nullptr ? nullptr : loader_name.get(loader);
}

Object* fill_in(Thread& thread, Handle throwable) {
  fill_in_stack_trace(thread, throwable);
  return throwable.get();
}

Object* extended_message(Thread& thread, Object* exception) {
  const std::string message = null_pointer_message(exception);
  return message.empty() ? nullptr : new_string(thread, message);
}

// Method.invoke, and what lies between it or a method handle and the target.
bool is_reflection(const Method& method) {
  const Klass* holder = method.holder;
  if (method.has(MethodTrait::kAdapter)) return true;
  if (holder->name == "java/lang/reflect/Method") return method.name == "invoke";
  return holder->super != nullptr && holder->super->name == "jdk/internal/reflect/MethodAccessorImpl";
}

// The class of the method that called the one that asks.
Object* caller_class(Thread& thread) {
  Klass* caller = nullptr;
  bool past_asker = false;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    if (!past_asker) {
      past_asker = frame.method->holder->name != "jdk/internal/reflect/Reflection";
    } else if (!is_reflection(*frame.method)) {
      caller = frame.method->holder;
    }
    return caller == nullptr;
  });
  return caller == nullptr ? nullptr : mirror_of(thread, caller);
}

// Nothing for a thread that is not alive. The world is stopped.
std::optional<Frames> visible_frames(const Object* java_thread) {
  Thread* other = Thread::of(java_thread);
  if (other == nullptr) return std::nullopt;
  Frames frames;
  engine->for_each_frame(*other, [&](const StackFrame& frame) {
    if (!frame.method->has(MethodTrait::kHidden)) frames.push_back(frame);
    return true;
  });
  return frames;
}

Object* dump_threads(Thread& thread, Handle java_threads) {
  std::vector<std::optional<Frames>> stacks(java_threads->length());
  stop_the_world(thread, [&] {
    for (int32_t index = 0; index < java_threads->length(); ++index)
      stacks[index] = visible_frames(java_threads->element(index));
  });
  return new_array_of(thread, array_klass_of(boot_class(thread, kElement)), stacks.size(),
                      [&](size_t index) { return stacks[index] ? new_stack_trace(thread, *stacks[index]) : nullptr; });
}

Object* other_stack_trace(Thread& thread, Handle java_thread) {
  std::optional<Frames> frames;
  stop_the_world(thread, [&] { frames = visible_frames(java_thread.get()); });
  return frames ? new_stack_trace(thread, *frames) : nullptr;
}

// ObjectInputStream looks classes up in it.
Object* latest_user_loader(Thread& thread) {
  const Klass* latest = well_known.object;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    latest = frame.method->holder;
    return latest->loader == boot_loader();
  });
  return class_loader_of(thread, latest);
}

Object* class_context(Thread& thread) {
  std::vector<Klass*> classes;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    const Method& method = *frame.method;
    if (frame.bci >= 0 && !method.has(MethodTrait::kHidden) && !is_reflection(method)) classes.push_back(method.holder);
    return true;
  });
  return new_class_array(thread, classes);
}

const NativeClass kThreadDumpNatives = {
    "java/lang/Thread", native<dump_threads>("dumpThreads"),
    native<other_stack_trace>("asyncGetStackTrace", "()[Ljava/lang/StackTraceElement;").since(25)};
const NativeClass kThrowableNatives = {"java/lang/Throwable", native<fill_in>("fillInStackTrace")};
const NativeClass kNullPointerNatives = {"java/lang/NullPointerException",
                                         native<extended_message>("getExtendedNPEMessage")};
const NativeClass kCallerNatives = {"jdk/internal/reflect/Reflection", native<caller_class>("getCallerClass")};
const NativeClass kLatestLoaderNatives = {"jdk/internal/misc/VM",
                                          native<latest_user_loader>("latestUserDefinedLoader0")};
const NativeClass kSecurityManagerNatives = {"java/lang/SecurityManager",
                                             native<class_context>("getClassContext").until(17)};
// It compares the library's numbering of the modes with the VM's, and the walkers in releases/ use the library's.
const NativeClass kStackWalkerFactoryNatives = {"java/lang/StackStreamFactory",
                                                native<always<true>>("checkStackWalkModes")};

}  // namespace

// The library would ask for the class's Module, and so start the module system, only to learn how to print the frame.
Object* new_stack_trace_element(Thread& thread, const StackFrame& frame) {
  constexpr int32_t kNativeLine = -2;
  constexpr int8_t kOmitLoaderName = 1;
  constexpr int8_t kOmitVersion = 2;
  Klass* klass = frame.method->holder;
  const std::string_view source = klass->file->source_file();
  const Local loader(thread, loader_name_of(thread, klass));
  const Local module(thread, module_name_string(thread, klass));
  const Local version(thread, module_name_of(klass).empty()
                                  ? nullptr
                                  : static_reference(boot_class(thread, "java/lang/VersionProps"), "VERSION_NUMBER"));
  const Local holder(thread, intern(thread, klass->external_name()));
  const Local method(thread, intern(thread, frame.method->name));
  const Local file(thread, source.empty() ? nullptr : intern(thread, source));
  const int32_t line = frame.bci < 0 ? kNativeLine : frame.method->code().line_at(frame.bci);
  Object* element = construct(thread, kElement,
                              "(Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;"
                              "Ljava/lang/String;Ljava/lang/String;I)V",
                              loader, module, version, holder, method, file, line);
  element_format.of<int8_t>(element) = klass->loader == app_loader() ? kOmitLoaderName : kOmitVersion;
  return element;
}

Object* new_stack_trace(Thread& thread, std::span<const StackFrame> frames) {
  return new_array_of(thread, boot_class(thread, kElement), frames.size(),
                      [&](size_t index) { return new_stack_trace_element(thread, frames[index]); });
}

Frames frames_to_walk(Thread& thread, int64_t mode) {
  constexpr int64_t kShowHidden = 0x20;
  Frames walk;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    const std::string_view holder = frame.method->holder->name;
    const bool own = holder == "java/lang/StackWalker" || holder.starts_with("java/lang/StackStreamFactory");
    const bool shown = !frame.method->has(MethodTrait::kHidden) || (mode & kShowHidden) != 0;
    if (shown && !(own && walk.empty())) walk.push_back(frame);
    return true;
  });
  std::ranges::reverse(walk);
  return walk;
}

}  // namespace newvm
