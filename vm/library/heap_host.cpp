#include "vm/library/heap_host.h"

#include <atomic>
#include <thread>

#include "vm/classes/class_loaders.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/lang/thread_lives.h"
#include "vm/locks/synchronizer.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm {
namespace {

Klass* soft_reference = nullptr;
// Counts the collections that left references pending.
std::atomic<uint32_t> pending_rounds{0};
std::atomic<bool> handler_is_ready{false};

class RuntimeHost final : public HeapHost {
 public:
  void stop_the_world(FunctionRef<void()> operation) override { newvm::stop_the_world(Thread::current(), operation); }

  void visit_roots(RootVisitor visit) override {
    threads::visit_roots(visit);
    visit_class_roots(visit);
    visit_global_roots(visit);
  }

  void visit_weak_roots(RootVisitor visit) override {
    visit_interned_strings(visit);
    synchronizer::visit_weak_roots(visit);
  }

  void visit_young_roots(RootVisitor visit) override {
    threads::visit_roots(visit);
    visit_young_class_roots(visit);
    visit_global_roots(visit);
  }

  void visit_young_weak_roots(RootVisitor visit) override {
    visit_young_interned_strings(visit);
    synchronizer::visit_weak_roots(visit);
  }

  void for_each_locked_object(FunctionRef<void(Object*)> visit) override {
    threads::for_each([&](Thread& thread) {
      for (const LockRecord* record = thread.lock_base; record < thread.lock_top; ++record) {
        if (record->object != nullptr) visit(record->object);
      }
    });
  }

  int non_daemon_threads() override { return threads::non_daemon_count(); }

  void collection_finished(int64_t soft_clock) override {
    if (soft_reference != nullptr) static_field<int64_t>(soft_reference, "clock") = soft_clock;
    if (heap::pending_references() != nullptr) {
      ++pending_rounds;
      pending_rounds.notify_all();
    }
  }
};

}  // namespace

HeapHost& heap_host() {
  static RuntimeHost host;
  return host;
}

void start_soft_reference_clock(Thread& thread) { soft_reference = boot_class(thread, "java/lang/ref/SoftReference"); }

void await_pending_references(Thread& thread) {
  handler_is_ready = true;
  // No collection can come between the test and the reading of the count, for this thread is running.
  while (heap::pending_references() == nullptr) {
    const uint32_t seen = pending_rounds;
    const Blocked blocked(thread);
    pending_rounds.wait(seen);
  }
}

void await_reference_threads(Thread& thread) {
  for (;;) {
    int busy = handler_is_ready ? -1 : 0;  // to Java, the handler stays runnable while it waits
    {
      const auto lock = threads::lock_list(thread);
      threads::for_each([&](Thread& other) { busy += &other != &thread && other.status() == ThreadStatus::kRunnable; });
    }
    if (busy <= 0) return;
    const Blocked blocked(thread);
    std::this_thread::sleep_for(std::chrono::microseconds(20));
  }
}

}  // namespace newvm
