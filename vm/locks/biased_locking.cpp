#include "vm/locks/biased_locking.h"

#include <system_error>
#include <thread>

#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/classes/classes.h"
#include "vm/locks/lock_report.h"
#include "vm/threads/lock_hooks.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm {
namespace {

std::atomic<bool> biasing_started{false};
std::atomic<int64_t> biasing_starts_millis{0};  // 0 until main starts

int64_t now_millis() { return Deadline::clock::now().time_since_epoch() / std::chrono::milliseconds(1); }

MarkWord unbiased(MarkWord mark) { return MarkWord::prototype().with_age(mark.age()); }

// An expired bias binds nobody, and no thread holds such a lock: each bulk operation sees to the held ones.
bool has_expired(MarkWord mark, MarkWord prototype) {
  return !prototype.has_bias_pattern() || mark.epoch() != prototype.epoch();
}

Message expiry_cause(const Klass& klass) {
  return Message(klass.prototype_header.load().has_bias_pattern() ? "locks:epoch-expired" : "locks:class-unbiasable");
}

// Null for a thread that has ended, or for none. The owner is the calling thread, or the world is stopped.
const Thread* living_owner(MarkWord mark) {
  if (mark.biased_thread() == Thread::current().address()) return &Thread::current();
  const Thread* owner = nullptr;
  threads::for_each([&](Thread& thread) {
    if (thread.address() == mark.biased_thread()) owner = &thread;
  });
  return owner;
}

// Makes the mark what it would be had there been no bias: a stack lock if the owner holds the lock, else unlocked.
void revoke_one(Object* object, const Message& reason) {
  const MarkWord mark = object->mark();
  if (!mark.has_bias_pattern()) return;
  MarkWord revoked = unbiased(mark);
  if (const Thread* owner = living_owner(mark)) {
    for (LockRecord& record : owner->lock_records()) {
      if (record.object != object) continue;
      const bool oldest = revoked.is_neutral();
      record.displaced = oldest ? revoked : MarkWord{0};
      if (oldest) revoked = {reinterpret_cast<Address>(&record)};
    }
  }
  change_mark(object, mark, revoked, [&] {
    return mark.biased_thread() == 0
               ? Message("locks:revoked-biasable", {{"reason", reason}})
               : Message("locks:revoked-biased", {{"owner", bias_owner(mark)}, {"reason", reason}});
  });
}

// While the world is stopped.
void for_each_held_bias(const Klass& klass, FunctionRef<void(Object*)> visit) {
  threads::for_each([&](Thread& thread) {
    for (const LockRecord& record : thread.lock_records()) {
      Object* object = record.object;
      if (object != nullptr && object->klass() == &klass && object->mark().has_bias_pattern()) visit(object);
    }
  });
}

// A new epoch expires every bias of the class at once, without finding the objects: the next thread to lock one takes
// it by compare-and-swap. This suits objects that one thread makes and hands to another.
void bulk_rebias(Klass& klass) {
  const MarkWord prototype = klass.prototype_header;
  if (!prototype.has_bias_pattern()) return;
  const MarkWord renewed = prototype.with_epoch(prototype.epoch() + 1);
  klass.prototype_header = renewed;
  for_each_held_bias(klass, [&](Object* object) {
    const MarkWord mark = object->mark();
    if (mark.epoch() == renewed.epoch()) return;
    change_mark(object, mark, mark.with_epoch(renewed.epoch()), "locks:new-epoch");
  });
}

void bulk_revoke(Klass& klass) {
  klass.prototype_header = MarkWord::prototype();
  for_each_held_bias(klass, [](Object* object) { revoke_one(object, Message("locks:held-in-bulk-revocation")); });
}

// The class's count with this revocation in it. It stops just past the last threshold.
int count_revocation(Klass& klass) {
  const int count = klass.revocations;
  if (count > flags.BiasedLockingBulkRevokeThreshold) return count;
  if (count >= flags.BiasedLockingBulkRebiasThreshold && count < flags.BiasedLockingBulkRevokeThreshold &&
      klass.last_bulk_millis != 0 && now_millis() - klass.last_bulk_millis >= flags.BiasedLockingDecayTime) {
    klass.revocations = 0;
  }
  return ++klass.revocations;
}

// For a bias to some thread, in the current epoch.
void revoke_valid_bias(Thread& thread, Handle object, const Message& reason, bool to_lock) {
  Klass& klass = *object->klass();
  const int count = count_revocation(klass);
  const bool revokes_class = count == flags.BiasedLockingBulkRevokeThreshold;
  if (!revokes_class && count != flags.BiasedLockingBulkRebiasThreshold) {
    if (object->mark().biased_thread() == thread.address()) return revoke_one(object.get(), reason);
    return stop_the_world(thread, [&] { revoke_one(object.get(), reason); });
  }

  stop_the_world(thread, [&] {
    klass.last_bulk_millis = now_millis();
    const Message why(revokes_class ? "locks:sets-off-bulk-revocation" : "locks:sets-off-bulk-rebias",
                      {{"reason", reason}, {"number", count}});
    if (revokes_class) {
      revoke_one(object.get(), why);
      return bulk_revoke(klass);
    }
    bulk_rebias(klass);
    // 8 lets the requester have the object that tipped the count, unless it is held; 17 revokes that one too.
    const MarkWord mark = object->mark();
    const MarkWord prototype = klass.prototype_header;
    if (to_lock && hotspot.rebiases_at_revocation && mark.has_bias_pattern() && prototype.has_bias_pattern() &&
        has_expired(mark, prototype)) {
      change_mark(object.get(), mark, prototype.with_thread(thread.address()).with_age(mark.age()), [&] {
        return Message("locks:rebiased", {{"reason", why}});
      });
    } else {
      revoke_one(object.get(), why);
    }
  });
}

// Objects that exist keep their marks, and so are never biased.
void make_classes_biasable(Thread& thread) {
  stop_the_world(thread, [] {
    biasing_started = true;
    for_each_klass([](Klass& klass) {
      if (!klass.is_array()) klass.prototype_header = MarkWord::biased_prototype();
    });
  });
}

// 17 without a delay does not wait for the end of start-up.
bool biases_from_birth() {
  return flags.UseBiasedLocking && !hotspot.biased_by_default && flags.BiasedLockingStartupDelay == 0;
}

}  // namespace

bool biased_locking::acquire(Thread& thread, Handle object) {
  const MarkWord mark = object->mark();
  if (!mark.has_bias_pattern()) return false;
  const Klass& klass = *object->klass();
  const MarkWord prototype = klass.prototype_header;
  const MarkWord mine = prototype.with_thread(thread.address());

  // The first two build the new mark from the prototype and so lose the age, as HotSpot's x86 code does.
  if (!prototype.has_bias_pattern()) {
    change_mark(object.get(), mark, prototype, "locks:revoked-unbiasable");
    return false;
  }
  if (has_expired(mark, prototype)) {
    const auto cause = [&] { return Message("locks:rebiased", {{"reason", expiry_cause(klass)}}); };
    return change_mark(object.get(), mark, mine, cause, LockAction::kLock);
  }
  if (mark.biased_thread() == thread.address()) {
    report_unwritten(object.get(), LockAction::kLock, "locks:bias-is-mine");
    return true;
  }
  if (mark.biased_thread() == 0) {
    return change_mark(object.get(), mark, mine.with_age(mark.age()), "locks:biased", LockAction::kLock);
  }
  revoke_valid_bias(thread, object, Message("locks:wanted-by", {{"thread", thread.name()}}), true);
  return false;
}

void biased_locking::revoke(Thread& thread, Handle object, std::string_view reason) {
  for (MarkWord mark = object->mark(); mark.has_bias_pattern(); mark = object->mark()) {
    const Klass& klass = *object->klass();
    const bool expired = has_expired(mark, klass.prototype_header);
    if (!expired && mark.biased_thread() != 0) {
      revoke_valid_bias(thread, object, Message(reason), false);
      continue;
    }
    change_mark(object.get(), mark, unbiased(mark), [&] {
      return expired ? Message("locks:revoked-expired", {{"expiry", expiry_cause(klass)}, {"reason", Message(reason)}})
                     : Message("locks:revoked-biasable", {{"reason", Message(reason)}});
    });
  }
}

// Start-up revokes many biases, each at the cost of a safepoint, so HotSpot 8 waits four seconds.
void biased_locking::start(Thread& thread) {
  if (!flags.UseBiasedLocking || biases_from_birth()) return;
  if (flags.BiasedLockingStartupDelay == 0) return make_classes_biasable(thread);
  biasing_starts_millis = now_millis() + flags.BiasedLockingStartupDelay;
  const auto timer = [] {
    std::this_thread::sleep_for(std::chrono::milliseconds(flags.BiasedLockingStartupDelay));
    try {
      threads::run_attached([](Thread& attached) { make_classes_biasable(attached); });
    } catch (const UsageError&) {
      // The program has used up the system's threads. Locking works as well without biases.
    }
  };
  try {
    std::thread(timer).detach();
  } catch (const std::system_error& error) {
    throw UsageError("locks:timer-refused", {{"error", error.what()}});
  }
}

MarkWord synchronizer::initial_prototype_header() {
  return biasing_started || biases_from_birth() ? MarkWord::biased_prototype() : MarkWord::prototype();
}

int64_t synchronizer::biasing_delay_left() {
  if (biasing_started || biasing_starts_millis == 0) return 0;
  return std::max<int64_t>(biasing_starts_millis - now_millis(), 1);
}

}  // namespace newvm
