// Loads that the compiler does itself. This is what sees through a method handle: from a constant handle, each field on
// the way to the target is final or @Stable, so every call on that way has a constant receiver and is inlined.
#include "vm/classes/constants.h"

#include "jit/builder/builder.h"

namespace newvm::jit {

Node* Builder::load_field(Node load) {
  const Field& field = *load.field;
  const newvm::Constancy constancy = constancy_of(field);
  if (constancy == newvm::Constancy::kConstant) load.constancy = Constancy::kFinal;
  if (constancy == newvm::Constancy::kStable) load.constancy = Constancy::kStable;
  load.is_volatile |= constancy == newvm::Constancy::kCallSiteTarget;
  // MethodHandle.invoke converts the handle to the caller's type, and remembers the latest result.
  const bool seldom_changes =
      constancy == newvm::Constancy::kCallSiteTarget || (field.name == "asTypeCache" && !field.holder->is_user);
  if (seldom_changes && load.in[0]->op == Op::kObject) return guess_unchanged(std::move(load));
  Node* value = add(std::move(load));
  if (constancy == newvm::Constancy::kStable && value->op == Op::kObject && field.descriptor.starts_with('[')) {
    stable_arrays_[value] = static_cast<int>(field.descriptor.find_first_not_of('['));
  }
  return value;
}

Node* Builder::load_element(Node load) {
  const auto stable = stable_arrays_.find(load.in[0]);
  if (stable == stable_arrays_.end()) return add(std::move(load));
  load.constancy = Constancy::kStable;
  Node* value = add(std::move(load));
  if (stable->second > 1 && value->op == Op::kObject) stable_arrays_[value] = stable->second - 1;
  return value;
}

// The field is still read each time, so the code sees a new value at once, and leaves. The bytecode with the load is
// the library's and serves every call site, so it is the compiled method's own history that says when to stop guessing.
Node* Builder::guess_unchanged(Node load) {
  constexpr int kMostChanges = 6;
  Node* value = add(load);
  if (recompilations_of(compilation_.method) >= kMostChanges) return value;
  load.constancy = Constancy::kFinal;
  load.is_volatile = false;
  Node* present = add(std::move(load));
  if (present->op != Op::kObject) return value;
  add(with_state({.op = Op::kGuard, .in = {value, present}, .trap = Trap::kReceiver}));
  return present;
}

}  // namespace newvm::jit
