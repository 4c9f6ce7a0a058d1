// Calls: finding the callee, and inlining it. An object passed to a call escapes, so inlining decides what escape
// analysis can do, and each refusal has a reason for `newvm explain`.
#include "interpreter/frame.h"
#include "interpreter/method_data.h"
#include "jit/builder/builder.h"
#include "jit/code/installation.h"
#include "vm/base/flags.h"
#include "vm/classes/classes.h"
#include "vm/classes/exceptions.h"
#include "vm/classfile/descriptor.h"

namespace newvm::jit {
namespace {

// The only class so far whose objects are of this type, if there is just one.
Klass* only_implementor(const Klass* type) {
  Klass* found = nullptr;
  int count = 0;
  for_each_klass([&](Klass& klass) {
    if (klass.is(kAccAbstract) || !klass.is_initialized() || !klass.is_subtype_of(type)) return;
    found = &klass;
    ++count;
  });
  return count == 1 ? found : nullptr;
}

// What lies between a method handle or a VarHandle and its target. Once inlined, it mostly folds to nothing.
bool is_plumbing(const Method& method) {
  return method.has(MethodTrait::kAdapter) || method.has(MethodTrait::kForceInline);
}

bool may_be_overrides_of_one_method(const Method& a, const Method& b) {
  return a.table_index >= 0 && a.table_index == b.table_index && a.name == b.name && a.descriptor == b.descriptor;
}

}  // namespace

Node* Builder::likely_value(Node* node) const {
  while (node->klass == nullptr || node->op == Op::kCast) {
    const auto hint = likely_.find(node);
    if (node->op != Op::kCast && hint == likely_.end()) break;
    node = node->op == Op::kCast ? node->in[0] : hint->second;
  }
  return node;
}

void Builder::invoke() {
  const Bytecode bytecode = scope_->bytecode;
  const std::optional<CallTarget> target = try_resolve_call(scope_->method, bytecode);
  if (!target) return deoptimize(Trap::kUnresolved);
  Method& callee = *target->method;
  // A method handle is a receiver too, though the call has been linked to a static method.
  if (bytecode.op != Opcode::kInvokestatic && bytecode.op != Opcode::kInvokedynamic) null_check(receiver_of(callee));
  if (callee.is_static() && !require_initialized(callee.holder)) return;
  if (target->must_implement != nullptr) check_receiver(receiver_of(callee), *target->must_implement);
  Edges returns;
  if (target->dispatch == CallTarget::kDirect) {
    invoke_direct(callee, returns);
  } else {
    invoke_virtual(*target, returns);
  }
  // If the result is a verdict, such as compareTo's, each path tests or returns it for itself, and often knows it.
  const Bytecode next = next_bytecode();
  const auto gives_constant = [](const Edge& edge) { return edge.slots.back()->is_constant(); };
  const bool is_tested = callee.result == BasicType::kBoolean
                             ? next.is_conditional() || next.is_return()
                             : callee.result == BasicType::kInt && std::ranges::all_of(returns, gives_constant);
  if (returns.size() > 1 && returns.size() <= kMostPaths && (is_tested || bring_new_objects(returns, bytecode.next))) {
    return build_apart(std::move(returns), bytecode.next);
  }
  merge(std::move(returns), bytecode.next);
}

void Builder::check_receiver(Node* receiver, const Klass& interface) {
  const NativeFunction thrower = [](Thread& thread, Slot* arguments) -> Slot {
    throw_wrong_receiver(thread, static_cast<Opcode>(arguments[0].i), reinterpret_cast<Klass*>(arguments[1].j),
                         reinterpret_cast<Klass*>(arguments[2].j));
  };
  Node* klass = load_klass(receiver);
  check(Trap::kClassCheck, Condition::kNe, is_subtype(klass, &interface), graph_.int_constant(0), thrower,
        {graph_.int_constant(static_cast<int>(scope_->bytecode.op)), klass, graph_.pointer(&interface)});
}

void Builder::invoke_virtual(const CallTarget& target, Edges& returns) {
  Method& declared = *target.method;
  Node* receiver = receiver_of(declared);
  if (Method* selected = receiver->klass != nullptr ? target.select(receiver->klass) : nullptr) {
    return invoke_direct(*selected, returns);
  }
  // Class hierarchy analysis: no check is needed, because linking an overriding class throws this code away.
  if (target.dispatch == CallTarget::kVtable && !declared.is(kAccAbstract) && !is_overridden(declared) &&
      !declared.holder->is_interface() && declared.holder->state.load() >= KlassState::kLinked) {
    compilation_.not_overridden.insert(&declared);
    return invoke_direct(declared, returns);
  }

  Node* klass = load_klass(receiver);
  double rest = 1;
  for (const auto& [likely, share] : likely_receivers(target, receiver)) {
    Method* selected = target.select(likely);
    if (selected == nullptr) continue;
    std::optional<Edge> other;
    constexpr double kRoundingError = 1e-9;
    if (rest - share < kRoundingError && may_guess(Trap::kReceiver)) {
      guard(Trap::kReceiver, Condition::kEq, klass, graph_.pointer(likely));
    } else {
      constexpr double kAtMost = 0.95;
      other = branch(Condition::kEq, klass, graph_.pointer(likely), std::min(share / rest, kAtMost));
    }
    rest -= share;
    receiver_of(declared) =
        add({.op = Op::kCast, .type = Type::kRef, .in = {receiver}, .klass = likely, .non_null = true});
    invoke_direct(*selected, returns);
    if (!other) return;
    resume(std::move(*other));
  }

  Node* selected = nullptr;
  if (target.dispatch == CallTarget::kVtable) {
    // Not kLoadRaw, which would read at compile time even where a cast before the call must fail.
    selected = add({.op = Op::kSelectMethod, .type = Type::kLong, .in = {klass}, .method = &declared});
    if (declared.holder == well_known.object && declared.name == "hashCode") {
      // Whatever does not override it gets the intrinsic, and not a native call.
      Edge overridden = branch(Condition::kEq, selected, graph_.pointer(&declared), 0.5);
      invoke_direct(declared, returns);
      resume(std::move(overridden));
    }
  } else {
    const NativeFunction thrower = [](Thread& thread, Slot* arguments) -> Slot {
      throw_does_not_implement(thread, reinterpret_cast<Klass*>(arguments[0].j),
                               reinterpret_cast<Klass*>(arguments[1].j));
    };
    const List<Node*> klasses{klass, graph_.pointer(target.named)};
    if (target.named != declared.holder) {
      check(Trap::kClassCheck, Condition::kNe, is_subtype(klass, target.named), graph_.int_constant(0), thrower,
            klasses);
    }
    selected = add({.op = Op::kSelectMethod, .type = Type::kLong, .in = {klass}, .value = 1, .method = &declared});
    check(Trap::kClassCheck, Condition::kNe, selected, graph_.pointer(nullptr), thrower, klasses);
  }
  call(declared, selected, Message("builder:many-receivers"), returns);
}

// With the share of the calls that each may expect, likeliest first.
std::vector<std::pair<Klass*, double>> Builder::likely_receivers(const CallTarget& target, Node* receiver) {
  // A library method's profile mixes all its callers, so what this compilation has seen stored comes first.
  Klass* hint = likely_value(receiver)->klass;
  const SiteProfile* profile = site(scope_->bytecode.bci);
  const auto calls = static_cast<double>(profile != nullptr ? profile->executed.get() : 0);
  if (hint == nullptr && calls == 0 && target.named->is_user) hint = only_implementor(target.named);
  if (hint != nullptr && (may_guess(Trap::kReceiver) || calls == 0 || receiver->op == Op::kLoad) &&
      (receiver->op != Op::kPhi || calls == 0)) {
    return {{hint, 1}};
  }
  std::vector<std::pair<Klass*, double>> receivers;
  if (calls == 0) return receivers;
  double known = 0;
  for (const Counter& outcome : profile->outcomes) known += static_cast<double>(outcome.get());
  for (int i = 0; i < SiteProfile::kReceivers; ++i) {
    constexpr double kWorthATest = 0.15;
    const double share = static_cast<double>(profile->outcomes[i].get()) / std::max(calls, known);
    if (profile->receiver(i) != nullptr && share > 0 && (known >= calls || share >= kWorthATest)) {
      receivers.emplace_back(profile->receiver(i), share);
    }
  }
  std::stable_sort(receivers.begin(), receivers.end(), [](auto& a, auto& b) { return a.second > b.second; });
  return receivers;
}

void Builder::invoke_direct(Method& callee, Edges& returns) {
  intrinsic(callee, returns);
  if (block_ == nullptr) return;
  Message refusal = why_not_inline(callee);
  if (refusal.empty()) return inline_call(callee, returns);
  call(callee, graph_.pointer(&callee), std::move(refusal), returns);
}

// Empty if it should be inlined.
Message Builder::why_not_inline(Method& callee) {
  if (!callee.has_bytecode()) return Message(callee.is(kAccAbstract) ? "builder:abstract" : "builder:native");
  if (callee.holder->state.load() < KlassState::kLinked) return Message("builder:not-linked");
  if (callee.is_constructor() && callee.holder == well_known.object) return Message("builder:finalizer");
  if (callee.is_constructor() && callee.holder->is_subtype_of(well_known.throwable))
    return Message("builder:exception");
  if (callee.has(MethodTrait::kDontInline)) return Message("builder:forbidden");
  if (Message refusal = why_not_worth_it(callee); !refusal.empty()) return refusal;
  try {
    maps_.try_emplace({&callee, FrameState::kEntry}, callee, FrameState::kEntry);
  } catch (const Bailout& bailout) {
    return bailout.reason;
  }
  return {};
}

Message Builder::why_not_worth_it(Method& callee) const {
  constexpr double kHot = 0.02;  // calls for each run of the compiled method
  constexpr int64_t kTrivialSize = 12;
  constexpr int kCrowdedGraph = 3000, kFullGraph = 8000;
  constexpr int kRoomForTrivial = 6000;
  constexpr size_t kBigCode = 2500;
  constexpr int kMostFrames = 100;
  int frames = 0, depth = 0, recursion = 0, relatives = 0;
  for (const Scope* scope = scope_; scope != nullptr; scope = scope->caller, ++frames) {
    if (!is_plumbing(scope->method)) ++depth;
    if (&scope->method == &callee) ++recursion;
    if (may_be_overrides_of_one_method(scope->method, callee)) ++relatives;
  }
  if (frames > kMostFrames) return Message("builder:too-deep", {{"limit", kMostFrames}});
  const auto size = std::ssize(callee.code().bytes);
  if (graph_.node_count() > kFullGraph + (size <= kTrivialSize ? kRoomForTrivial : 0))
    return Message("builder:crowded");
  if (is_plumbing(callee) && flags.MaxInlineLevel > 0) return {};
  if (depth > flags.MaxInlineLevel) return Message("builder:too-deep", {{"limit", flags.MaxInlineLevel}});
  if (recursion > (size <= flags.MaxInlineSize ? 2 : 1)) return Message("builder:recursive");
  // A walk over a tree of objects, such as a regular expression's, doubles with each level that has two likely classes.
  constexpr int kMostRelatives = 2;
  if (relatives > kMostRelatives && size > flags.MaxInlineSize) return Message("builder:recursive");

  const MethodData* data = callee.data.load(std::memory_order_acquire);
  constexpr int64_t kCallsToTrust = 50;
  // The interpreter runs some constructors without counting.
  const bool has_run = data != nullptr && (data->profile.heat.get() >= kCallsToTrust || data->only_sets_fields);
  const bool hot =
      block_->frequency >= kHot &&
      (has_run || (scope_->caller != nullptr && callee.is_constructor() && scope_->method.is_constructor()));
  const int64_t limit = hot ? flags.FreqInlineSize : flags.MaxInlineSize;
  if (size > limit) {
    return Message(hot ? "builder:too-big" : "builder:too-big-cold", {{"size", size}, {"limit", limit}});
  }
  if (graph_.node_count() > kCrowdedGraph && size > flags.MaxInlineSize) return Message("builder:crowded");
  const auto is_new = [&](Node* argument) {
    return argument != nullptr && likely_value(argument)->op == Op::kAllocate;
  };
  if (size > kTrivialSize && recursion == 0 && installed_size(callee) > kBigCode &&
      std::none_of(slots_.end() - callee.argument_slots, slots_.end(), is_new)) {
    return Message("builder:compiled-big");
  }
  return {};
}

void Builder::inline_call(Method& callee, Edges& returns) {
  compilation_.inlined.push_back(&callee);
  Slots arguments(slots_.end() - callee.argument_slots, slots_.end());
  if (callee.descriptor.find('[') != std::string_view::npos) {
    auto argument = arguments.begin() + (callee.is_static() ? 0 : 1);
    for (const std::string_view type : parameter_descriptors(callee.descriptor)) {
      *argument = typed(*argument, klass_by_descriptor(type));
      argument += slot_count(basic_type(type));
    }
  }
  slots_.resize(slots_.size() - callee.argument_slots);
  Node waiting = with_state({Op::kCheckpoint}, scope_->bytecode.bci, slots_);
  compilation_.call_sites.push_back(waiting.state);

  Scope scope = new_scope(callee, FrameState::kEntry);
  scope.caller = scope_;
  scope.caller_slots = std::move(slots_);
  scope.caller_state = std::move(waiting.state);
  scope.caller_values = std::move(waiting.in);
  scope.returns = &returns;
  const Slots before = before_;
  slots_ = std::move(arguments);
  slots_.resize(stack_base(callee.code()));
  scope_ = &scope;
  build_scope(scope);
  scope_ = scope.caller;
  before_ = before;
}

void Builder::call(Method& callee, Node* address, Message why_not_inlined, Edges& returns) {
  checkpoint();
  Node node{.op = Op::kCall, .type = type_of(callee.result), .in = {address}, .resumes_after = true, .method = &callee};
  node.klass = klass_by_descriptor(return_descriptor(callee.descriptor));
  node.reason = graph_.keep(std::move(why_not_inlined));
  // An operand for each slot, so that its position says where it goes.
  for (auto slot = slots_.end() - callee.argument_slots; slot != slots_.end(); ++slot) {
    node.in.push_back(*slot != nullptr ? *slot : graph_.int_constant(0));
  }
  slots_.resize(slots_.size() - callee.argument_slots);
  Node* result = finish_call(std::move(node));
  if (result->type != Type::kVoid) push(result);
  returns.push_back({block_, slots_});
}

// With a result, the call finishes the bytecode, whose operands are popped. Without one it can be repeated.
Node* Builder::call_runtime(NativeFunction function, List<Node*> arguments, Type result) {
  arguments.insert(arguments.begin(), graph_.constant(Type::kLong, reinterpret_cast<int64_t>(function)));
  return finish_call(
      {.op = Op::kCall, .type = result, .in = std::move(arguments), .resumes_after = result != Type::kVoid});
}

// An exception normally takes the frame out of compiled code. Where one has been seen, the graph handles it.
Node* Builder::finish_call(Node call) {
  call.catches = call.method == nullptr || trap_count(Trap::kException) != 0;
  const Slots& slots = call.resumes_after ? slots_ : before_;
  Node* result = add(with_state(std::move(call), scope_->bytecode.bci, slots));
  if (result->catches) take_pending_exception();
  return result;
}

}  // namespace newvm::jit
