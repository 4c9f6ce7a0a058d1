// java.lang.Thread.
#include <thread>

#include "vm/base/message.h"
#include "vm/classes/strings.h"
#include "vm/creation/new.h"
#include "vm/library/lang/thread_lives.h"
#include "vm/library/native.h"
#include "vm/locks/synchronizer.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm {
namespace {

Object* current_thread(Thread& thread) { return thread.java_thread; }

void yield(Thread& thread) {
  const Blocked blocked(thread);
  std::this_thread::yield();
}

template <Deadline (*kDeadlineAfter)(int64_t)>
void sleep_for(Thread& thread, int64_t time) {
  if (time < 0) throw_new(thread, "java/lang/IllegalArgumentException", "timeout value is negative");
  if (time == 0) yield(thread);
  const Deadline deadline = kDeadlineAfter(time);
  thread.set_status(ThreadStatus::kSleeping);
  while (!thread.is_interrupted() && !has_passed(deadline)) {
    const Blocked blocked(thread);
    thread.wakeup.park(deadline);
  }
  thread.set_status(ThreadStatus::kRunnable);
  throw_if_interrupted(thread, "sleep interrupted");
}

bool holds_lock(Thread& thread, Handle object) {
  non_null(thread, object.get());
  return synchronizer::holds_lock(thread, object);
}

bool is_alive(Thread&, Object* self) { return Thread::of(self) != nullptr; }

// The library has set the flag; the thread need only be woken to see it.
void interrupt(Thread&, Object* self) {
  if (Thread* target = Thread::of(self)) {
    target->wakeup.unpark();
    target->permit.unpark();
  }
}

void set_native_name(Thread&, Object* self, Object* name) {
  if (Thread* target = Thread::of(self)) target->set_name(utf8_of(name));
}

// With the list locked. Returns how many there are, and stores those that fit.
int32_t list_living_threads(Object* array) {
  int32_t count = 0;
  threads::for_each([&](Thread& other) {
    if (other.java_thread == nullptr || Thread::of(other.java_thread) == nullptr) return;
    if (threads::is_virtual(other.java_thread)) return;
    if (count < array->length()) store_element(array, count, other.java_thread);
    ++count;
  });
  return count;
}

Object* get_threads(Thread& thread) {
  Klass* array_klass = array_klass_of(boot_class(thread, "java/lang/Thread"));
  for (int32_t count = 1;;) {
    const Local array(thread, new_array(thread, array_klass, count));
    stop_the_world(thread, [&] { count = list_living_threads(array.get()); });
    if (count == array->length()) return array.get();
  }
}

void stop(Thread& thread, Handle self, Object* exception) {
  if (self.get() == thread.java_thread) throw_object(thread, exception);
  throw_new(thread, "java/lang/UnsupportedOperationException", voice.english(Message("library:no-stop")));
}

void suspend(Thread& thread) {
  throw_new(thread, "java/lang/UnsupportedOperationException", voice.english(Message("library:no-suspend")));
}

const NativeClass kThreadNatives = {
    "java/lang/Thread",
    native<current_thread>("currentThread"),
    native<current_thread>("currentCarrierThread").since(25),
    native<threads::start>("start0"),
    native<yield>({"yield", 25, "yield0"}),
    native<sleep_for<deadline_after_millis>>("sleep").until(17),
    native<sleep_for<deadline_after_nanos>>("sleepNanos0").since(25),
    native<is_alive>("isAlive").until(17).if_present(),  // native before 17.0.9
    native<holds_lock>("holdsLock"),
    native<interrupt>("interrupt0"),
    native<set_native_name>("setNativeName"),
    native<get_threads>("getThreads"),
    native<stop>("stop0").until(17),
    native<suspend>("suspend0").until(17),
    native<do_nothing>("resume0").until(17),    // no thread is ever suspended
    native<do_nothing>("setPriority0"),         // HotSpot on Linux ignores priorities too
    native<do_nothing>("clearInterruptEvent"),  // only Windows has such an event
};

}  // namespace
}  // namespace newvm
