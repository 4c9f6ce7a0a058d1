// Keeps track of what happens to each allocation, to say so afterwards.
#pragma once

#include <map>
#include <string>

#include "jit/compilation.h"

namespace newvm::jit {

class Fates {
 public:
  // `allocation` is of the old graph, and `object` a kVirtual node.
  void born(const Node* allocation, const Node* object) { sites_.emplace_back(allocation, object); }
  void never_virtual(const Node* allocation, std::string reason);
  // From here on `object` is also known as `merged`.
  void flows(const Node* object, const Node* merged) { objects_[object].merged_into.push_back(merged); }
  void dies_virtual(const Node* object) { objects_[object].dies = true; }
  void materialized(const Node* object, double frequency, const Position& position, std::string reason);

  [[nodiscard]] std::vector<Verdict> verdicts() const;

 private:
  struct Fate {
    std::vector<const Node*> merged_into;
    bool dies = false;
    double frequency = 0;
    std::string reason;  // for the most frequent materialisation
    Position position;
  };
  std::vector<std::pair<const Node*, const Node*>> sites_;
  std::map<const Node*, Fate> objects_;
};

// Such as ", line 14", naming the method too if the node is in a library method that was inlined.
std::string place_of(const Position& position);
// Why an operand of this node must be a real object.
std::string why_it_escapes(const Node& user);

}  // namespace newvm::jit
