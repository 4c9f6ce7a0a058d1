// java.lang.ref. A collector that meets a Reference does not follow its referent but lists it here ("discovery"). When
// all else has been traced, the lists are gone through from the strongest kind to the weakest.
#pragma once

#include <array>
#include <vector>

#include "vm/heap/figures.h"
#include "vm/object/klass.h"

namespace newvm {

// What reference processing needs of a collector.
class Tracer {
 public:
  explicit Tracer(const Moves& so_far = {}) : moves(so_far) {}
  virtual ~Tracer() = default;
  // What the reference must now be, or null if the object has not been found alive.
  virtual Object* survivor(Object* object) = 0;
  // Brings back the object and all that it reaches.
  virtual Object* revive(Object* object) = 0;

  void redirect(Object*& place, Object* now) {
    if (now == place) return;
    place = now;
    moves.pointers_updated += now != nullptr;
  }
  // The VM's weak roots come after all references.
  void update_weak_root(Object** root) {
    if (*root != nullptr) redirect(*root, survivor(*root));
  }

  Moves moves;
};

class ReferenceProcessor {
 public:
  explicit ReferenceProcessor(bool clear_all_soft);

  // False if the referent must be followed like any other field. `reference` is where it will stay.
  bool discover(Object* reference, Tracer& tracer);
  // The same for a Reference that a young collection cannot judge, because it is old: its referent will live.
  bool keep_for_old(Instance* reference, Tracer& tracer);
  // Clears and queues references.
  void process(Tracer& tracer);

 private:
  // A referent that lives whatever happens. It is followed last, which shows whether anything else leads to it.
  struct Kept {
    Instance* reference;
    bool is_old;
  };

  [[nodiscard]] bool may_defer(const Instance* reference, Tracer& tracer) const;
  [[nodiscard]] Message why_kept(Kept kept) const;
  [[nodiscard]] Message why_cleared(const Instance* reference) const;
  std::vector<Object*>& list(ReferenceType type) { return discovered_[static_cast<size_t>(type)]; }
  void follow_kept(Tracer& tracer);
  void clear_dead(ReferenceType type, Tracer& tracer);
  void revive_finalizable(Tracer& tracer);

  std::array<std::vector<Object*>, static_cast<size_t>(ReferenceType::kPhantom) + 1> discovered_;
  std::vector<Kept> kept_;
  bool clear_all_soft_;
  int64_t longest_soft_idle_;  // in milliseconds
  bool discovering_ = true;
};

}  // namespace newvm
