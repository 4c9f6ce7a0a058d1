// Gives each value one home for its whole life: a register or a slot of the frame. A phi shares its home with its
// inputs where it can, and the values that are used most often choose first. Since no register survives a call, a value
// that lives across one also has a slot, or has only that if it meets more calls than uses.
//
//   v3 = Phi v1 v4        r12
//   v4 = Add v3 #1        r12, for v3 ends where v4 begins
//   v5 = Read v2          no home: its one user compares with memory
//   If v4 < v5
#pragma once

#include "jit/code/compiled_method.h"
#include "jit/ir/graph.h"
#include "jit/registers/ranges.h"

namespace newvm::jit {

class RegisterAllocator {
 public:
  struct Home {
    Location location;
    int slot = -1;
    bool stored_at_once = false;  // to its slot, when it is defined and not before each call
    bool is_fused = false;        // it has none: the test that follows takes it as part of its own instruction
  };

  // `order` is the order of the blocks in the code.
  RegisterAllocator(const Graph& graph, const List<Block*>& order);

  [[nodiscard]] const Home& home(const Node* value) const { return groups_[group_of_[value->id]].home; }
  // For a call, the values that are live both before and after it. For another node with a frame state, only the
  // references and addresses among them.
  [[nodiscard]] const List<Node*>& live_across(const Node* node) const { return live_across_[node->id]; }
  [[nodiscard]] int slot_count() const { return static_cast<int>(slots_.size()); }

 private:
  struct Group {
    List<Node*> values;
    Ranges ranges;
    double uses = 0, definitions = 0, calls = 0;  // by frequency
    int use_count = 0;
    List<const Node*> relatives;  // values whose register would save a move
    int preferred = -1;
    bool placed = false;
    Home home{};
  };
  using Sites = List<std::pair<int, const Node*>>;  // by position

  void find_ranges(const Block* block, int end, const List<Node*>& live_at_end);
  void note_uses(const Node* node, double frequency);
  void fuse_into_tests(const Block* block);
  void find_live_across(Group& single, const Sites& sites);
  void coalesce(const List<Block*>& order);
  void join(const Node* to, const Node* from, double frequency);
  void place(Group& group);
  std::optional<int> take_register(const Group& group, Location::Kind kind);
  int take_slot(const Group& group);
  Group& group(const Node* value) { return groups_[group_of_[value->id]]; }

  List<Group> groups_;
  List<int> group_of_;
  Sites calls_, other_sites_;
  List<List<Node*>> live_across_;
  Occupancy general_[16], xmm_[16];
  List<Occupancy> slots_;
};

}  // namespace newvm::jit
