// Java's side of a thread's life: what java.lang.Thread expects of the VM when one starts and ends.
#include "vm/library/lang/thread_lives.h"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "vm/base/errors.h"
#include "vm/classes/classes.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/release.h"
#include "vm/locks/synchronizer.h"
#include "vm/threads/census.h"
#include "vm/threads/engine.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm::threads {
namespace {

std::atomic<uint32_t> non_daemons{0};
Klass* thread_klass = nullptr;
Object** root_group = nullptr;

bool& is_daemon(Object* java_thread) { return field_holder(java_thread)->field<bool>(java_thread_offsets.daemon); }

void set_eetop(const Object* java_thread, Thread* thread) {
  std::atomic_ref(java_thread->field<Thread*>(java_thread_offsets.eetop)) = thread;
}

void bind(Thread& thread, Object* java_thread, std::string name) {
  thread.java_thread = java_thread;
  thread.set_name(std::move(name));
  set_eetop(java_thread, &thread);
  thread.set_status(ThreadStatus::kRunnable);
  if (!is_daemon(java_thread)) ++non_daemons;
  count_start(is_daemon(java_thread));
}

// False, with the exception pending, if the method throws.
bool call_thread_method(Thread& thread, std::string_view name, std::string_view descriptor,
                        std::initializer_list<Slot> arguments) {
  try {
    Method* method = thread_klass->find_method(name, descriptor);
    if (method->table_index >= 0) method = thread.java_thread->klass()->vtable[method->table_index];
    call(thread, *method, arguments);
    return true;
  } catch (const JavaException&) {
    return false;
  }
}

void run_java_thread(Thread& thread) {
  call_thread_method(thread, "run", "()V", {thread.java_thread});
  finish(thread);
}

void dispatch_uncaught_exception(Thread& thread) {
  Object* exception = std::exchange(thread.exception, nullptr);
  if (call_thread_method(thread, "dispatchUncaughtException", "(Ljava/lang/Throwable;)V",
                         {thread.java_thread, exception})) {
    return;
  }
  fmt::print(stderr, "\nException: {} thrown from the UncaughtExceptionHandler in thread \"{}\"\n",
             std::exchange(thread.exception, nullptr)->klass()->external_name(), thread.name());
}

// Thread.join waits on the Thread object for isAlive() to turn false.
void wake_joiners(Thread& thread) {
  const Handle self(&thread.java_thread);
  synchronizer::enter(thread, self);
  thread.set_status(ThreadStatus::kTerminated);
  count_end(is_daemon(self.get()));
  set_eetop(self.get(), nullptr);
  synchronizer::notify(thread, self, true);
  std::ignore = synchronizer::exit(thread, self.get());
}

void find_thread_fields(Thread& thread) {
  thread_klass = boot_class(thread, "java/lang/Thread");
  const bool has_holder = library_release().has_field_holder;
  const Klass* holder = has_holder ? boot_class(thread, "java/lang/Thread$FieldHolder") : thread_klass;
  java_thread_offsets = {.eetop = library_field(*thread_klass, "eetop").offset,
                         .interrupted = library_field(*thread_klass, "interrupted").offset,
                         .name = library_field(*thread_klass, "name").offset,
                         .holder = has_holder ? library_field(*thread_klass, "holder").offset : 0,
                         .status = library_field(*holder, "threadStatus").offset,
                         .daemon = library_field(*holder, "daemon").offset,
                         .stack_size = library_field(*holder, "stackSize").offset};
}

}  // namespace

void start(Thread& thread, Handle java_thread) {
  const auto stack_size =
      std::max<int64_t>(field_holder(java_thread.get())->field<int64_t>(java_thread_offsets.stack_size), 0);
  const auto prepare = [&](Thread& child) {
    bind(child, java_thread.get(), utf8_of(java_thread->reference_at(java_thread_offsets.name)));
  };
  if (!spawn(thread, stack_size, prepare, run_java_thread)) {
    static std::atomic_flag explained;
    if (is_virtual(java_thread.get()) && !explained.test_and_set()) warn("library:virtual-threads");
    throw_new(thread, "java/lang/OutOfMemoryError",
              "unable to create native thread: possibly out of memory or process/resource limits reached");
  }
}

void adopt(Thread& thread, Handle group, std::string_view name, bool daemon) {
  constexpr int32_t kNormalPriority = 5;
  const Local text(thread, intern(thread, name));
  const Local self(thread, new_instance(thread, thread_klass));
  // The constructor takes after the current thread, which is the very one that it is constructing.
  thread.java_thread = self.get();
  if (!library_release().has_field_holder) {
    self->field<int32_t>(library_field(*thread_klass, "priority").offset) = kNormalPriority;
  }
  upcall(thread, "java/lang/Thread", "<init>", "(Ljava/lang/ThreadGroup;Ljava/lang/String;)V", self, group, text);
  is_daemon(self.get()) = daemon;
  bind(thread, self.get(), std::string(name));
}

void adopt_main(Thread& thread) {
  constexpr std::string_view kGroup = "java/lang/ThreadGroup";
  constexpr int32_t kMaxPriority = 10;
  root_group = new_global_root(construct(thread, kGroup, "()V"));
  find_thread_fields(thread);
  const Local name(thread, intern(thread, "main"));
  const Local group(
      thread, library_release().has_field_holder
                  ? construct(thread, kGroup, "(Ljava/lang/ThreadGroup;Ljava/lang/String;IZ)V", system_group(), name,
                              kMaxPriority, false)
                  : construct(thread, kGroup, "(Ljava/lang/Void;Ljava/lang/ThreadGroup;Ljava/lang/String;)V", nullptr,
                              system_group(), name));
  adopt(thread, group, "main", false);
}

Handle system_group() { return Handle(root_group); }

void finish(Thread& thread) {
  if (thread.exception != nullptr) dispatch_uncaught_exception(thread);
  // Nobody is left to hear of a failure to tidy up.
  if (!call_thread_method(thread, "exit", "()V", {thread.java_thread})) thread.exception = nullptr;
  wake_joiners(thread);
  if (!is_daemon(thread.java_thread) && --non_daemons <= 1) futex_wake_all(non_daemons);
}

void wait_for_non_daemons(Thread& thread) {
  const bool counts_itself = Thread::of(thread.java_thread) != nullptr && !is_daemon(thread.java_thread);
  const uint32_t goal = counts_itself ? 1 : 0;
  const Blocked blocked(thread);
  for (uint32_t count = non_daemons; count > goal; count = non_daemons) futex_wait(non_daemons, count);
}

bool is_virtual(const Object* java_thread) {
  return java_thread->klass()->name == "java/lang/ThreadBuilders$BoundVirtualThread";
}

int non_daemon_count() { return std::max(static_cast<int>(non_daemons), 1); }

}  // namespace newvm::threads
