// Partial escape analysis, after Stadler, Würthinger and Mössenböck (CGO 2014).
// HotSpot calls the removal scalar replacement, but C2 judges an object once for the whole method.
//
// The pass copies the graph, block by block. An allocation is not copied: the object becomes virtual, and loads and
// stores of its fields read and write the pass's own state. Only where a path lets the object escape is it
// "materialised", by one allocation that also sets its fields. Frame states describe the virtual objects that they
// name, so that deoptimisation can allocate them after all.
//
//   p = Allocate Point; Store p.x = a                If rare
//   If rare: Store sink = p                    =>      p = Allocate Point {x: a}; Store sink = p
//   Return Load p.x                                  Return a
//
// analysis.cpp has the walk, materialize.cpp the allocation, merge.cpp what happens where paths meet, and bulk.cpp the
// copies and Unsafe's accesses.
#pragma once

#include <set>

#include "jit/escape/object_state.h"
#include "jit/escape/verdicts.h"
#include "jit/ir/liveness.h"

namespace newvm::jit {

class EscapeAnalysis {
 public:
  explicit EscapeAnalysis(Compilation& compilation);
  void run();

 private:
  // A point in the new graph.
  struct Path {
    Block* block = nullptr;  // null if it has ended, or is remembered from an earlier attempt
    EscapeState state;
    const Node* checkpoint = nullptr;  // the latest, of the old graph
    double frequency = 0;              // on the way into a merge
  };

  // One value after a merge.
  struct Merged {
    List<Node*> values;  // by path; null where it is a member of an object that is real on that path
    Type type;
    Node* root;                          // if it is the value of this old node, and not a member
    std::shared_ptr<const Shape> shape;  // if it stays virtual
    bool hybrid = false;
    int locks = 0;
    List<size_t> members;
    Node* result = nullptr;
    Node* real = nullptr;
  };
  struct Plan {
    List<Merged> merged;
    List<size_t> roots;
  };

  // A loop's header is copied before its back edges are known. If one does not fit, the pass starts again, knowing it.
  struct Loop {
    List<Path> back_edges;  // those that did not fit
    Path entry;
    Plan plan;
    Block* header = nullptr;
  };

  // analysis.cpp.
  bool attempt();
  void copy_node(Node* old);
  bool virtualize(Node* old);
  void virtualize_box(Node* old);
  [[nodiscard]] Cause why_never_virtual(const Klass& klass, const Node* length) const;
  bool access_virtual(Node* old);
  Node* load_from_hybrid(const Node& load, Node* object, size_t member);
  void keep_members_alive(const Node& old, Node* object);
  void copy_test(Node* old);
  Node* copy(const Node& old, List<Node*> operands);
  void describe_state(Node& node, const Node& old);
  [[nodiscard]] Node* value_of(Node* old) const;
  void define(Node* old, Node* value);
  ObjectState& state_of(Node* object) { return path_.state.objects.at(object); }
  Node* new_virtual(std::shared_ptr<const Shape> shape);

  // materialize.cpp.
  class Materializer;
  void materialize(Node* object, const Cause& cause);
  List<Node*> held_objects_first(Node* object);
  void note_materialized(const Node* id, const Node* real, const Cause& cause);
  Node* escaped(Node* old, const Node& user);
  // Branches at run time. Gives the phi of the two results, if they are not null.
  Node* choose(Node test, double share, FunctionRef<Node*()> if_true, FunctionRef<Node*()> if_false);
  // Of a hybrid object.
  Node* if_real(const ObjectState& object, FunctionRef<Node*()> real, FunctionRef<Node*()> unallocated);

  // bulk.cpp.
  // Null for a real or hybrid object.
  ObjectState* wholly_virtual(Node* old);
  std::span<Node*> virtual_range(Node* old_array, Node* old_index, Node* old_length);
  bool fill_virtual(Node* old);
  bool copy_virtual(Node* old);
  bool access_unsafely(Node* old);
  bool access_member(Node* old, Node*& member);
  void access_bytes(Node* old, std::span<Node*> bytes);
  Node* converted(Node* value, BasicType type);

  // merge.cpp.
  const List<Node*>& roots_of(const Block* merge);
  void jump(const Block* from, const Block* to);
  void merge(const Block* old, List<Path> paths);
  void close_loop(const Block* header);
  Plan plan_merge(const Block* old, List<Path>& paths);
  class Planner;
  void note_fates(const Plan& plan, const Path& path, size_t column);
  Node* phi_input(const Merged& merged, const Path& path, size_t column);

  Compilation& compilation_;
  Graph& graph_;
  const Liveness liveness_;
  const int old_nodes_;
  Map<const Block*, List<Node*>> roots_;
  Map<std::pair<Klass*, int64_t>, std::shared_ptr<const Shape>> shapes_;
  Map<Klass*, std::shared_ptr<const Shape>> box_shapes_;

  // What earlier attempts have shown.
  Map<const Block*, Loop> loops_;
  Map<const Node*, const Node*> always_real_;  // phis of loops, each with the real object that decided it
  Map<const Node*, Cause> causes_;             // of those real objects and others, if anyone will ask
  Map<const Shape*, Cause> needed_whole_;      // arrays of bytes that are to be real from their first wider access on
  bool loops_carry_nothing_ = false;           // the last resort

  // Of this attempt.
  bool must_restart_ = false;
  Block* new_entry_ = nullptr;
  const Block* old_block_ = nullptr;
  Path path_;
  List<Node*> copies_;                         // by old id
  List<List<Path>> waiting_;                   // by old block
  Map<const Node*, const Node*> loop_phi_of_;  // a virtual object that a loop carries
  Map<const Shape*, double> cut_into_bytes_;   // how often a wider value is stored to such an array
  Fates fates_;
};

}  // namespace newvm::jit
