// Mutates a random graph on the heap and a model of it side by side, in heaps small enough to meet every rare path.
#include <random>
#include <unordered_map>

#include "tests/unit/heap/test_heap.h"

namespace newvm {
namespace {

class RandomGraph : public TestHeap, public testing::WithParamInterface<int> {
 protected:
  static constexpr int kRoots = 48;
  static constexpr int kNull = -1;
  enum class Shape : uint8_t { kNode, kArray, kBytes, kWeak, kBare };

  struct Model {
    Shape shape;
    size_t size;
    std::vector<int> edges;
    int32_t hash = 0;
  };

  size_t below(size_t bound) { return random_() % bound; }

  // The seed's bits choose the collector and the encoding; the rest is drawn.
  void choose_flags() {
    const int seed = GetParam();
    random_.seed(seed);
    events::current_creation = 0;
    flags.UseConcMarkSweepGC = (seed & 1) != 0;
    flags.UseCompressedOops = (seed & 2) != 0;
    flags.handles = (seed & 4) != 0;
    hotspot = kProfiles[std::min(seed / 24, 2)];
    flags.UseCompactObjectHeaders = seed / 24 == 3;
    flags.HandlePoolSize = flags.handles && below(3) == 0 ? 256 * kKB : 0;
    flags.ObjectAlignmentInBytes = below(4) == 0 ? 32 : 8;
    flags.UseTLAB = below(4) != 0;
    flags.given = {"MaxTenuringThreshold"};
    flags.MaxTenuringThreshold = static_cast<int64_t>(below(4));
    flags.PretenureSizeThreshold = below(3) == 0 ? 64 * kKB : 0;
    const bool tight = seed % 24 < 16;
    set_sizes(2 * kMB, tight ? 2 * kMB : below(2) == 0 ? 3 * kGB : 31 * kGB, (3 + below(22)) * 64 * kKB);
  }

  static int64_t offset_of(const Model& model, size_t edge) {
    if (model.shape == Shape::kArray) return Object::element_offset(static_cast<int64_t>(edge));
    return model.shape == Shape::kWeak ? collector_offsets.referent : edge == 0 ? kLeft : kRight;
  }

  // The new object replaces a root, and points to what that held.
  void allocate(size_t root) {
    const int id = static_cast<int>(models_.size());
    const size_t dice = below(100);
    const Shape shape = dice < 10   ? Shape::kBare
                        : dice < 65 ? Shape::kNode
                        : dice < 80 ? Shape::kArray
                        : dice < 95 ? Shape::kBytes
                                    : Shape::kWeak;
    const size_t length = below(below(40) == 0 ? 30000 : 60);
    Object* object = shape == Shape::kBare    ? make_object()
                     : shape == Shape::kNode  ? make_node(id)
                     : shape == Shape::kArray ? make_array(static_cast<int32_t>(length / 8 + 1))
                     : shape == Shape::kBytes ? make_bytes(geometry.array_header_size() + length * 4)
                                              : make_reference(ReferenceType::kWeak, roots[root]);
    if (object == nullptr) return drop_roots();
    const size_t edges = shape == Shape::kArray ? object->length() : shape == Shape::kNode ? 2 : shape == Shape::kWeak;
    models_.push_back({shape, size_of(object), std::vector<int>(edges, kNull)});
    if (shape == Shape::kBytes) std::fill_n(object->elements<uint8_t>(), object->length(), static_cast<uint8_t>(id));
    if (edges > 0) link(object, id, root);
    roots[root] = object;
    root_ids_[root] = id;
  }

  void drop_roots() {
    for (size_t root = 0; root < kRoots; ++root) {
      if (below(8) == 0) continue;
      roots[root] = nullptr;
      root_ids_[root] = kNull;
    }
  }

  void link(Object* object, int id, size_t root) {
    const size_t edge = below(models_[id].edges.size());
    store_reference(object, offset_of(models_[id], edge), roots[root]);
    models_[id].edges[edge] = root_ids_[root];
  }

  void mutate() {
    const size_t root = below(kRoots);
    const int id = root_ids_[root];
    const size_t dice = below(100);
    if (below(2000) == 0) return collect_young();
    if (id == kNull || dice < 50) return allocate(root);
    Model& model = models_[id];
    if (dice < 55) {
      model.hash = id + 1;
      roots[root]->set_mark(roots[root]->mark().with_hash(model.hash));
    } else if (model.edges.empty() || model.shape == Shape::kWeak) {
      return;
    } else if (dice < 90) {
      link(roots[root], id, below(kRoots));
    } else {
      const size_t edge = below(model.edges.size());
      const size_t target = below(kRoots);
      roots[target] = roots[root]->reference_at(offset_of(model, edge));
      root_ids_[target] = model.edges[edge];
    }
  }

  // Walks both graphs along their strong edges: they must match one to one.
  void compare(bool after_full) {
    std::unordered_map<int, Object*> found;
    std::vector<std::pair<int, Object*>> to_visit, weak;
    for (size_t root = 0; root < kRoots; ++root) to_visit.emplace_back(root_ids_[root], roots[root]);
    while (!to_visit.empty()) {
      const auto [id, object] = to_visit.back();
      to_visit.pop_back();
      ASSERT_EQ(id == kNull, object == nullptr);
      if (id == kNull) continue;
      const auto [place, is_new] = found.emplace(id, object);
      ASSERT_EQ(place->second, object);
      if (!is_new) continue;
      ASSERT_NO_FATAL_FAILURE(compare_contents(id, object));
      const Model& model = models_[id];
      for (size_t edge = 0; edge < model.edges.size(); ++edge) {
        Object* target = object->reference_at(offset_of(model, edge));
        if (model.edges[edge] == kNull && target == nullptr) continue;
        (model.shape == Shape::kWeak ? weak : to_visit).emplace_back(model.edges[edge], target);
      }
    }
    for (const auto& [id, referent] : weak) {
      if (found.contains(id)) {
        ASSERT_EQ(referent, found[id]);
      } else if (after_full) {
        ASSERT_EQ(referent, nullptr);
      }
    }
  }

  void compare_contents(int id, const Object* object) {
    const Model& model = models_[id];
    ASSERT_EQ(size_of(object), model.size);
    ASSERT_EQ(object->mark().hash(), model.hash);
    if (model.shape == Shape::kNode) {
      ASSERT_EQ(object->field<int64_t>(kId), id);
    } else if (model.shape == Shape::kBytes && object->length() > 0) {
      ASSERT_EQ(object->elements<uint8_t>()[0], static_cast<uint8_t>(id));
      ASSERT_EQ(object->elements<uint8_t>()[object->length() - 1], static_cast<uint8_t>(id));
    }
  }

  void on_event(const Event& event) override {
    if (event.kind() == EventKind::kGc) seen.push_back(event);
  }

  void collection_finished(int64_t /*soft_clock*/) override {
    take_pending();
    const std::string fault = heap_fault();
    if (!fault.empty()) throw std::runtime_error(fault);
  }

  std::mt19937 random_;
  std::vector<Model> models_;
  std::vector<int> root_ids_ = std::vector<int>(kRoots, kNull);
};

TEST_P(RandomGraph, MatchesItsModel) {
  choose_flags();
  start();
  roots.resize(kRoots);
  for (int round = 0; round < 8; ++round) {
    // Ballast makes the old space run short, so that promotions fail and the heap fills.
    roots.resize(kRoots);
    for (size_t pieces = below(30); pieces > 0; --pieces) hold(make_bytes(32 * kKB + below(64 * kKB)));
    for (int step = 0; step < 4000; ++step) mutate();
    const bool full = below(4) == 0;
    if (full) collect_full();
    ASSERT_NO_FATAL_FAILURE(compare(full)) << "round " << round;
  }
  EXPECT_GT(statistics.young_collections, 0U);
  EXPECT_GT(statistics.full_collections, 0U);
  const auto failed = [](const Event& event) { return std::get<bool>(*event.find("promotion_failed")); };
  RecordProperty("promotion_failures", static_cast<int>(std::ranges::count_if(seen, failed)));
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomGraph, testing::Range(0, 96));

}  // namespace
}  // namespace newvm
