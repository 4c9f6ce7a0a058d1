#include "vm/threads/roots.h"

#include <forward_list>
#include <mutex>

namespace newvm {
namespace {

std::mutex roots_mutex;
std::forward_list<Object*> global_roots;

}  // namespace

Object** new_global_root(Object* object) {
  const std::lock_guard lock(roots_mutex);
  return &global_roots.emplace_front(object);
}

void visit_global_roots(RootVisitor visit) {
  const std::lock_guard lock(roots_mutex);
  for (Object*& root : global_roots) visit(&root);
}

}  // namespace newvm
