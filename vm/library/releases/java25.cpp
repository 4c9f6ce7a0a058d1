// What only Java 25's library asks of the VM: scoped values, its forms of stack traces, and which features there are.
#include <set>
#include <thread>

#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/lang/stack_traces.h"
#include "vm/library/native.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm::java25 {
namespace {

constexpr std::string_view kClassFrame = "java/lang/ClassFrameInfo";
constexpr std::string_view kFrameInfo = "java/lang/StackFrameInfo";
constexpr std::string_view kScopedAccess = "jdk/internal/misc/ScopedMemoryAccess";

constinit LibraryField frame_class{kClassFrame, "classOrMemberName"};
constinit LibraryField frame_flags{kClassFrame, "flags"};
constinit LibraryField frame_name{kFrameInfo, "name"};
constinit LibraryField frame_type{kFrameInfo, "type"};
constinit LibraryField frame_bci{kFrameInfo, "bci"};
constinit LibraryField frame_element{kFrameInfo, "ste"};
constinit LibraryField stack_trace{"java/lang/Throwable", "stackTrace"};
constinit LibraryField backtrace{"java/lang/Throwable", "backtrace"};

// The library counts here by itself, with Unsafe. The main thread has 3.
int64_t next_thread_id = 4;
int64_t thread_id_address(Thread&) { return reinterpret_cast<int64_t>(&next_thread_id); }

Object* scoped_value_cache(Thread& thread) { return thread.scoped_value_cache; }
void set_scoped_value_cache(Thread& thread, Object* cache) { thread.scoped_value_cache = cache; }

// The library's way would start the module system: see new_stack_trace_element.
Object* own_stack_trace(Thread& thread, Handle throwable) {
  const auto unassigned = [] { return static_reference(well_known.throwable, "UNASSIGNED_STACK"); };
  Object* known = stack_trace.get(throwable.get());
  if (known != nullptr && known != unassigned()) return known;
  if (backtrace.get(throwable.get()) == nullptr) return unassigned();
  stack_trace.set(throwable, new_stack_trace(thread, backtrace_of(throwable.get())));
  return stack_trace.get(throwable.get());
}

void describe_frame(Thread& thread, Handle info, const StackFrame& frame) {
  constexpr int32_t kIsCallerSensitive = 0x100000;
  constexpr int32_t kIsHidden = 0x400000;
  constexpr int32_t kWalkersOwn = 0x7f000000;
  const Method& method = *frame.method;
  frame_class.set(info, mirror_of(thread, method.holder));
  auto& bits = frame_flags.of<int32_t>(info.get());
  bits = (bits & kWalkersOwn) | method.access | (method.has(MethodTrait::kCallerSensitive) ? kIsCallerSensitive : 0) |
         (method.has(MethodTrait::kHidden) ? kIsHidden : 0);
  if (info->klass()->name == kClassFrame) return;
  frame_name.set(info, intern(thread, method.name));
  frame_type.set(info, intern(thread, method.descriptor));
  frame_bci.of<int32_t>(info.get()) = frame.bci;
  frame_element.set(info, new_stack_trace_element(thread, frame));
}

// The library expects a method of HotSpot's in that field, and describe_frame has put the class there.
Object* declaring_class(Thread&, Object* info) { return frame_class.get(info); }

// Fills the buffer's objects from `start` up to `end`. The result is how many.
int32_t fetch_frames(Thread& thread, Object* /*walker*/, int32_t /*mode*/, Frames* walk, int32_t /*last_count*/,
                     int32_t end, int32_t start, Handle buffer) {
  int32_t index = start;
  for (; index < end && !walk->empty(); ++index, walk->pop_back()) {
    describe_frame(thread, Local(thread, buffer->element(index)), walk->back());
  }
  return index - start;
}

Object* walk_stack(Thread& thread, Handle walker, int32_t mode, int32_t skip, Object* /*scope*/,
                   Object* /*continuation*/, int32_t end, int32_t start, Handle buffer) {
  Frames walk = frames_to_walk(thread, mode);
  const int32_t count = fetch_frames(thread, nullptr, mode, &walk, 0, end, start, buffer);
  return upcall(thread, kStackWalker, "doStackWalk", "(JIIII)Ljava/lang/Object;", walker,
                reinterpret_cast<int64_t>(&walk), skip, count, start, start + count)
      .ref;
}

// HotSpot has started java.lang.invoke before any program runs. Here the first Field.get or Field.set does.
bool start_method_handles(Thread& thread) {
  boot_class(thread, "java/lang/invoke/MethodHandleNatives");
  return true;
}

// Closing an Arena that threads share. It is marked as closed already, so only an access that is under way could still
// touch its memory: wait until each thread has been seen outside one.
void await_scoped_accesses(Thread& thread) {
  std::set<const Thread*> seen_outside = {&thread};
  for (bool waiting = true; std::exchange(waiting, false);) {
    stop_the_world(thread, [&] {
      threads::for_each([&](Thread& other) {
        bool inside = false;
        if (seen_outside.contains(&other)) return;
        engine->for_each_frame(other, [&](const StackFrame& frame) {
          inside = frame.method->holder->name == kScopedAccess && !frame.method->name.starts_with("closeScope");
          return !inside;
        });
        if (!inside) seen_outside.insert(&other);
        waiting |= inside;
      });
    });
    const Blocked blocked(thread);
    std::this_thread::yield();
  }
}

bool is_preview_enabled(Thread&) { return std::ranges::count(flags.vm_options, "--enable-preview") != 0; }

// HotSpot drops a thread's bindings when its stack overflows, and then finds them in its frames. newvm never drops
// them, so the library asks only when there are none, and nothing needs to be kept in a frame.
const NativeClass kThreadNatives = {
    "java/lang/Thread",
    native<thread_id_address>("getNextThreadIdOffset").since(25),
    native<scoped_value_cache>("scopedValueCache").since(25),
    native<set_scoped_value_cache>("setScopedValueCache").since(25),
    native<always<kNull>>("findScopedValueBindings").since(25),
    native<do_nothing>("ensureMaterializedForStackWalk", "(Ljava/lang/Object;)V").since(25),
};

// Without continuations the library gives each virtual thread a system thread.
const NativeClass kContinuationNatives = {"jdk/internal/vm/ContinuationSupport",
                                          native<always<false>>("isSupported0").since(25)};
const NativeClass kLinkerSupportNatives = {"jdk/internal/vm/ForeignLinkerSupport",
                                           native<always<false>>("isSupported0").since(25)};
const NativeClass kScopedAccessNatives = {kScopedAccess, native<await_scoped_accesses>("closeScope0").since(25)};
const NativeClass kPreviewNatives = {"jdk/internal/misc/PreviewFeatures",
                                     native<is_preview_enabled>("isPreviewEnabled").since(25)};
const NativeClass kFinalizerNatives = {
    "java/lang/ref/Finalizer", native<always<true>>("isFinalizationEnabled").since(25),
    native<do_nothing>("reportComplete").since(25),  // it tells the flight recorder
};
const NativeClass kInvokeStartNatives = {"jdk/internal/misc/VM",
                                         native<start_method_handles>("isJavaLangInvokeInited", "()Z").since(25)};

const NativeClass kThrowableNatives = {
    "java/lang/Throwable", native<own_stack_trace>("getOurStackTrace", "()[Ljava/lang/StackTraceElement;").since(25)};
const NativeClass kWalkerNatives = {kStackWalker, native<walk_stack>("callStackWalk").since(25),
                                    native<fetch_frames>("fetchStackFrames").since(25)};
const NativeClass kFrameNatives = {kFrameInfo,
                                   native<declaring_class>("declaringClass", "()Ljava/lang/Class;").since(25)};

}  // namespace
}  // namespace newvm::java25
