// How C++ keeps a reference across a collection.
#pragma once

#include "vm/threads/thread.h"

namespace newvm {

// Borrows a place that the collector keeps current: a Local, an argument slot or a global root.
class Handle {
 public:
  explicit Handle(Object** place) : place_(place) {}
  [[nodiscard]] Object* get() const { return *place_; }
  Object* operator->() const { return *place_; }
  [[nodiscard]] bool is_null() const { return *place_ == nullptr; }

 protected:
  Object** place_;
};

// A root for as long as it is in scope.
class Local : public Handle {
 public:
  Local(Thread& thread, Object* object) : Handle(&object_), object_(object), thread_(thread), older_(thread.locals) {
// g++ 12 does not see that the destructor takes the address out again.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wdangling-pointer"
#endif
    thread.locals = this;
#pragma GCC diagnostic pop
  }
  ~Local() { thread_.locals = older_; }
  Local(const Local&) = delete;
  Local& operator=(const Local&) = delete;

  void set(Object* object) { object_ = object; }

  static void visit_all(Thread& thread, RootVisitor visit) {
    for (Local* local = thread.locals; local != nullptr; local = local->older_) visit(&local->object_);
  }

 private:
  Object* object_;
  Thread& thread_;
  Local* older_;
};

// A root that lasts as long as the VM, at a fixed address. Any thread may ask; it never collects.
Object** new_global_root(Object* object);
void visit_global_roots(RootVisitor visit);

}  // namespace newvm
