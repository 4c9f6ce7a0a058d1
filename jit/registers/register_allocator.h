// Gives each value one home for its whole life: a register or a slot of the frame. A phi shares its home with its
// inputs where it can, and the values that are used most often choose first. Since no register survives a call, a value
// that lives across one also has a slot, or has only that if it meets more calls than uses.
#pragma once

#include <map>

#include "jit/code/compiled_method.h"
#include "jit/ir/graph.h"

namespace newvm::jit {

class RegisterAllocator {
 public:
  struct Home {
    Location location;
    int slot = -1;
    bool stored_at_once = false;  // to its slot, when it is defined and not before each call
  };

  // `order` is the order of the blocks in the code.
  RegisterAllocator(const Graph& graph, const std::vector<Block*>& order);

  [[nodiscard]] const Home& home(const Node* value) const { return groups_[group_of_[value->id]].home; }
  // For a node with a frame state: the values that are live both before and after it.
  [[nodiscard]] const std::vector<Node*>& live_across(const Node* node) const { return live_across_[node->id]; }
  [[nodiscard]] int slot_count() const { return static_cast<int>(slots_.size()); }

 private:
  // From start to end. A node at position p reads at p and writes at p + 1.
  using Ranges = std::map<int, int>;
  struct Group {
    std::vector<Node*> values;
    Ranges ranges;
    double uses = 0, definitions = 0, calls = 0;  // by frequency
    std::vector<const Node*> relatives;           // values whose register would save a move
    int preferred = -1;
    bool placed = false;
    Home home{};
  };

  void find_ranges(const Graph& graph, const std::vector<Block*>& order);
  void find_live_across();
  void coalesce(const std::vector<Block*>& order);
  void place(Group& group);
  Group& group(const Node* value) { return groups_[group_of_[value->id]]; }

  std::vector<Group> groups_;
  std::vector<int> group_of_;
  std::vector<std::pair<int, const Node*>> stateful_;  // by position
  std::vector<std::vector<Node*>> live_across_;
  Ranges general_[16], xmm_[16];
  std::vector<Ranges> slots_;
};

}  // namespace newvm::jit
