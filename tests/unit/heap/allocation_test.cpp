// Sizing, TLABs and the shared heap. The figures are HotSpot 17's for the same flags.
#include <fstream>
#include <thread>

#include "tests/support/support.h"
#include "tests/unit/heap/test_heap.h"
#include "vm/base/errors.h"

namespace newvm {
namespace {

using test::contains;

class Sizing : public TestHeap {
 protected:
  // Eden, a survivor space and the old space, in KB.
  std::array<size_t, 3> spaces(size_t initial, size_t max, size_t young) {
    set_sizes(initial * kMB, max * kMB, young * kMB);
    start();
    const heap::Layout layout = heap::layout();
    const heap::SpaceBounds eden = layout.eden, from = layout.from, old = layout.old;
    return {(eden.end - eden.bottom) / kKB, (from.end - from.bottom) / kKB, (old.end - old.bottom) / kKB};
  }

  std::string refusal() {
    try {
      start();
    } catch (const UsageError& error) {
      flags = {};
      return error.what();
    }
    return "accepted";
  }
};

TEST_F(Sizing, Spaces) {
  EXPECT_EQ(spaces(20, 20, 10), (std::array<size_t, 3>{8192, 1024, 10240}));
  EXPECT_EQ(heap::max_capacity(), 19 * kMB);
  EXPECT_EQ(spaces(64, 64, 0), (std::array<size_t, 3>{17472, 2176, 43712}));
  EXPECT_EQ(spaces(21, 21, 0), (std::array<size_t, 3>{6080, 704, 15040}));
  EXPECT_EQ(spaces(16, 256, 0), (std::array<size_t, 3>{4416, 512, 10944}));
}

TEST_F(Sizing, DefaultsFollowTheMachine) {
  flags = {};
  settle_heap_flags(16 * kGB);
  EXPECT_EQ(flags.InitialHeapSize, 256 * kMB);
  EXPECT_EQ(flags.MaxHeapSize, 4 * kGB);
  flags = {};
  settle_heap_flags(512 * kGB);
  EXPECT_TRUE(geometry.compressed_oops);
}

TEST_F(Sizing, ImpossibleFlagsAreRefusedByName) {
  set_sizes(64 * kMB, 32 * kMB, 0);
  EXPECT_TRUE(contains(refusal(), "-Xms is 64 MB, -Xmx 32 MB"));
  flags.MaxHeapSize = kKB;
  EXPECT_TRUE(contains(refusal(), "Too small maximum heap: -Xmx"));
  flags.MaxHeapSize = INT64_MAX;
  EXPECT_TRUE(contains(refusal(), "Too large maximum heap: -Xmx"));
  flags.NewSize = 64 * kKB;
  EXPECT_TRUE(contains(refusal(), "-Xmn"));
  flags.ObjectAlignmentInBytes = 24;
  EXPECT_TRUE(contains(refusal(), "ObjectAlignmentInBytes=24"));
  flags.TLABSize = 100;
  EXPECT_TRUE(contains(refusal(), "TLABSize=100"));
  flags.MaxTenuringThreshold = 16;
  EXPECT_TRUE(contains(refusal(), "MaxTenuringThreshold"));
}

TEST_F(Sizing, CompressedReferencesEndAt32GB) {
  for (const auto& [megabytes, alignment, compressed] :
       {std::tuple{32766, 8, true}, {32767, 8, false}, {32767, 16, true}}) {
    flags = {};
    flags.ObjectAlignmentInBytes = alignment;
    set_sizes(8 * kMB, megabytes * kMB, 0);
    start();
    EXPECT_EQ(geometry.compressed_oops, compressed);
    EXPECT_EQ(geometry.compressed_klass, compressed);
    Object* last_object = Object::at(generations->memory.end() - alignment);
    EXPECT_EQ(geometry.decode(geometry.encode(last_object)) == last_object, compressed);
  }
}

TEST_F(Sizing, TheCheapestEncodingIsChosen) {
  spaces(8, 31 * 1024, 0);
  EXPECT_NE(geometry.oop_base, 0U);
  EXPECT_EQ(geometry.oop_shift, 3);
  if (!Reservation::at(3 * kGB, kMB)) GTEST_SKIP() << "a sanitizer has the low addresses";
  spaces(8, 4 * 1024, 0);
  EXPECT_EQ(geometry.oop_base, 0U);
  EXPECT_EQ(geometry.oop_shift, 3);
  spaces(20, 20, 10);
  EXPECT_EQ(geometry.oop_shift, 0);
  EXPECT_EQ(heap::layout().eden.bottom, 0xfec00000);
}

TEST_F(Sizing, ALargeHeapIsReservedAndNotTouched) {
  const auto resident = [] {
    size_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages >> pages;
    return pages * kPageSize;
  };
  const size_t before = resident();
  spaces(512, 100 * 1024, 0);
  hold(make_node());
  collect_young();
  collect_full();
  EXPECT_GT(before, 0U);
  EXPECT_LT(resident(), before + 16 * kMB);
}

using Tlabs = TestHeap;

TEST_F(Tlabs, TheFirstIsAFiftiethOfEdenPlusTheObject) {
  start();
  make_bytes(24);
  EXPECT_EQ(tlab.desired_size, 20971 * kWordSize);
  EXPECT_EQ(tlab.refill_waste_limit, 2616U);
  EXPECT_EQ(heap::used(), tlab.desired_size + 24);
  EXPECT_EQ(last<Hex>(EventKind::kTlabRefill, "end").bits, heap::layout().eden.top - 16);
}

TEST_F(Tlabs, OneWithRoomIsKeptUntilTheLimitOvertakesIt) {
  start();
  make_bytes(24);
  make_bytes(tlab.free() - 2664);
  const Address first = tlab.start;
  for (const size_t limit : {2648, 2680}) {
    const Address top = heap::layout().eden.top;
    EXPECT_EQ(make_bytes(4000)->address(), top);
    EXPECT_EQ(last<Hex>(EventKind::kEdenCas, "new_top").bits, top + 4000);
    EXPECT_EQ(tlab.refill_waste_limit, limit);
  }
  const Object* filler = Object::at(tlab.top);
  const Object* object = make_bytes(4000);
  EXPECT_EQ(object->address(), tlab.start);
  EXPECT_NE(tlab.start, first);
  EXPECT_EQ(filler->klass()->name, "[I");
  EXPECT_EQ(size_of(filler), 2680U);
  EXPECT_EQ(last<int64_t>(EventKind::kTlabRefill, "wasted"), 2680);
  heap::at_exit();
  EXPECT_EQ(statistics.eden_cas, 2U);
  EXPECT_EQ(statistics.tlab_refills, 2U);
  EXPECT_EQ(heap::allocated_bytes(), 24 + (20971 * kWordSize - 16 - 2664) + 3 * 4000);
}

TEST_F(Tlabs, SizeFollowsTheThreadsShareOfEden) {
  for (const bool resize : {true, false}) {
    flags.ResizeTLAB = resize;
    start();
    Tlab busy;
    heap::attach(busy, 0, 2);
    make_node();
    for (int i = 0; i < 6; ++i) ASSERT_NE(heap::allocate_in_eden(busy, kMB).address, 0U);
    collect_young();
    // The second sample counts for half, and it is 0: the one TLAB that this thread took had not been retired.
    EXPECT_EQ(tlab.desired_size / kWordSize, resize ? 10485U : 20971U);
    heap::detach(busy);
  }
}

TEST_F(Tlabs, ZeroTlabClearsTheWholeBuffer) {
  flags.ZeroTLAB = true;
  start();
  make_node(7);
  make_node(7);
  collect_young();
  make_node();
  EXPECT_EQ(Object::at(tlab.top)->field<int64_t>(kId), 0);
}

TEST_F(Tlabs, ThreadsThatRaceForEdenNeverShareAByte) {
  flags.UseTLAB = false;
  start();
  std::array<std::vector<Address>, 4> taken;
  std::vector<std::thread> threads;
  threads.reserve(taken.size());
  for (std::vector<Address>& addresses : taken) {
    threads.emplace_back([&addresses] {
      Tlab own;
      while (const Address address = heap::allocate_in_eden(own, 64).address) addresses.push_back(address);
    });
  }
  for (std::thread& thread : threads) thread.join();
  std::vector<int> owners(8 * kMB / 64);
  for (const std::vector<Address>& addresses : taken) {
    for (const Address address : addresses) ++owners.at((address - heap::layout().eden.bottom) / 64);
  }
  EXPECT_EQ(std::ranges::count(owners, 1), std::ssize(owners));
}

using SharedHeap = TestHeap;

TEST_F(SharedHeap, ATlabBypassesThePretenureThreshold) {
  flags.PretenureSizeThreshold = 1000;
  start();
  EXPECT_EQ(space_of(make_bytes(4 * kMB)), "old");
  EXPECT_EQ(space_of(make_bytes(2000)), "eden");
  EXPECT_EQ(space_of(make_bytes(100000)), "eden");
  EXPECT_EQ(space_of(make_bytes(1000000)), "old");
  EXPECT_TRUE(contains(last<std::string>(EventKind::kOld, "reason"), "PretenureSizeThreshold of 1000 bytes"));
  flags.UseTLAB = false;
  start();
  EXPECT_EQ(space_of(make_bytes(992)), "eden");
  EXPECT_EQ(space_of(make_bytes(1000)), "old");
}

TEST_F(SharedHeap, OnlyWhatExceedsEdensCapacitySkipsTheYoungCollection) {
  start();
  make_bytes(5 * kMB);
  EXPECT_EQ(space_of(make_bytes(9 * kMB)), "old");
  EXPECT_EQ(statistics.young_collections, 0U);
  EXPECT_EQ(space_of(make_bytes(5 * kMB)), "eden");
  EXPECT_EQ(statistics.young_collections, 1U);
}

TEST_F(SharedHeap, GrowsToItsMaximumThenRefusesAndRecovers) {
  set_sizes(8 * kMB, 48 * kMB, 0);
  start();
  const size_t initial = heap::capacity();
  while (hold(make_bytes(100 * kKB)) != nullptr) continue;
  EXPECT_EQ(heap::capacity(), heap::max_capacity());
  EXPECT_GT(heap::used(), heap::max_capacity() - 300 * kKB);
  roots.clear();
  EXPECT_NE(make_bytes(kMB), nullptr);
  for (int i = 0; i < 5; ++i) collect_full();
  EXPECT_LT(heap::capacity(), initial + kMB);
}

TEST_F(SharedHeap, LongestArray) {
  start();
  EXPECT_EQ(heap::max_array_length(), INT32_MAX - 2);
  flags.ObjectAlignmentInBytes = 16;
  start();
  EXPECT_EQ(heap::max_array_length(), INT32_MAX - 3);
}

}  // namespace
}  // namespace newvm
