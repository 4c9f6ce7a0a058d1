#include "interpreter/frame.h"
#include "jit/builder/builder.h"
#include "vm/classes/classes.h"
#include "vm/classes/exceptions.h"

namespace newvm::jit {

Node* Builder::add(Node node) {
  node.position = position();
  if (node.writes_heap() || node.op == Op::kStoreThread || node.is_barrier()) checkpointed_ = nullptr;
  return graph_.append(block_, std::move(node));
}

void Builder::push(Node* value) {
  slots_.push_back(value);
  if (is_wide(value->type)) slots_.push_back(nullptr);
}

Node* Builder::pop() {
  if (slots_.back() == nullptr) slots_.pop_back();
  Node* value = slots_.back();
  slots_.pop_back();
  return value;
}

bool Builder::is_live(int slot, int bci) const {
  return bci == FrameState::kEntry || slot >= scope_->method.code().max_locals || scope_->map.live_before(bci)[slot];
}

Node Builder::with_state(Node node, int bci, const Slots& slots) const {
  auto state = std::make_shared<FrameState>(
      FrameState{&scope_->method, bci, static_cast<int>(slots.size()), {}, scope_->caller_state});
  node.operand_count = static_cast<int>(node.in.size());
  node.in.insert(node.in.end(), scope_->caller_values.begin(), scope_->caller_values.end());
  for (int slot = 0; slot < state->top; ++slot) {
    if (slots[slot] == nullptr || !is_live(slot, bci)) continue;
    state->slots.push_back(static_cast<uint16_t>(slot));
    node.in.push_back(slots[slot]);
  }
  node.state = std::move(state);
  return node;
}

// Before anything that may make escape analysis allocate an object, which can fail or collect. An earlier checkpoint
// serves as well if running again from there would repeat no effect.
void Builder::checkpoint(List<Node*> escaping) {
  if (checkpointed_ == block_ && escaping.empty()) return;
  add(with_state({Op::kCheckpoint, Type::kVoid, std::move(escaping)}));
  checkpointed_ = block_;
}

// Before a jump to `bci`.
void Builder::checkpoint_at(int bci) { add(with_state({Op::kCheckpoint}, bci, slots_)); }

int Builder::trap_count(Trap trap) const { return scope_->traps.at(scope_->bytecode.bci, trap); }

void Builder::guard(Trap trap, Condition condition, Node* x, Node* y) {
  Node test{.op = Op::kGuard, .in = {x, y}, .condition = condition, .trap = trap};
  test.is_final_guess = trap_count(trap) > 1;
  if (decide(graph_, &test) != true) add(with_state(std::move(test)));
}

void Builder::deoptimize(Trap trap) {
  // An entry that fails to resolve goes on failing.
  add(with_state({.op = Op::kDeoptimize, .trap = trap, .is_final_guess = trap_count(trap) > 1}));
  block_ = nullptr;
}

void Builder::check(Trap trap, Condition condition, Node* x, Node* y, NativeFunction thrower, List<Node*> arguments) {
  if (trap_count(trap) == 0) return guard(trap, condition, x, y);
  constexpr double kFailures = 0.01;
  Edge passed = branch(!condition, x, y, kFailures);
  call_runtime(thrower, std::move(arguments));
  deoptimize(trap);  // never reached, for the call throws
  resume(std::move(passed));
}

void Builder::null_check(Node* object) {
  if (object->non_null) return;
  check(Trap::kNullCheck, Condition::kNe, object, graph_.null(),
        [](Thread& thread, Slot*) -> Slot { throw_null_pointer(thread); });
}

// A hot loop may be inside the class's own initialiser, where other threads must still be made to wait.
bool Builder::require_initialized(Klass* klass) {
  if (klass->is_initialized()) return true;
  if (klass->state.load() != KlassState::kBeingInitialized) {
    deoptimize(Trap::kUnresolved);
    return false;
  }
  const Method& root = compilation_.method;
  if (root.name == "<clinit>" && root.holder == klass) return true;
  if (trap_count(Trap::kUnresolved) == 0) {
    // Once the initialiser has ended, better code can be had.
    Node* state = add({.op = Op::kLoadRaw,
                       .type = Type::kInt,
                       .in = {graph_.pointer(&klass->state)},
                       .access = BasicType::kByte,
                       .is_volatile = true});
    guard(Trap::kUnresolved, Condition::kEq, state,
          graph_.int_constant(static_cast<int>(KlassState::kBeingInitialized)));
  }
  for (const Scope* scope = scope_; scope != nullptr; scope = scope->caller) {
    if (scope->method.implies_initialized(klass)) return true;
  }
  const NativeFunction initialize = [](Thread& thread, Slot* arguments) {
    initialize_class(thread, reinterpret_cast<Klass*>(arguments[0].j));
    return Slot();
  };
  call_runtime(initialize, {graph_.pointer(klass)});
  return true;
}

}  // namespace newvm::jit
