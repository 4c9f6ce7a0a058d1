// What partial escape analysis knows at one point of one path.
#pragma once

#include <algorithm>

#include "jit/ir/graph.h"

namespace newvm::jit {

// A virtual object: its fields are plain values, and its locks a count.
//
// After a merge of a path where it is virtual with one where it is not (it has escaped there, or is another object, or
// null) it is "hybrid": `real` is then, at run time, either that reference or kUnallocated, and the members count only
// in the second case. A virtual member of a hybrid object is reached through nothing else, until a load settles it.
struct ObjectState {
  List<Node*> members;
  Node* real = nullptr;
  double real_share = 0;  // of the runs in which `real` is a reference
  int locks = 0;
};

struct ById {
  bool operator()(const Node* a, const Node* b) const { return a->id < b->id; }
};

struct EscapeState {
  // Where a node of the old graph stands for something that depends on the path: a kVirtual node, or what that became.
  Map<Node*, Node*, ById> names;
  Map<Node*, ObjectState, ById> objects;  // by kVirtual node
  List<Node*> roots;                      // on the way into a merge: the values that the merge needs

  // Every mention of `object` now means `real`.
  void substitute(Node* object, Node* real) {
    objects.erase(object);
    for (auto& [name, value] : names) value = value == object ? real : value;
    for (auto& [id, state] : objects) std::replace(state.members.begin(), state.members.end(), object, real);
    std::replace(roots.begin(), roots.end(), object, real);
  }
};

}  // namespace newvm::jit
