// Locks that nobody else wants, step for step as the table in vm/locks/uncontended.h has them. Whatever that calls slow
// is left to the runtime.
#include "jit/lowering/lowering.h"
#include "vm/base/flags.h"
#include "vm/locks/monitor.h"

namespace newvm::jit {
namespace {

constexpr int64_t kRecordSize = sizeof(LockRecord);
constexpr int64_t kRecordWord = offsetof(LockRecord, displaced), kRecordObject = offsetof(LockRecord, object);
constexpr double kUnusual = 0.01, kEvenChance = 0.5;

}  // namespace

struct Lowering::Lock {
  Node* object;
  Node* record;
  Label finish;  // pushes or pops the record
  Label slow;
};

void Lowering::jump_if_bit(Condition condition, Node* word, uint64_t bit, double share, Label& to) {
  jump_if(condition, add(Op::kAnd, Type::kLong, word, number(static_cast<int64_t>(bit))), number(0), share, to);
}

void Lowering::swap_or_jump(const Place& place, Node* expected, Node* value, Label& failed) {
  Node* found = atomic(Op::kAtomicCompare, place, BasicType::kLong, Type::kLong, {expected, value});
  jump_if(Condition::kNe, found, expected, kSeldom, failed);
}

void Lowering::lower_monitor_enter(const Node& node) {
  comment("lock");
  Lock lock{node.in[0], read(in_thread(offsetof(Thread, lock_top)))};
  jump_if(Condition::kNotBelow, lock.record, read(in_thread(offsetof(Thread, lock_limit))), kSeldom, lock.slow);
  Node* mark = read({instance_of(lock.object), Geometry::kMarkOffset});
  const auto enter_thin = uses_fast_locks() ? &Lowering::enter_fast_lock : &Lowering::enter_stack_lock;
  Label locked, biased, inflated, done;
  jump_if_bit(Condition::kEq, mark, MarkWord::kUnlocked, kUnusual, locked);
  if (flags.UseBiasedLocking) {
    jump_if_bit(Condition::kNe, mark, MarkWord::kBiased & ~MarkWord::kUnlocked, kEvenChance, biased);
  }
  (this->*enter_thin)(lock, mark, false);
  if (flags.UseBiasedLocking) {
    bind(biased);
    enter_biased(lock, mark);
  }
  bind(locked);
  jump_if_bit(Condition::kNe, mark, MarkWord::kInflated, kEvenChance, inflated);
  (this->*enter_thin)(lock, mark, true);
  bind(inflated);
  enter_monitor(lock, mark);

  bind(lock.slow);
  call_runtime(node);
  jump(done);
  bind(lock.finish);
  write({lock.record, kRecordObject}, lock.object);
  write(in_thread(offsetof(Thread, lock_top)), address_at({lock.record, kRecordSize}));
  bind(done);
}

// But for its age, the mark must be the klass's prototype with this thread in it.
void Lowering::enter_biased(Lock& lock, Node* mark) {
  comment("biased to this thread?");
  Node* prototype = read({klass_of(lock.object), offsetof(Klass, prototype_header)});
  Node* difference = add(Op::kXor, Type::kLong, add(Op::kXor, Type::kLong, prototype, mark), thread_);
  jump_if_bit(Condition::kNe, difference, ~MarkWord::kAgeMask, kSeldom, lock.slow);
  write({lock.record, kRecordWord}, number(0));
  jump(lock.finish);
}

void Lowering::enter_stack_lock(Lock& lock, Node* mark, bool is_reentry) {
  if (is_reentry) {
    comment("a re-entry, if the mark points at one of this thread's records");
    jump_if(Condition::kBelow, mark, read(in_thread(offsetof(Thread, lock_base))), kSeldom, lock.slow);
    jump_if(Condition::kNotBelow, mark, lock.record, kSeldom, lock.slow);
  }
  write({lock.record, kRecordWord}, is_reentry ? number(0) : mark);
  if (!is_reentry) swap_or_jump({instance_of(lock.object), Geometry::kMarkOffset}, mark, lock.record, lock.slow);
  jump(lock.finish);
}

void Lowering::enter_fast_lock(Lock& lock, Node* mark, bool is_reentry) {
  const Place size = in_thread(offsetof(Thread, lock_stack_size));
  jump_if(Condition::kEq, read(size), number(kLockStackCapacity), kSeldom, lock.slow);
  if (is_reentry) {
    comment("a re-entry, if the object is on top of the lock stack");
    Node* top = read({lock.record, kRecordObject - kRecordSize}, BasicType::kLong, Type::kRef);
    jump_if(Condition::kNe, top, lock.object, kSeldom, lock.slow);
  } else {
    Node* locked = add(Op::kXor, Type::kLong, mark, number(MarkWord::kUnlocked));
    swap_or_jump({instance_of(lock.object), Geometry::kMarkOffset}, mark, locked, lock.slow);
  }
  write({lock.record, kRecordWord}, is_reentry ? number(0) : mark);
  increase(size, 1);
  jump(lock.finish);
}

void Lowering::enter_monitor(Lock& lock, Node* mark) {
  comment("an inflated lock");
  constexpr int64_t kTag = MarkWord::kInflated;
  Node* tagged = mark;
  if (uses_monitor_table()) {
    Node* cached = read(in_thread(offsetof(Thread, cached_monitor)));
    jump_if(Condition::kEq, cached, number(0), kSeldom, lock.slow);
    Node* its_object = read({cached, offsetof(Monitor, object)}, BasicType::kLong, Type::kRef);
    jump_if(Condition::kNe, its_object, lock.object, kSeldom, lock.slow);
    tagged = address_at({cached, kTag});
  }
  write({lock.record, kRecordWord}, tagged);
  const Place owner{tagged, int64_t{offsetof(Monitor, owner)} - kTag};
  Label again;
  jump_if(Condition::kEq, read(owner), thread_, kUnusual, again);
  swap_or_jump(owner, number(0), thread_, lock.slow);
  jump(lock.finish);
  bind(again);
  increase({tagged, int64_t{offsetof(Monitor, recursions)} - kTag}, 1);
  jump(lock.finish);
}

void Lowering::lower_monitor_exit(const Node& node) {
  comment("unlock");
  Lock lock{node.in[0], address_at({read(in_thread(offsetof(Thread, lock_top))), -kRecordSize})};
  Node* top = read({lock.record, kRecordObject}, BasicType::kLong, Type::kRef);
  jump_if(Condition::kNe, top, lock.object, kSeldom, lock.slow);
  jump_if(Condition::kEq, read({lock.record, kRecordObject - kRecordSize}), number(0), kSeldom, lock.slow);
  Node* word = read({lock.record, kRecordWord});
  Label inflated, done;
  if (!uses_fast_locks()) jump_if(Condition::kEq, word, number(0), kEvenChance, lock.finish);
  jump_if_bit(Condition::kNe, word, MarkWord::kInflated, kUnusual, inflated);
  if (uses_fast_locks()) {
    exit_fast_lock(lock, word);
  } else {
    swap_or_jump({instance_of(lock.object), Geometry::kMarkOffset}, lock.record, word, lock.slow);
  }
  jump(lock.finish);
  bind(inflated);
  exit_monitor(lock, word);

  bind(lock.slow);
  call_runtime(node);
  jump(done);
  bind(lock.finish);
  write(in_thread(offsetof(Thread, lock_top)), lock.record);
  bind(done);
}

void Lowering::exit_fast_lock(Lock& lock, Node* word) {
  Label unlocked;
  jump_if(Condition::kEq, word, number(0), kUnusual, unlocked);
  const Place mark{instance_of(lock.object), Geometry::kMarkOffset};
  Node* locked = add(Op::kAnd, Type::kLong, read(mark), number(static_cast<int64_t>(~MarkWord::kLockMask)));
  swap_or_jump(mark, locked, add(Op::kOr, Type::kLong, locked, number(MarkWord::kUnlocked)), lock.slow);
  bind(unlocked);
  increase(in_thread(offsetof(Thread, lock_stack_size)), -1);
}

void Lowering::exit_monitor(Lock& lock, Node* word) {
  comment("an inflated lock");
  const auto field = [&](size_t offset) { return Place{word, static_cast<int64_t>(offset - MarkWord::kInflated)}; };
  const Place owner = field(offsetof(Monitor, owner)), recursions = field(offsetof(Monitor, recursions));
  Label entered_again;
  jump_if(Condition::kNe, read(recursions), number(0), kUnusual, entered_again);
  atomic(Op::kAtomicSwap, owner, BasicType::kLong, Type::kLong, {number(0)});
  Node* queued = read(field(offsetof(Monitor, queued)), BasicType::kInt);
  jump_if(Condition::kEq, queued, graph_.int_constant(0), 1 - kUnusual, lock.finish);
  jump_if(Condition::kNe, read(field(offsetof(Monitor, successor))), number(0), kEvenChance, lock.finish);
  swap_or_jump(owner, number(0), thread_, lock.finish);
  jump(lock.slow);
  bind(entered_again);
  increase(recursions, -1);
  jump(lock.finish);
}

}  // namespace newvm::jit
