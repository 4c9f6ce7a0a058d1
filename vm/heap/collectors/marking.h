// The first phase of a full collection: finds every live object of both generations, and processes references.
#pragma once

#include <vector>

#include "vm/heap/collectors/object_set.h"
#include "vm/heap/collectors/references.h"

namespace newvm {

class Marking final : private Tracer {
 public:
  explicit Marking(bool clear_all_soft);

  [[nodiscard]] const ObjectSet& objects() const { return marked_; }
  // What they would take in the old space.
  [[nodiscard]] size_t bytes() const { return bytes_; }

 private:
  struct ArrayRest {
    const Instance* array;
    int32_t index;
  };

  Object* survivor(Object* object) override;
  Object* revive(Object* object) override;
  void mark(Object* object);
  void scan(Object* object);
  void scan_some(ArrayRest rest);
  void drain();

  ObjectSet marked_;
  size_t bytes_ = 0;
  ReferenceProcessor references_;
  // Marked and not yet scanned. These stand in for recursion, which a long list would overflow.
  std::vector<Object*> stack_;
  std::vector<ArrayRest> arrays_;
};

}  // namespace newvm
