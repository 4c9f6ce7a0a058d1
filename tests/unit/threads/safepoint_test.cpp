// Safepoints, and threads that share eden. Much of what these show is that ThreadSanitizer has nothing to say.
#include <array>
#include <stdexcept>

#include "tests/unit/threads/small_vm.h"
#include "vm/base/statistics.h"
#include "vm/heap/heap.h"

namespace newvm::test {
namespace {

using Safepoint = SmallVm;

TEST_F(Safepoint, NoThreadIsBetweenPollsWhileTheWorldIsStopped) {
  constexpr int kThreads = 4;
  std::array<std::pair<int, int>, kThreads> halves{};
  int stops = 0;
  on_threads(kThreads, [&](Thread& thread, int number) {
    for (int round = 1; round <= 2000; ++round) {
      ++halves[number].first;
      ++halves[number].second;
      if (round % 40 == 0) {
        stop_the_world(thread, [&] {
          ++stops;
          for (const auto& [first, second] : halves) EXPECT_EQ(first, second);
        });
      } else if (round % 3 == 0) {
        const Blocked blocked(thread);
      } else if (thread.slot_limit == 0) {
        poll_safepoint(thread);
      }
    }
  });
  EXPECT_EQ(stops, kThreads * 50);
}

TEST_F(Safepoint, RequestSurvivesAChangeOfLimits) {
  std::atomic<bool> running = false;
  on_threads(2, [&](Thread& thread, int number) {
    if (number == 0) {
      await(thread, [&] { return running.load(); });
      return stop_the_world(thread, [] {});
    }
    running = true;
    while (thread.native_limit != ~Address{0}) continue;
    set_stack_limits(thread, 100, 200);
    EXPECT_EQ(thread.slot_limit, 0U);
    EXPECT_EQ(thread.native_limit, ~Address{0});
    poll_safepoint(thread);
    EXPECT_EQ(thread.slot_limit, 100U);
    EXPECT_EQ(thread.native_limit, 200U);
  });
}

TEST_F(Safepoint, NestsAndEndsWhenItsOperationThrows) {
  on_thread([](Thread& thread) {
    const auto failing = [&] { stop_the_world(thread, [] { throw std::runtime_error("inner"); }); };
    EXPECT_THROW(stop_the_world(thread, failing), std::runtime_error);
    int seen = 0;
    on_thread([&](Thread& other) { stop_the_world(other, [&] { threads::for_each([&](Thread&) { ++seen; }); }); });
    EXPECT_EQ(seen, 2);
  });
}

TEST_F(Safepoint, EndlessStoppingStarvesNobody) {
  std::atomic<bool> done = false;
  int started = 0;
  on_threads(2, [&](Thread& thread, int number) {
    if (number == 0) {
      while (!done) stop_the_world(thread, [] {});
      return;
    }
    for (int round = 0; round < 10; ++round) on_thread([&](Thread&) { ++started; });
    done = true;
  });
  EXPECT_EQ(started, 10);
}

TEST(Parking, PermitsAreKeptButDoNotAddUp) {
  Parker parker;
  parker.unpark();
  parker.unpark();
  parker.park();
  EXPECT_FALSE(parker.try_take_permit());
  const Deadline deadline = deadline_after_millis(2);
  parker.park(deadline);
  EXPECT_TRUE(has_passed(deadline));
  EXPECT_EQ(deadline_after_millis(INT64_MAX), kForever);
  EXPECT_EQ(deadline_after_nanos(INT64_MAX), kForever);
}

class SharedEden : public SmallVm {
 protected:
  // Each thread stamps its objects and keeps the last hundred. Were any memory given out twice, a stamp would change.
  void allocate_on_four_threads() {
    const uint64_t collections = statistics.young_collections;
    on_threads(4, [&](Thread& thread, int number) {
      for (int64_t batch = 0; batch < 300; ++batch) keep(thread, (int64_t{number} << 32) + batch * 100, 100);
    });
    EXPECT_GT(statistics.young_collections, collections);
  }

 private:
  void keep(Thread& thread, int64_t stamp, int count) {
    const Local object(thread, make(thread));
    EXPECT_EQ(value(object), 0);
    value(object) = stamp;
    poll_safepoint(thread);
    if (count > 1) keep(thread, stamp + 1, count - 1);
    EXPECT_EQ(value(object), stamp);
  }
};

TEST_F(SharedEden, TlabsDoNotOverlap) {
  const uint64_t refills = statistics.tlab_refills;
  allocate_on_four_threads();
  EXPECT_GE(statistics.tlab_refills, refills + 4);
}

TEST_F(SharedEden, ObjectsTakenByCompareAndSwapDoNotOverlap) {
  flags.UseTLAB = false;
  const uint64_t before = statistics.eden_cas;
  allocate_on_four_threads();
  EXPECT_GE(statistics.eden_cas, before + 100'000);
}

}  // namespace
}  // namespace newvm::test
