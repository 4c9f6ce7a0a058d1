#include "tests/unit/threads/small_vm.h"

#include <optional>
#include <thread>

#include "vm/classes/classes.h"
#include "vm/creation/new.h"
#include "vm/threads/engine.h"

namespace newvm {
namespace {

std::vector<Klass*> klasses;
thread_local bool is_vm_thread = false;

class NoBytecode : public Engine {
  bool attach(Thread& thread, size_t stack_size) override {
    thread.real_slot_limit = stack_size;
    return true;
  }
  void detach(Thread&) override {}
  void prepare(Method&) override {}
  void klass_linked(Thread&, Klass&) override {}
  void main_starts() override {}
  Slot call(Thread&, Method&, std::span<const Slot>) override { return {}; }
  void visit_roots(Thread&, RootVisitor) override {}
  void for_each_frame(Thread&, FunctionRef<bool(const StackFrame&)>) override {}
};

class ThreadsAsHost : public HeapHost {
  void stop_the_world(FunctionRef<void()> operation) override { newvm::stop_the_world(Thread::current(), operation); }
  void visit_roots(RootVisitor visit) override {
    threads::visit_roots(visit);
    visit_global_roots(visit);
  }
  void visit_weak_roots(RootVisitor visit) override { synchronizer::visit_weak_roots(visit); }
  void for_each_locked_object(FunctionRef<void(Object*)> visit) override {
    threads::for_each([&](Thread& thread) {
      for (const LockRecord& record : thread.lock_records()) {
        if (record.object != nullptr) visit(record.object);
      }
    });
  }
  int non_daemon_threads() override { return 1; }
  void collection_finished(int64_t) override {}
};

Klass* new_klass(uint32_t instance_size) {
  Klass* klass = klasses.emplace_back(new Klass);
  klass->name = "Sample";
  klass->instance_size = instance_size;
  return klass;
}

void start_small_vm() {
  static NoBytecode no_bytecode;
  static ThreadsAsHost host;
  if (engine != nullptr) return;
  engine = &no_bytecode;
  flags.InitialHeapSize = flags.MaxHeapSize = 16 * kMB;
  flags.NewSize = flags.MaxNewSize = kMB;
  heap::initialize(host);
  Klass* int_array = new_klass(0);
  int_array->kind = KlassKind::kPrimitiveArray;
  int_array->element_type = BasicType::kInt;
  int_array->element_shift = 2;
  heap::set_filler_klasses(new_klass(16), int_array);
}

}  // namespace

// What the rest of the runtime would supply.
void for_each_klass(FunctionRef<void(Klass&)> visit) {
  for (Klass* klass : klasses) visit(*klass);
}
void throw_new(Thread&, std::string_view class_name, std::string_view) {
  test::thrown = class_name;
  throw JavaException();
}
void throw_stack_overflow(Thread& thread) { throw_new(thread, "java/lang/StackOverflowError"); }
void throw_not_lock_owner(Thread& thread) { throw_new(thread, "java/lang/IllegalMonitorStateException"); }

namespace test {

SmallVm::SmallVm() : klass(new_klass(24)) {
  start_small_vm();
  saved_flags_ = flags;
}

SmallVm::~SmallVm() {
  // A monitor must not outlive the profile that made it.
  events::sink = nullptr;
  hotspot.deflates_at_every_safepoint = true;
  on_thread([](Thread& thread) { stop_the_world(thread, [] {}); });
  flags = saved_flags_;
  hotspot = kProfiles[0];
}

Object* SmallVm::make(Thread& thread) const {
  if (Object* object = allocate_fast<false>(thread, *klass, klass->instance_size, kNotAnArray)) return object;
  const Memory memory = heap::allocate_or_collect(thread.tlab, klass->instance_size);
  zero_body<false>(memory, *klass, klass->instance_size, kNotAnArray, false);
  write_header<false>(memory, *klass, kNotAnArray);
  return make_reference<false>(thread, memory, *klass);
}

Handle SmallVm::make_shared() const {
  Object** root = new_global_root(nullptr);
  on_thread([&](Thread& thread) { *root = make(thread); });
  return Handle(root);
}

void on_thread(const std::function<void(Thread&)>& body) {
  on_threads(1, [&](Thread& thread, int) { body(thread); });
}

void on_threads(int count, const std::function<void(Thread&, int)>& body) {
  std::optional<Blocked> blocked;
  if (is_vm_thread) blocked.emplace(Thread::current());
  std::vector<std::jthread> launchers;
  launchers.reserve(count);
  for (int number = 0; number < count; ++number) {
    launchers.emplace_back([&, number] {
      threads::run_attached([&](Thread& thread) {
        is_vm_thread = true;
        body(thread, number);
      });
    });
  }
}

void await(Thread& thread, const std::function<bool()>& condition) {
  while (!condition()) {
    const Blocked blocked(thread);
    std::this_thread::yield();
  }
}

}  // namespace test
}  // namespace newvm
