// The operating system's side of a thread's life. Java's side is in vm/library/lang/thread_lives.h.
#include "vm/threads/thread_list.h"

#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <exception>
#include <utility>
#include <vector>

#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/heap/heap.h"
#include "vm/threads/blocked.h"
#include "vm/threads/engine.h"
#include "vm/threads/lock_hooks.h"

namespace newvm::threads {
namespace {

constexpr size_t kGuardSize = 64 * kKB;
constexpr size_t kLeastStackSize = 128 * kKB;
constexpr size_t kImpossibleStackSize = size_t{1} << 48;

std::mutex list_mutex;
std::mutex next_in_line;  // held while waiting for list_mutex, so that a thread that keeps collecting starves no other
std::vector<Thread*> list;
int threads_started = 0;

// One mapping holds a guard, the native stack growing down and the lock records growing up. It is only reserved: a
// thread costs the few pages on either side of the middle that it touches.
struct NativeThread {
  pthread_t id = 0;
  char* memory = nullptr;
  size_t half = 0;

  [[nodiscard]] char* middle() const { return memory + half; }

  bool start(size_t stack_size, void* (*run)(void*), void* argument) {
    // Calls between interpreted methods use none of it, but compiled frames and calls from the VM do.
    half = align_up(4 * stack_size + kMB, kGuardSize);
    void* mapping =
        mmap(nullptr, 2 * half, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (mapping == MAP_FAILED) return false;
    memory = static_cast<char*>(mapping);
    madvise(memory, 2 * half, MADV_NOHUGEPAGE);

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, memory + kGuardSize, half - kGuardSize);
    const bool started =
        mprotect(memory, kGuardSize, PROT_NONE) == 0 && pthread_create(&id, &attributes, run, argument) == 0;
    pthread_attr_destroy(&attributes);
    if (!started) munmap(memory, 2 * half);
    return started;
  }

  void join() const {
    pthread_join(id, nullptr);
    munmap(memory, 2 * half);
  }
};

// On the creator's stack, so the new thread must not touch it once it has been let go.
struct Launch {
  size_t stack_size;
  FunctionRef<void(Thread&)> prepare;
  void (*body)(Thread&) = nullptr;  // without one, the creator joins the thread
  NativeThread native;
  Thread* attached = nullptr;
  Parker answer;
};

size_t usable_stack_size(size_t wanted) {
  if (wanted == 0) wanted = flags.ThreadStackSize == 0 ? kMB : flags.ThreadStackSize;
  return std::clamp(wanted, kLeastStackSize, kImpossibleStackSize);
}

void set_up_lock_records(Thread& thread, const NativeThread& native) {
  // Two records below the base let an exit look at the top two without asking how many there are.
  auto* records = reinterpret_cast<LockRecord*>(native.middle());
  records[0].object = records[1].object = Object::at(1);
  thread.lock_base = thread.lock_top = records + 2;
  thread.lock_limit = records + native.half / sizeof(LockRecord) - kSpareLockRecords;
}

// Null if the engine has no memory for it.
Thread* attach(const Launch& launch) {
  Thread& thread = Thread::create();
  thread.make_current();
  thread.system_id = gettid();
  pthread_getcpuclockid(pthread_self(), &thread.cpu_clock);
  thread.started = Deadline::clock::now();
  set_up_lock_records(thread, launch.native);
  thread.real_native_limit = reinterpret_cast<Address>(launch.native.memory) + kGuardSize + kNativeStackReserve;
  if (!engine->attach(thread, launch.stack_size)) {
    thread.retire();
    return nullptr;
  }
  thread.slot_limit = thread.real_slot_limit;
  thread.native_limit = thread.real_native_limit;
  const auto lock = lock_list(thread);
  list.push_back(&thread);
  heap::attach(thread.tlab, thread.address(), ++threads_started);
  return &thread;
}

void detach(Thread& thread) {
  // Only bytecode that javac would never write leaves a lock behind.
  while (thread.lock_top != thread.lock_base && synchronizer::exit(thread, thread.lock_top[-1].object)) continue;
  {
    const auto lock = lock_list(thread);
    heap::detach(thread.tlab);
    std::erase(list, &thread);
  }
  engine->detach(thread);
  thread.retire();
}

// No thread can unmap its own stack, so each that ends clears up after the one before.
void leave_stack_to_next(const NativeThread& native) {
  static std::mutex mutex;
  static NativeThread last;
  std::unique_lock lock(mutex);
  const NativeThread previous = std::exchange(last, {pthread_self(), native.memory, native.half});
  lock.unlock();
  if (previous.memory != nullptr) previous.join();
}

void* run_thread(void* argument) {
  Launch& launch = *static_cast<Launch*>(argument);
  const auto body = launch.body;
  const NativeThread native{0, launch.native.memory, launch.native.half};
  Thread* thread = launch.attached = attach(launch);
  if (thread != nullptr) launch.prepare(*thread);
  launch.answer.unpark();
  if (thread == nullptr) return nullptr;

  if (body != nullptr) {
    {
      const Blocked blocked(*thread);
      thread->wakeup.park();
    }
    body(*thread);
  }
  detach(*thread);
  if (body != nullptr) leave_stack_to_next(native);
  return nullptr;
}

}  // namespace

void run_attached(FunctionRef<void(Thread&)> body) {
  std::exception_ptr failure;
  const auto guarded = [&](Thread& thread) {
    try {
      body(thread);
    } catch (...) {
      failure = std::current_exception();
    }
  };
  Launch launch{usable_stack_size(0), guarded};
  if (launch.native.start(launch.stack_size, run_thread, &launch)) launch.native.join();
  if (launch.attached == nullptr) throw UsageError("locks:thread-refused", {});
  if (failure) std::rethrow_exception(failure);
}

bool spawn(Thread& parent, size_t stack_size, FunctionRef<void(Thread&)> prepare, void (*body)(Thread&)) {
  Launch launch{usable_stack_size(stack_size), prepare, body};
  {
    const Blocked blocked(parent);
    if (!launch.native.start(launch.stack_size, run_thread, &launch)) return false;
    launch.answer.park();
    if (launch.attached == nullptr) {
      launch.native.join();
      return false;
    }
  }
  // As on HotSpot the parent has the last word, and so usually a head start.
  launch.attached->wakeup.unpark();
  return true;
}

std::unique_lock<std::mutex> lock_list(Thread& thread) {
  const Blocked blocked(thread);
  return lock_list();
}

std::unique_lock<std::mutex> lock_list() {
  const std::lock_guard turn(next_in_line);
  return std::unique_lock(list_mutex);
}

void for_each(FunctionRef<void(Thread&)> visit) {
  for (Thread* thread : list) visit(*thread);
}

void visit_roots(RootVisitor visit) {
  for (Thread* thread : list) {
    visit(&thread->java_thread);
    visit(&thread->scoped_value_cache);
    visit(&thread->exception);
    Local::visit_all(*thread, visit);
    for (LockRecord& record : thread->lock_records()) visit(&record.object);
    engine->visit_roots(*thread, visit);
  }
}

}  // namespace newvm::threads
