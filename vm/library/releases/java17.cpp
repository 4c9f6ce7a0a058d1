// What only Java 17's library asks of the VM: its forms of stack traces, and the SecurityManager.
#include "vm/base/errors.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/lang/stack_traces.h"
#include "vm/library/native.h"

namespace newvm::java17 {
namespace {

constexpr std::string_view kFrameInfo = "java/lang/StackFrameInfo";
constexpr std::string_view kMemberName = "java/lang/invoke/MemberName";

constinit LibraryField frame_member{kFrameInfo, "memberName"};
constinit LibraryField frame_bci{kFrameInfo, "bci"};
constinit LibraryField frame_element{kFrameInfo, "ste"};
constinit LibraryField member_class{kMemberName, "clazz"};
constinit LibraryField member_name{kMemberName, "name"};
constinit LibraryField member_type{kMemberName, "type"};
constinit LibraryField member_flags{kMemberName, "flags"};

Object* elements_of(Thread& thread, Object* throwable) { return new_stack_trace(thread, backtrace_of(throwable)); }

void describe_frame(Thread& thread, Handle info, const StackFrame& frame) {
  constexpr int32_t kIsMethod = 0x10000;
  const Local member(thread, frame_member.get(info.get()));
  member_class.set(member, mirror_of(thread, frame.method->holder));
  member_name.set(member, intern(thread, frame.method->name));
  member_type.set(member, intern(thread, frame.method->descriptor));
  member_flags.of<int32_t>(member.get()) = kIsMethod | frame.method->access;
  frame_bci.of<int32_t>(info.get()) = frame.bci;
  frame_element.set(info, new_stack_trace_element(thread, frame));
}

// `buffer` wants classes, or holds StackFrameInfo objects to fill. The result is the index after the last frame.
int32_t fetch_frames(Thread& thread, Object* /*walker*/, int64_t /*mode*/, Frames* walk, int32_t count, int32_t index,
                     Handle buffer) {
  for (const int32_t end = index + count; index < end && !walk->empty(); ++index, walk->pop_back()) {
    if (buffer->klass()->element == well_known.klass) {
      Object* mirror = mirror_of(thread, walk->back().method->holder);
      store_element(buffer.get(), index, mirror);
    } else {
      describe_frame(thread, Local(thread, buffer->element(index)), walk->back());
    }
  }
  return index;
}

Object* walk_stack(Thread& thread, Handle walker, int64_t mode, int32_t skip, int32_t count, int32_t start,
                   Handle buffer) {
  Frames walk = frames_to_walk(thread, mode);
  const int32_t end = fetch_frames(thread, nullptr, mode, &walk, count, start, buffer);
  return upcall(thread, kStackWalker, "doStackWalk", "(JIIII)Ljava/lang/Object;", walker,
                reinterpret_cast<int64_t>(&walk), skip, count, start, end)
      .ref;
}

void warn_of_access_control() {
  static std::atomic_flag warned;
  if (!warned.test_and_set()) warn("library:access-control");
}

void check_permission(Thread& thread, Object* permission) {
  if (permission == nullptr) throw_new(thread, "java/lang/NullPointerException", "permission can't be null");
  warn_of_access_control();
}

// The manager in office may refuse to be replaced.
void set_security_manager(Thread& thread, Handle manager) {
  const Klass* system = boot_class(thread, "java/lang/System");
  if (const Local present(thread, static_reference(system, "security")); !present.is_null()) {
    const Local name(thread, intern(thread, "setSecurityManager"));
    Object* permission = construct(thread, "java/lang/RuntimePermission", "(Ljava/lang/String;)V", name);
    call_virtual(thread, "checkPermission", "(Ljava/security/Permission;)V", {present.get(), permission});
  }
  if (!manager.is_null()) warn_of_access_control();
  set_static_reference(system, "security", manager.get());
}

const NativeClass kElementNatives = {
    "java/lang/StackTraceElement",
    native<elements_of>("of", "(Ljava/lang/Throwable;I)[Ljava/lang/StackTraceElement;").until(17)};
const NativeClass kWalkerNatives = {kStackWalker, native<walk_stack>("callStackWalk").until(17),
                                    native<fetch_frames>("fetchStackFrames").until(17)};

// Permissions are not checked against the stack: all code counts as privileged, which is what null says.
const NativeClass kAccessControllerNatives = {
    "java/security/AccessController",
    native<check_permission>("checkPermission", "(Ljava/security/Permission;)V").until(17),
    native<always<kNull>>("getStackAccessControlContext").until(17),
    native<always<kNull>>("getInheritedAccessControlContext").until(17),
    native<always<kNull>>("getProtectionDomain").until(17),
    native<do_nothing>("ensureMaterializedForStackWalk").until(17),
};
const NativeClass kSecurityNatives = {
    "java/lang/System",
    native<set_security_manager>("setSecurityManager0", "(Ljava/lang/SecurityManager;)V").until(17)};

}  // namespace
}  // namespace newvm::java17
