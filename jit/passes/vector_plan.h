// Whether a loop can do several rounds at once, and how. HotSpot's counterpart is SuperWord.
#pragma once

#include "jit/passes/loop.h"

namespace newvm::jit {

class VectorPlan {
 public:
  enum class Role : uint8_t {
    kIndex,    // the counter, or that plus something invariant
    kLanes,    // has a value for each round
    kSum,      // a phi that gathers the lanes' values by some operation, or a step on its way
    kUniform,  // a load of the same element in every round, which stayed only for fear of the loop's stores
  };

  // Nothing unless the loop counts by one through a single block, with no check or call left in it.
  static std::optional<VectorPlan> of(const Loop& loop);

  [[nodiscard]] Role role(const Node* node) const { return roles_.at(node); }
  // What a vector's lanes are for a value of this type, and how many vectors hold it for one step of `rounds()` rounds.
  [[nodiscard]] BasicType lane(Type type) const;
  [[nodiscard]] static int parts(Type type) { return is_wide(type) ? 2 : 1; }
  [[nodiscard]] int rounds() const { return kVectorSize / geometry.size_of(int_lane_); }
  [[nodiscard]] bool is_narrow() const { return int_lane_ != BasicType::kInt; }

  CountedLoop counted;
  std::span<Node* const> body;          // without its jump
  List<std::pair<Node*, Op>> sums;      // each phi, with what joins its lanes
  List<std::pair<Node*, Node*>> apart;  // arrays that must turn out to be different ones

 private:
  VectorPlan(const Loop& loop, const CountedLoop& counted);
  bool find_sums();
  bool assign_role(Node* node);
  [[nodiscard]] bool has_lanes(const Node* operand) const;
  bool check_dependences();
  [[nodiscard]] BasicType narrowest_lane() const;
  [[nodiscard]] int most_live_vectors() const;

  const Loop* loop_;
  HashMap<const Node*, Role> roles_;
  List<Node*> accesses_;
  BasicType int_lane_ = BasicType::kInt;
};

}  // namespace newvm::jit
