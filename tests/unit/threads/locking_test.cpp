// Each state of the mark word, and the ways between them.
#include <optional>
#include <random>

#include "tests/unit/threads/small_vm.h"
#include "vm/heap/heap.h"
#include "vm/heap/traced_objects.h"
#include "vm/locks/monitor.h"

namespace newvm::test {
namespace {

using synchronizer::identity_hash;

void safepoint(Thread& thread) {
  stop_the_world(thread, [] {});
}

// As a letter, the state of the lock while a new thread holds it: biased, thin or fat.
char lock_on_new_thread(Handle object) {
  char state = 0;
  on_thread([&](Thread& thread) {
    const Synchronized locked(thread, object);
    state = object->mark().has_bias_pattern() ? 'b' : object->mark().is_stack_locked() ? 't' : 'f';
  });
  return state;
}

using StackLock = SmallVm;

TEST_F(StackLock, OnlyTheOutermostRecordHoldsTheMark) {
  on_thread([&](Thread& thread) {
    const Local object(thread, make(thread));
    const MarkWord hashed = MarkWord::prototype().with_hash(identity_hash(thread, object));
    {
      const Synchronized outer(thread, object);
      const Synchronized inner(thread, object);
      EXPECT_EQ(object->mark().displaced(), &thread.lock_base[0].displaced);
      EXPECT_EQ(thread.lock_base[0].displaced, hashed);
      EXPECT_EQ(thread.lock_base[1].displaced.bits, 0U);
      EXPECT_EQ(identity_hash(thread, object), hashed.hash());
      synchronizer::notify(thread, object, true);
      EXPECT_TRUE(object->mark().is_stack_locked());
    }
    EXPECT_EQ(object->mark(), hashed);
    EXPECT_FALSE(synchronizer::try_exit(thread, object.get()));
    EXPECT_FALSE(synchronizer::exit(thread, object.get()));
    EXPECT_THROW(synchronizer::wait(thread, object, 0), JavaException);
    EXPECT_EQ(thrown, "java/lang/IllegalMonitorStateException");
  });
}

TEST_F(StackLock, TooManyLockRecordsAreAStackOverflow) {
  on_thread([&](Thread& thread) {
    const Local object(thread, make(thread));
    while (synchronizer::try_enter(thread, object.get())) continue;
    EXPECT_GT(thread.lock_records().size(), flags.ThreadStackSize / sizeof(Slot));
    EXPECT_THROW(synchronizer::enter(thread, object), JavaException);
    EXPECT_EQ(thrown, "java/lang/StackOverflowError");
    EXPECT_EQ(thread.lock_top, thread.lock_limit);
  });
}

// Each test runs with biases and stack locks, and again with HotSpot 25's fast locks.
class EitherLocking : public SmallVm, public testing::WithParamInterface<LockingMode> {
 protected:
  EitherLocking() {
    if (GetParam() == LockingMode::kStack) {
      make_biasable();
    } else {
      hotspot = kProfiles[2];
      hotspot.deflates_at_every_safepoint = true;
    }
  }
};
const auto kModes = testing::Values(LockingMode::kStack, LockingMode::kLightweight);

using AnyOrder = EitherLocking;
INSTANTIATE_TEST_SUITE_P(Locking, AnyOrder, kModes);

TEST_P(AnyOrder, LocksInAnyStateMayBeLeftInAnyOrder) {
  flags.BiasedLockingBulkRevokeThreshold = INT32_MAX;
  on_thread([&](Thread& thread) {
    std::mt19937 random(4);  // NOLINT(cert-msc51-cpp): a failure must be repeatable
    for (int round = 0; round < 300; ++round) {
      const Local first(thread, make(thread));
      const Local second(thread, make(thread));
      const std::array<Handle, 2> objects{first, second};
      std::array<int, 2> depths{};
      for (int step = 0; step < 30 || depths[0] + depths[1] > 0; ++step) {
        const size_t which = random() % 2;
        const Handle object = objects[which];
        const auto action = step < 30 ? random() % 20 : 0;
        if (action < 9) {
          const bool left = synchronizer::try_exit(thread, object.get()) || synchronizer::exit(thread, object.get());
          ASSERT_EQ(left, depths[which] > 0);
          depths[which] -= static_cast<int>(left);
        } else if (action < 18) {
          if (!synchronizer::try_enter(thread, object.get())) synchronizer::enter(thread, object);
          ++depths[which];
        } else if (action == 18) {
          ASSERT_EQ(synchronizer::holds_lock(thread, object), depths[which] > 0);
        } else {
          identity_hash(thread, object);
        }
      }
      ASSERT_EQ(thread.lock_top, thread.lock_base);
      ASSERT_EQ(thread.lock_stack_size, 0);
      safepoint(thread);
      for (const Handle object : objects) ASSERT_EQ(object->mark().tag(), MarkWord::kUnlocked);
    }
  });
}

using Locking = SmallVm;

TEST_F(Locking, LockedAndHashedObjectsSurviveBeingMoved) {
  make_biasable();
  on_thread([&](Thread& thread) {
    const Local biased(thread, make(thread));
    const Local thin(thread, make(thread));
    const Local fat(thread, make(thread));
    const int32_t thin_hash = identity_hash(thread, thin);
    int32_t fat_hash = 0;
    {
      const Synchronized first(thread, biased);
      const Synchronized second(thread, thin);
      const Synchronized third(thread, fat);
      fat_hash = identity_hash(thread, fat);
      for (const auto kind : {heap::Collection::kYoung, heap::Collection::kFull}) {
        const Object* before = fat.get();
        heap::collect(kind, "test");
        EXPECT_NE(fat.get(), before);
        EXPECT_EQ(biased->mark().biased_thread(), thread.address());
        EXPECT_TRUE(thin->mark().is_stack_locked());
        EXPECT_TRUE(fat->mark().is_inflated());
      }
    }
    safepoint(thread);
    EXPECT_EQ(thin->mark(), MarkWord::prototype().with_hash(thin_hash).with_age(1));
    EXPECT_EQ(fat->mark(), MarkWord::prototype().with_hash(fat_hash).with_age(1));
  });
}

class MarkChanges : public EventSink {
 public:
  void on_event(const Event& event) override {
    if (event.kind() != EventKind::kMarkChange) return;
    changes.emplace_back(std::get<Hex>(*event.find("from")).bits, std::get<Hex>(*event.find("to")).bits);
  }
  std::vector<std::pair<uint64_t, uint64_t>> changes;
};

class Contention : public EitherLocking {
 protected:
  // Four threads go through the objects together, counting in each under its lock.
  void count_in(const std::vector<Handle>& objects, int rounds, bool collect) {
    std::vector<std::atomic<int32_t>> hashes(objects.size());
    on_threads(4, [&](Thread& thread, int number) {
      std::mt19937 random(number);
      for (size_t step = 0; step < objects.size() * rounds; ++step) {
        const Handle object = objects[step / rounds];
        const auto action = random() % 200;
        std::optional<Synchronized> outer;
        if (action % 2 == 0) outer.emplace(thread, object);
        if (action < 4) {
          const int32_t hash = identity_hash(thread, object);
          const int32_t before = hashes[step / rounds].exchange(hash);
          EXPECT_TRUE(before == 0 || before == hash);
        }
        if (action == 4 && collect) heap::collect(heap::Collection::kYoung, "test");
        if (action == 5) safepoint(thread);
        const Synchronized locked(thread, object);
        ++value(object);
        poll_safepoint(thread);
      }
    });
    for (const Handle object : objects) EXPECT_EQ(value(object), 4 * rounds);
  }
};

INSTANTIATE_TEST_SUITE_P(Locking, Contention, kModes);

TEST_P(Contention, EveryStateExcludes) {
  std::vector<Handle> objects;
  while (objects.size() < 60) objects.push_back(make_shared());
  count_in(objects, 100, true);
}

TEST_P(Contention, EventsFormOneChainOfWrites) {
  const Handle object = make_shared();
  uint64_t mark = object->mark().bits;
  MarkChanges sink;
  events::sink = &sink;
  traced_objects::add(object.get(), 1);
  count_in({object}, 3000, false);
  for (const auto& [from, to] : sink.changes) ASSERT_EQ(from, std::exchange(mark, to));
  EXPECT_EQ(mark, object->mark().bits);
}

using Turns = EitherLocking;
INSTANTIATE_TEST_SUITE_P(Monitors, Turns, kModes);

TEST_P(Turns, ThreadsTakeTurnsByWaitAndNotify) {
  const Handle turn = make_shared();
  on_threads(3, [&](Thread& thread, int number) {
    for (int round = 0; round < 200; ++round) {
      const Synchronized outer(thread, turn);
      const Synchronized inner(thread, turn);
      while (value(turn) % 3 != number) synchronizer::wait(thread, turn, number);
      if (++value(turn) % 50 == 0) heap::collect(heap::Collection::kYoung, "test");
      synchronizer::notify(thread, turn, true);
    }
  });
  EXPECT_EQ(value(turn), 600);
}

using Monitors = SmallVm;

TEST_F(Monitors, HotSpot8DeflatesAtTheFirstSafepointAndHotSpot17DoesNot) {
  on_thread([&](Thread& thread) {
    const Local object(thread, make(thread));
    {
      const Synchronized locked(thread, object);
      synchronizer::wait(thread, object, 1);
      safepoint(thread);
    }
    hotspot = kProfiles[1];
    safepoint(thread);
    EXPECT_TRUE(object->mark().is_inflated());
    hotspot = kProfiles[0];
    safepoint(thread);
    EXPECT_EQ(object->mark(), MarkWord::prototype());
  });
}

TEST(Spinning, AdaptsToHowItHasFared) {
  AdaptiveSpin spin;
  spin.succeeded();
  EXPECT_EQ(spin.rounds(), 5000);
  spin.ran_out();
  EXPECT_EQ(spin.rounds(), 4800);
  for (int failure = 0; failure < 30; ++failure) spin.ran_out();
  EXPECT_EQ(spin.rounds(), 0);
  spin.succeeded();
  EXPECT_EQ(spin.rounds(), 1100);
}

class Bias : public SmallVm {
 protected:
  Bias() {
    make_biasable();
    flags.BiasedLockingBulkRebiasThreshold = 3;
    flags.BiasedLockingBulkRevokeThreshold = 5;
    while (objects.size() < 6) objects.push_back(make_shared());
  }
  [[nodiscard]] std::string lock_all() const {
    std::string states;
    for (const Handle object : objects) states += lock_on_new_thread(object);
    return states;
  }
  std::vector<Handle> objects;
};

TEST_F(Bias, RevokingAHeldBiasMakesItTheOwnersStackLock) {
  on_thread([&](Thread& thread) {
    const Synchronized outer(thread, objects[0]);
    const Synchronized inner(thread, objects[0]);
    EXPECT_EQ(objects[0]->mark(), MarkWord::biased_prototype().with_thread(thread.address()));
    on_thread([&](Thread& other) { EXPECT_FALSE(synchronizer::holds_lock(other, objects[0])); });
    EXPECT_EQ(objects[0]->mark().displaced(), &thread.lock_base[0].displaced);
    EXPECT_EQ(thread.lock_base[1].displaced.bits, 0U);
  });
  EXPECT_EQ(objects[0]->mark(), MarkWord::prototype());
}

TEST_F(Bias, HotSpot8RebiasesTheObjectThatTipsTheCount) {
  EXPECT_EQ(lock_all(), "bbbbbb");
  EXPECT_EQ(lock_all(), "ttbbbb");
  EXPECT_EQ(klass->prototype_header.load().epoch(), 1);
  EXPECT_EQ(lock_all(), "tttttt");
  EXPECT_EQ(klass->prototype_header.load(), MarkWord::prototype());
}

TEST_F(Bias, HotSpot17RevokesIt) {
  hotspot = kProfiles[1];
  EXPECT_EQ(lock_all(), "bbbbbb");
  EXPECT_EQ(lock_all(), "tttbbb");
}

TEST_F(Bias, AHeldBiasGetsTheNewEpochAndIsRevokedWithItsClass) {
  on_thread([&](Thread& thread) {
    const Local held(thread, make(thread));
    const Synchronized locked(thread, held);
    EXPECT_EQ(lock_all(), "bbbbbb");
    EXPECT_EQ(lock_all(), "ttbbbb");
    EXPECT_EQ(held->mark(), MarkWord::biased_prototype().with_thread(thread.address()).with_epoch(1));
    EXPECT_EQ(lock_all(), "tttttt");
    EXPECT_TRUE(held->mark().is_stack_locked());
  });
}

TEST_F(Bias, OldRevocationsAreForgotten) {
  EXPECT_EQ(lock_all(), "bbbbbb");
  EXPECT_EQ(lock_all(), "ttbbbb");
  klass->last_bulk_millis -= flags.BiasedLockingDecayTime;
  EXPECT_EQ(lock_all(), "ttttbb");
  EXPECT_EQ(klass->prototype_header.load(), MarkWord::biased_prototype().with_epoch(2));
}

TEST_F(Bias, HashingABiasableObjectIsNotCounted) {
  on_thread([&](Thread& thread) {
    for (const Handle object : objects) {
      const int32_t hash = identity_hash(thread, object);
      EXPECT_EQ(object->mark(), MarkWord::prototype().with_hash(hash));
    }
  });
  EXPECT_EQ(klass->revocations, 0);
}

}  // namespace
}  // namespace newvm::test
