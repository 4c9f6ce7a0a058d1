// What handles change: a reference stays as it is, a move rewrites one word, and the pool can run out.
#include <set>

#include "tests/unit/heap/test_heap.h"

namespace newvm {
namespace {

class Handles : public TestHeap {
 protected:
  static constexpr int kReferrers = 100;

  // One node, and an array that refers to it in every element. One root holds the array.
  Object*& make_star() {
    Object*& array = hold(make_array(kReferrers));
    Object* node = make_node(7);
    for (int index = 0; index < kReferrers; ++index) store_element(array, index, node);
    return array;
  }
  [[nodiscard]] int64_t rewritten() const { return last<int64_t>(EventKind::kGc, "pointers_updated"); }
};

TEST_F(Handles, AMoveRewritesOneWordForEachObjectAndNotOneForEachReference) {
  for (const bool handles : {false, true}) {
    flags.handles = handles;
    start();
    Object*& array = make_star();
    for (const auto collect : {collect_young, collect_full}) {
      const Object* reference = array->element(0);
      const Address address = reference->address();
      collect();
      EXPECT_EQ(rewritten(), handles ? 2 : 1 + kReferrers);
      EXPECT_EQ(array->element(kReferrers - 1) == reference, handles);
      EXPECT_NE(array->element(0)->address(), address);
      EXPECT_EQ(array->element(0)->field<int64_t>(kId), 7);
    }
    collect_young();
    EXPECT_EQ(rewritten(), 0);
  }
}

TEST_F(Handles, ThoseOfTheDeadAreTakenAgainAndThoseOfTheLivingAreNot) {
  flags.handles = true;
  start();
  const Object* dead = make_node();
  const Object* young = hold(make_node());
  const Object* old = hold(make_bytes(9 * kMB));
  ASSERT_EQ(space_of(old), "old");
  collect_young();
  const std::set<const Object*> taken = {make_node(), make_node(), make_node()};
  EXPECT_TRUE(taken.contains(dead));
  EXPECT_FALSE(taken.contains(young) || taken.contains(old));
}

TEST_F(Handles, AFullPoolCollectsThenRefusesAndRecovers) {
  flags.handles = true;
  flags.HandlePoolSize = 256 * kKB;
  start();
  const size_t capacity = flags.HandlePoolSize / sizeof(ObjectHandle);
  for (size_t count = 0; count < 3 * capacity; ++count) ASSERT_NE(make_object(), nullptr);
  EXPECT_EQ(statistics.young_collections, 2U);
  EXPECT_EQ(statistics.full_collections, 0U);
  while (Object* object = make_object()) hold(object);
  EXPECT_EQ(roots.size(), capacity);
  EXPECT_EQ(heap_fault(), "");
  roots.pop_front();
  EXPECT_NE(make_object(), nullptr);
}

}  // namespace
}  // namespace newvm
