// Java's side of a thread's life: what java.lang.Thread expects of the VM when one starts and ends.
#include "vm/library/lang/thread_lives.h"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "vm/classes/classes.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/strings.h"
#include "vm/locks/synchronizer.h"
#include "vm/threads/engine.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm::threads {
namespace {

std::atomic<uint32_t> non_daemons{0};
Klass* thread_klass = nullptr;

bool is_daemon(const Object* java_thread) { return java_thread->field<bool>(java_thread_offsets.daemon); }

void set_eetop(const Object* java_thread, Thread* thread) {
  std::atomic_ref(java_thread->field<Thread*>(java_thread_offsets.eetop)) = thread;
}

void bind(Thread& thread, Object* java_thread, std::string name) {
  thread.java_thread = java_thread;
  thread.set_name(std::move(name));
  set_eetop(java_thread, &thread);
  thread.set_status(ThreadStatus::kRunnable);
  if (!is_daemon(java_thread)) ++non_daemons;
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
  set_eetop(self.get(), nullptr);
  synchronizer::notify(thread, self, true);
  std::ignore = synchronizer::exit(thread, self.get());
}

}  // namespace

void start(Thread& thread, Handle java_thread) {
  const auto stack_size = std::max<int64_t>(java_thread->field<int64_t>(java_thread_offsets.stack_size), 0);
  const auto prepare = [&](Thread& child) {
    bind(child, java_thread.get(), utf8_of(java_thread->reference_at(java_thread_offsets.name)));
  };
  if (!spawn(thread, stack_size, prepare, run_java_thread)) {
    throw_new(thread, "java/lang/OutOfMemoryError",
              "unable to create native thread: possibly out of memory or process/resource limits reached");
  }
}

void bind_main(Thread& thread, Handle java_thread) {
  if (thread_klass == nullptr) {
    thread_klass = java_thread->klass();
    const auto offset = [](std::string_view name) { return thread_klass->find_field(name)->offset; };
    java_thread_offsets = {offset("eetop"),  offset("threadStatus"), offset("interrupted"),
                           offset("daemon"), offset("name"),         offset("stackSize")};
  }
  bind(thread, java_thread.get(), "main");
}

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

int non_daemon_count() { return std::max(static_cast<int>(non_daemons), 1); }

}  // namespace newvm::threads
