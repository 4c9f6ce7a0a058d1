// Reflective calls, by way of the invokers (invokers.h).
#include "jit/intrinsics/intrinsic.h"
#include "jit/intrinsics/invokers.h"
#include "vm/classes/classes.h"
#include "vm/classfile/descriptor.h"

namespace newvm::jit {
namespace {

// The Method or Constructor names its target by a class and an index.
void call_reflectively(Intrinsic& call) {
  const Klass* executable =
      find_loaded_class(boot_loader(), class_name_of(parameter_descriptors(call.callee.descriptor)[0]));
  call.require_non_null(call[0]);
  Node* mirror = call.load(call[0], *executable->find_field("clazz"), Constancy::kFinal);
  Node* slot = call.load(call[0], *executable->find_field("slot"), Constancy::kFinal);

  constexpr size_t kMostInlined = 3;
  std::vector<ReflectiveTarget> targets = reflective_targets(call.position());
  if (targets.size() > kMostInlined) targets.clear();
  for (size_t i = 0; i < targets.size(); ++i) {
    const auto [target, invoker] = targets[i];
    Klass* holder = target->holder;
    Node* is_target = call.add(Op::kAnd, call.set_if(Condition::kEq, mirror, call.graph.object(&holder->mirror)),
                               call.set_if(Condition::kEq, slot, call.integer(target - holder->methods.data())));
    if (i + 1 == targets.size() && call.may_guess()) {
      call.require(Condition::kNe, is_target, call.integer(0));
      return call.delegate(*invoker);
    }
    constexpr double kForeseen = 0.95;
    call.when(Condition::kNe, is_target, call.integer(0), kForeseen / static_cast<double>(targets.size() - i),
              [&call, method = invoker] { call.delegate(*method); });
  }
  call.call_instead(
      call.call_leaf(invoker_or_native, {call.klass_behind(mirror), slot, call.graph.pointer(&call.callee)}),
      Message("builder:many-reflective-targets"));
}

// As vm/library has it: Java 17 never generates an accessor of its own.
void never_inflate(Intrinsic& call) { call.give(call.integer(INT32_MAX)); }

constexpr IntrinsicEntry kReflectionIntrinsics[] = {
    {"jdk/internal/reflect/NativeMethodAccessorImpl", "invoke0", "", call_reflectively},
    {"jdk/internal/reflect/NativeConstructorAccessorImpl", "newInstance0", "", call_reflectively},
    {"jdk/internal/reflect/DirectMethodHandleAccessor$NativeAccessor", "invoke0", "", call_reflectively},
    {"jdk/internal/reflect/DirectConstructorHandleAccessor$NativeAccessor", "newInstance0", "", call_reflectively},
    {"jdk/internal/reflect/ReflectionFactory", "inflationThreshold", "()I", never_inflate},
};

}  // namespace

IntrinsicTable reflection_intrinsics() { return kReflectionIntrinsics; }

}  // namespace newvm::jit
