// java.lang.ref. A collector that meets a Reference does not follow its referent but lists it here ("discovery"). When
// all else has been traced, the lists are gone through from the strongest kind to the weakest.
#pragma once

#include <array>
#include <vector>

#include "vm/object/klass.h"

namespace newvm {

// What reference processing needs of a collector.
class Tracer {
 public:
  virtual ~Tracer() = default;
  // Where the object is now, or null if it has not been found alive.
  virtual Object* survivor(Object* object) = 0;
  // Brings back the object and all that it reaches.
  virtual Object* revive(Object* object) = 0;

  // The VM's weak roots come after all references.
  void update_weak_root(Object** root) {
    if (*root != nullptr) *root = survivor(*root);
  }
};

class ReferenceProcessor {
 public:
  explicit ReferenceProcessor(bool clear_all_soft);

  // False if the referent must be followed like any other field. `reference` is where it will stay.
  bool discover(Object* reference, Tracer& tracer);
  // Clears and queues references.
  void process(Tracer& tracer);

 private:
  [[nodiscard]] bool is_worth_keeping(const Object* soft_reference) const;
  std::vector<Object*>& list(ReferenceType type) { return discovered_[static_cast<size_t>(type)]; }
  void clear_dead(ReferenceType type, Tracer& tracer);
  void revive_finalizable(Tracer& tracer);

  std::array<std::vector<Object*>, static_cast<size_t>(ReferenceType::kPhantom) + 1> discovered_;
  int64_t longest_soft_idle_;  // in milliseconds
  bool discovering_ = true;
};

}  // namespace newvm
