// Whatever looks at the stack: Throwable, StackWalker, and the methods that act for their caller.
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
constexpr std::string_view kWalker = "java/lang/StackStreamFactory$AbstractStackWalker";
constexpr std::string_view kMemberName = "java/lang/invoke/MemberName";

constinit LibraryField loader_name{"java/lang/ClassLoader", "name"};
constinit LibraryField element_format{kElement, "format"};
constinit LibraryField frame_member{"java/lang/StackFrameInfo", "memberName"};
constinit LibraryField frame_bci{"java/lang/StackFrameInfo", "bci"};
constinit LibraryField frame_element{"java/lang/StackFrameInfo", "ste"};
constinit LibraryField frame_member_class{kMemberName, "clazz"};
constinit LibraryField frame_member_name{kMemberName, "name"};
constinit LibraryField frame_member_type{kMemberName, "type"};
constinit LibraryField frame_member_flags{kMemberName, "flags"};

Object* loader_name_of(Thread& thread, const Klass* klass) {
  if (klass->loader == app_loader()) return intern(thread, "app");
  const Object* loader = java_loader_of(klass->loader);
  return loader == nullptr ? nullptr : loader_name.get(loader);
}

// The library would ask for the class's Module, and so start the module system, only to learn how to print the frame.
Object* new_element(Thread& thread, const StackFrame& frame) {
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
                      [&](size_t index) { return new_element(thread, frames[index]); });
}

Object* elements_of(Thread& thread, Object* throwable) { return new_stack_trace(thread, backtrace_of(throwable)); }

Object* fill_in(Thread& thread, Handle throwable) {
  fill_in_stack_trace(thread, throwable);
  return throwable.get();
}

Object* extended_message(Thread& thread, Object* exception) {
  const std::string message = null_pointer_message(exception);
  return message.empty() ? nullptr : new_string(thread, message);
}

// Method.invoke and what lies between it and its target.
bool is_reflection(const Method& method) {
  const Klass* holder = method.holder;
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

// A thread that is not alive has a null trace.
Object* dump_threads(Thread& thread, Handle java_threads) {
  std::vector<std::optional<std::vector<StackFrame>>> stacks(java_threads->length());
  stop_the_world(thread, [&] {
    for (int32_t index = 0; index < java_threads->length(); ++index) {
      Thread* other = Thread::of(java_threads->element(index));
      if (other == nullptr) continue;
      std::vector<StackFrame>& frames = stacks[index].emplace();
      engine->for_each_frame(*other, [&](const StackFrame& frame) {
        if (!frame.method->holder->is_hidden) frames.push_back(frame);
        return true;
      });
    }
  });
  return new_array_of(thread, array_klass_of(boot_class(thread, kElement)), stacks.size(),
                      [&](size_t index) { return stacks[index] ? new_stack_trace(thread, *stacks[index]) : nullptr; });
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
    if (frame.bci >= 0 && !method.holder->is_hidden && !is_reflection(method)) classes.push_back(method.holder);
    return true;
  });
  return new_class_array(thread, classes);
}

// A StackWalker's frames, oldest first, that it has yet to fetch. The library holds the list's address as its "anchor".
using Walk = std::vector<StackFrame>;

void describe_frame(Thread& thread, Handle info, const StackFrame& frame) {
  constexpr int32_t kIsMethod = 0x10000;
  const Local member(thread, frame_member.get(info.get()));
  frame_member_class.set(member, mirror_of(thread, frame.method->holder));
  frame_member_name.set(member, intern(thread, frame.method->name));
  frame_member_type.set(member, intern(thread, frame.method->descriptor));
  frame_member_flags.of<int32_t>(member.get()) = kIsMethod | frame.method->access;
  frame_bci.of<int32_t>(info.get()) = frame.bci;
  frame_element.set(info, new_element(thread, frame));
}

// `buffer` wants classes, or holds StackFrameInfo objects to fill. The result is the index after the last frame.
int32_t fetch_frames(Thread& thread, Object* /*walker*/, int64_t /*mode*/, Walk* anchor, int32_t count, int32_t index,
                     Handle buffer) {
  Walk& walk = *anchor;
  for (const int32_t end = index + count; index < end && !walk.empty(); ++index, walk.pop_back()) {
    if (buffer->klass()->element == well_known.klass) {
      Object* mirror = mirror_of(thread, walk.back().method->holder);
      store_element(buffer.get(), index, mirror);
    } else {
      describe_frame(thread, Local(thread, buffer->element(index)), walk.back());
    }
  }
  return index;
}

Object* walk_stack(Thread& thread, Handle walker, int64_t mode, int32_t skip, int32_t count, int32_t start,
                   Handle buffer) {
  constexpr int64_t kShowHidden = 0x20;
  Walk walk;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    const Klass* holder = frame.method->holder;
    const bool own =
        holder->name == "java/lang/StackWalker" || holder->name.starts_with("java/lang/StackStreamFactory");
    if (!(own && walk.empty()) && (!holder->is_hidden || (mode & kShowHidden) != 0)) walk.push_back(frame);
    return true;
  });
  std::ranges::reverse(walk);
  const auto anchor = reinterpret_cast<int64_t>(&walk);
  const int32_t end = fetch_frames(thread, nullptr, mode, &walk, count, start, buffer);
  return upcall(thread, kWalker, "doStackWalk", "(JIIII)Ljava/lang/Object;", walker, anchor, skip, count, start, end)
      .ref;
}

// Permissions are not checked against the stack: all code counts as privileged, which is what null says.
const NativeClass kAccessControllerNatives = {
    "java/security/AccessController",
    native<always<kNull>>("getStackAccessControlContext"),
    native<always<kNull>>("getInheritedAccessControlContext"),
    native<always<kNull>>("getProtectionDomain"),
    native<do_nothing>("ensureMaterializedForStackWalk"),
};

const NativeClass kStackTraceElementNatives = {
    kElement, native<elements_of>("of", "(Ljava/lang/Throwable;I)[Ljava/lang/StackTraceElement;")};
const NativeClass kThreadDumpNatives = {"java/lang/Thread", native<dump_threads>("dumpThreads")};
const NativeClass kThrowableNatives = {"java/lang/Throwable", native<fill_in>("fillInStackTrace")};
const NativeClass kNullPointerNatives = {"java/lang/NullPointerException",
                                         native<extended_message>("getExtendedNPEMessage")};
const NativeClass kCallerNatives = {"jdk/internal/reflect/Reflection", native<caller_class>("getCallerClass")};
const NativeClass kLatestLoaderNatives = {"jdk/internal/misc/VM",
                                          native<latest_user_loader>("latestUserDefinedLoader0")};
const NativeClass kSecurityManagerNatives = {"java/lang/SecurityManager", native<class_context>("getClassContext")};
const NativeClass kStackWalkerNatives = {kWalker, native<walk_stack>("callStackWalk"),
                                         native<fetch_frames>("fetchStackFrames")};
// It compares the library's numbering of the modes with the VM's, and walk_stack uses the library's.
const NativeClass kStackWalkerFactoryNatives = {"java/lang/StackStreamFactory",
                                                native<always<true>>("checkStackWalkModes")};

}  // namespace
}  // namespace newvm
