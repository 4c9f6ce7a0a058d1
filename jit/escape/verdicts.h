// Keeps track of what happens to each allocation, to say so afterwards.
#pragma once

#include <unordered_map>

#include "jit/compilation.h"
#include "jit/escape/causes.h"
#include "vm/base/events.h"

namespace newvm::jit {

// It notes nothing unless someone listens to events.
class Fates {
 public:
  // `object` is a kVirtual node. `klass` is null if only the running code knows it.
  void born(const Position& position, Klass* klass, const Node* object) {
    if (is_wanted_) sites_.push_back({position, klass, object});
  }
  void never_virtual(const Node* allocation, Klass* klass, const Cause& cause);
  // From here on `object` is also known as `merged`.
  void flows(const Node* object, const Node* merged) { objects_[object].merged_into.push_back(merged); }
  void dies_virtual(const Node* object) {
    if (is_wanted_) objects_[object].dies = true;
  }
  void materialized(const Node* object, double frequency, const Cause& cause);

  [[nodiscard]] bool is_wanted() const { return is_wanted_; }
  [[nodiscard]] std::vector<Verdict> verdicts() const;

 private:
  struct Birth {
    Position position;
    Klass* klass;
    const Node* object;
  };
  struct Fate {
    std::vector<const Node*> merged_into;
    bool dies = false;
    double frequency = 0;
    Cause cause;  // of the most frequent materialisation
  };
  [[nodiscard]] Verdict verdict_on(const Birth& site) const;

  bool is_wanted_ = events::enabled();
  std::vector<Birth> sites_;
  std::unordered_map<const Node*, Fate> objects_;
};

}  // namespace newvm::jit
