// The collectors' rules, one at a time.
#include "tests/support/support.h"
#include "tests/unit/heap/test_heap.h"
#include "vm/heap/traced_objects.h"

namespace newvm {
namespace {

using test::contains;

class Collections : public TestHeap {
 protected:
  Object*& hold_traced(Object* object) {
    traced_objects::add(object, std::ssize(roots) + 1);
    return hold(object);
  }
  std::string last_move() { return last<std::string>(EventKind::kMove, "cause"); }
  static Object* referent_of(const Object* reference) { return reference->reference_at(collector_offsets.referent); }
};

using Ageing = Collections;

TEST_F(Ageing, FifteenCopiesThenPromotion) {
  start();
  Object*& node = hold_traced(make_node(42));
  for (int age = 1; age <= 15; ++age) {
    collect_young();
    ASSERT_EQ(node->mark().age(), age);
    ASSERT_EQ(space_of(node), "survivor");
  }
  collect_young();
  EXPECT_EQ(space_of(node), "old");
  EXPECT_EQ(node->field<int64_t>(kId), 42);
  EXPECT_EQ(last_move(), "age 15 reached the threshold 15, which is MaxTenuringThreshold");
  EXPECT_EQ(traced_objects::find(1), node);
  EXPECT_EQ(traced_objects::creation_of(node), 1);
}

TEST_F(Ageing, SixteenMeansNever) {
  hotspot = kProfiles[1];
  flags.MaxTenuringThreshold = 16;
  start();
  Object*& node = hold(make_node());
  for (int i = 0; i < 20; ++i) collect_young();
  EXPECT_EQ(space_of(node), "survivor");
  EXPECT_EQ(node->mark().age(), 15);
}

TEST_F(Ageing, TheRunningTotalLowersTheNextThreshold) {
  start();
  for (int i = 0; i < 4; ++i) {
    hold_traced(make_bytes(150000));
    collect_young();
    EXPECT_EQ(generations->young.tenuring_threshold(), i < 3 ? 15 : 4);
  }
  collect_young();
  EXPECT_EQ(space_of(roots[0]), "old");
  EXPECT_EQ(space_of(roots[1]), "survivor");
  EXPECT_EQ(std::get<std::string>(*seen[seen.size() - 4].find("cause")),
            "age 4 reached the threshold 4, lowered because ages 1 to 4 held 585.9 KB of the survivor space's 1 MB, "
            "over the target of 50%");
}

TEST_F(Ageing, OverflowIsDecidedForEachObject) {
  start();
  hold(make_bytes(700 * kKB));
  Object*& large = hold_traced(make_bytes(700 * kKB));
  Object*& small = hold(make_node());
  collect_young();
  EXPECT_EQ(space_of(large), "old");
  EXPECT_EQ(large->mark().age(), 0);
  EXPECT_EQ(space_of(small), "survivor");
  EXPECT_TRUE(contains(last_move(), "its 700 KB did not fit the survivor space"));
}

TEST_F(Ageing, ALockedObjectAgesInItsLockRecord) {
  start();
  MarkWord record = MarkWord::prototype();
  Object*& node = hold(make_node());
  node->set_mark({reinterpret_cast<Address>(&record)});
  collect_young();
  collect_full();
  EXPECT_EQ(node->mark().displaced(), &record);
  EXPECT_EQ(record.age(), 1);
}

TEST_F(Collections, DeathIsReportedAfterTheCollectionWithItsBounds) {
  start();
  const Object* node = hold_traced(make_node());
  roots.clear();
  collect_young();
  EXPECT_EQ(seen.back().kind(), EventKind::kDeath);
  EXPECT_EQ(last<Hex>(EventKind::kDeath, "from").bits, node->address());
  EXPECT_EQ(last<Hex>(EventKind::kGc, "from_bottom").bits, heap::layout().from.bottom);
  EXPECT_EQ(traced_objects::find(1), nullptr);
}

TEST_F(Collections, AFullOneKeepsOnlyTheMarksThatMatter) {
  start();
  const MarkWord biased = MarkWord::biased_prototype().with_thread(0x7000);
  Object*& unbiased = hold(make_node());
  unbiased->klass()->prototype_header = MarkWord::biased_prototype();
  Object*& aged = hold(make_bytes(24));
  Object*& hashed = hold(make_bytes(24));
  Object*& idle = hold(make_node());
  Object*& held = hold(make_node());
  hashed->set_mark(MarkWord::prototype().with_hash(0x1234));
  idle->set_mark(biased);
  held->set_mark(biased);
  locked = {&held};
  collect_young();
  collect_full();
  EXPECT_EQ(unbiased->mark(), MarkWord::prototype().with_age(1));
  EXPECT_EQ(aged->mark(), MarkWord::prototype());
  EXPECT_EQ(hashed->mark(), MarkWord::prototype().with_hash(0x1234).with_age(1));
  EXPECT_EQ(idle->mark(), MarkWord::biased_prototype());
  EXPECT_EQ(held->mark(), biased.with_age(1));
}

TEST_F(Collections, ALittleGarbageStaysUntilEveryFourthCompaction) {
  start();
  hold(make_bytes(100 * kKB));
  Object*& kept = hold_traced(make_node());
  collect_full();
  roots[0] = nullptr;
  for (int i = 2; i <= 4; ++i) {
    collect_full();
    EXPECT_EQ(kept->address() - heap::layout().old.bottom, i < 4 ? 100 * kKB : 0);
  }
  EXPECT_EQ(last_move(), "compaction slid it down over 100 KB of garbage");
}

TEST_F(Collections, APromotionFailureLosesNothing) {
  start();
  hold(make_bytes(9 * kMB - 64));
  for (int i = 0; i < 3; ++i) hold(make_bytes(2 * kMB))->set_mark(MarkWord::prototype().with_hash(i + 1));
  for (int i = 0; i < 2; ++i) hold(make_bytes(900 * kKB));
  collect_young();
  EXPECT_TRUE(contains(last<std::string>(EventKind::kGc, "reason"), "promotion failed"));
  EXPECT_EQ(heap_fault(), "");
  for (int i = 0; i < 3; ++i) EXPECT_EQ(roots[i + 1]->mark().hash(), i + 1);
}

TEST_F(Collections, TheGuaranteeSkipsAYoungCollectionThatIsLikelyToFail) {
  start();
  hold(make_bytes(6 * kMB));
  collect_young();
  make_bytes(3 * kMB);
  collect_young();
  EXPECT_EQ(statistics.full_collections, 0U);
  roots[0] = make_bytes(3 * kMB);
  collect_young();
  make_bytes(3 * kMB);
  collect_young();
  EXPECT_EQ(statistics.young_collections, 3U);
  EXPECT_EQ(statistics.full_collections, 1U);
  EXPECT_TRUE(contains(last<std::string>(EventKind::kGc, "reason"), "not safe"));
}

TEST_F(Collections, TheVerifierFindsEachKindOfDamage) {
  flags.UseTLAB = false;
  start();
  Object*& old = hold(make_node());
  collect_full();
  Object* young = make_node();
  EXPECT_EQ(heap_fault(), "");
  old->set_reference_raw(kLeft, young);
  EXPECT_TRUE(contains(heap_fault(), "under a clean card"));
  store_reference(old, kLeft, Object::at(young->address() + 8));
  EXPECT_TRUE(contains(heap_fault(), "at offset 24, which is no object"));
  hold(Object::at(young->address() + 4 * kKB));
  EXPECT_TRUE(contains(heap_fault(), "the root"));
  young->field<uint32_t>(Geometry::kKlassOffset) = 0;
  EXPECT_TRUE(contains(heap_fault(), "has no klass"));
}

TEST_F(Collections, StressCollectsAtEveryAllocationAndThenLessOften) {
  flags.stress_gc = true;
  start();
  for (int i = 0; i < 100; ++i) make_node();
  EXPECT_EQ(generations->history.pauses, 100U);
  for (int i = 0; i < 100000; ++i) make_node();
  EXPECT_LT(generations->history.pauses, 600U);
}

class FreeChunks : public Collections {
 protected:
  // The old space ends up full of 1 MB arrays, of which every second one has been swept.
  FreeChunks() {
    flags.UseConcMarkSweepGC = true;
    flags.UseTLAB = false;
    flags.PretenureSizeThreshold = 100 * kKB;
    start();
    for (int i = 0; i < 10; ++i) hold(make_bytes(kMB));
    for (int i = 0; i < 10; i += 2) roots[i] = nullptr;
    collect_full();
  }
  static size_t offset_of(const Object* object) { return object->address() - heap::layout().old.bottom; }
};

TEST_F(FreeChunks, ASweepMovesNothingAndItsHolesAreSplit) {
  EXPECT_EQ(offset_of(roots[9]), 9 * kMB);
  EXPECT_EQ(heap::used(), 5 * kMB);
  const Object* first = make_bytes(600 * kKB);
  EXPECT_EQ(last<int64_t>(EventKind::kOld, "chunk_size"), 1024 * 1024);
  EXPECT_EQ(last<int64_t>(EventKind::kOld, "remainder"), 424 * 1024);
  EXPECT_EQ(make_bytes(424 * kKB)->address(), first->address() + 600 * kKB);
  EXPECT_EQ(last<int64_t>(EventKind::kOld, "remainder"), 0);
  EXPECT_EQ(heap_fault(), "");
}

TEST_F(FreeChunks, TheSmallestIsThreeWords) {
  hold(make_bytes(16));
  collect_full();
  EXPECT_EQ(heap::used(), 5 * kMB + 24);
}

TEST_F(FreeChunks, FragmentationForcesACompaction) {
  EXPECT_EQ(offset_of(make_bytes(2 * kMB)), 5 * kMB);
  EXPECT_EQ(offset_of(roots[9]), 4 * kMB);
  EXPECT_EQ(last<std::string>(EventKind::kGc, "reason"), "the old space has 5 MB free, but no chunk of 2 MB");
}

using References = Collections;

TEST_F(References, AnOldOneKeepsItsYoungReferentUntilAFullCollection) {
  start();
  Object*& referent = hold(nullptr);
  Object*& old = hold(make_reference(ReferenceType::kWeak, referent));
  collect_full();
  store_reference(old, collector_offsets.referent, make_node());
  Object*& young = hold(make_reference(ReferenceType::kWeak, referent = make_node()));
  referent = nullptr;
  collect_young();
  EXPECT_EQ(take_pending(), std::vector{young});
  EXPECT_NE(referent_of(old), nullptr);
  collect_full();
  EXPECT_EQ(take_pending(), std::vector{old});
  EXPECT_EQ(referent_of(old), nullptr);
}

TEST_F(References, WeakBeforeFinalBeforePhantom) {
  for (const auto collect : {collect_young, collect_full}) {
    start();
    Object*& referent = hold(make_node());
    store_reference(referent, kLeft, make_node(5));
    weak_roots.push_back(referent);
    Object*& weak = hold(make_reference(ReferenceType::kWeak, referent));
    Object*& final = hold(make_reference(ReferenceType::kFinal, referent));
    Object*& phantom = hold(make_reference(ReferenceType::kPhantom, referent));
    referent = nullptr;
    collect();
    EXPECT_EQ(take_pending(), (std::vector{final, weak}));
    collect();
    EXPECT_TRUE(take_pending().empty());
    EXPECT_EQ(referent_of(final)->reference_at(kLeft)->field<int64_t>(kId), 5);
    EXPECT_EQ(weak_roots[0], referent_of(phantom));
    final = nullptr;
    collect();
    EXPECT_EQ(take_pending(), std::vector{phantom});
    EXPECT_EQ(weak_roots[0], nullptr);
  }
}

TEST_F(References, SoftOnesLastASecondForEachFreeMegabyteOrUntilTheHeapIsFull) {
  start();
  Object*& referent = hold(nullptr);
  for (const int idle : {20001, 19000}) {
    Object* soft = hold(make_reference(ReferenceType::kSoft, referent = make_node()));
    soft->field<int64_t>(collector_offsets.soft_timestamp) -= idle;
  }
  referent = nullptr;
  collect_full();
  EXPECT_EQ(take_pending(), std::vector{roots[1]});
  roots[2]->field<int64_t>(collector_offsets.soft_timestamp) = soft_clock + 1000000;
  EXPECT_EQ(make_bytes(30 * kMB), nullptr);
  EXPECT_EQ(take_pending(), std::vector{roots[2]});
}

}  // namespace
}  // namespace newvm
