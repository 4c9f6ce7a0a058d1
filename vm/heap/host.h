// The way up from the heap: what a collection needs from the runtime above it.
#pragma once

#include "vm/object/object.h"

namespace newvm {

class HeapHost {
 public:
  virtual ~HeapHost() = default;
  // Runs `operation` on the calling thread while all others are at a safepoint. Another may get there first.
  virtual void stop_the_world(FunctionRef<void()> operation) = 0;
  // The rest are called while the world is stopped.
  virtual void visit_roots(RootVisitor visit) = 0;
  // Places that do not keep their object alive (interned strings, monitors): null is stored if it has died.
  virtual void visit_weak_roots(RootVisitor visit) = 0;
  // For a young collection, which need not be shown the places that hold old objects: those stay old.
  virtual void visit_young_roots(RootVisitor visit) { visit_roots(visit); }
  virtual void visit_young_weak_roots(RootVisitor visit) { visit_weak_roots(visit); }
  // Objects whose lock some thread holds, for a full collection keeps their bias.
  virtual void for_each_locked_object(FunctionRef<void(Object*)> visit) = 0;
  virtual int non_daemon_threads() = 0;
  // After each collection. `soft_clock` is the new value of SoftReference.clock.
  virtual void collection_finished(int64_t soft_clock) = 0;
};

}  // namespace newvm
