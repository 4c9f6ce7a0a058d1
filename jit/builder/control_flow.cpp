#include <algorithm>

#include "interpreter/frame.h"
#include "interpreter/method_data.h"
#include "jit/builder/builder.h"
#include "jit/history.h"
#include "vm/base/flags.h"
#include "vm/classfile/descriptor.h"

namespace newvm::jit {
namespace {

constexpr double kRoundsOfALoop = 10;  // without a profile
constexpr double kRarely = 0.001;
// A way that a branch has not taken in so many runs is left out.
constexpr int64_t kRunsToTrust = 50;

bool names_out_of_memory(std::string_view caught) {
  return caught == "java/lang/OutOfMemoryError" || caught == "java/lang/VirtualMachineError" ||
         caught == "java/lang/Error";
}

}  // namespace

void build_graph(Compilation& compilation) { Builder(compilation).build(); }

Builder::Builder(Compilation& compilation) : compilation_(compilation), graph_(compilation.graph) {
  constexpr int kMostRecompilations = 12;
  guessing_ = recompilations_of(compilation.method) < kMostRecompilations;
}

Builder::Scope Builder::new_scope(Method& method, int entry_bci) {
  const BlockMap& map = maps_.try_emplace({&method, entry_bci}, method, entry_bci).first->second;
  for (const ExceptionHandler& handler : method.code().handlers) {
    if (method.holder->is_user && handler.catch_index != 0 &&
        names_out_of_memory(method.holder->pool().text(handler.catch_index))) {
      compilation_.catches_out_of_memory = &method;
    }
  }
  MethodData* data = method.data.load(std::memory_order_acquire);
  const int64_t calls = data != nullptr ? std::max<int64_t>(data->profile.calls.get(), 1) : 1;
  return {method, map, data != nullptr ? &data->profile : nullptr, block_->frequency / static_cast<double>(calls),
          traps_of(method)};
}

void Builder::build() {
  Method& method = compilation_.method;
  block_ = graph_.entry = graph_.new_block(1);
  Scope scope = new_scope(method, compilation_.entry_bci);
  scope_ = &scope;
  if (compilation_.is_osr()) {
    enter_at_loop();
  } else {
    const auto parameter = [&](Type type, Klass* klass) {
      push(add({.op = Op::kParameter, .type = type, .value = std::ssize(slots_), .klass = klass}));
    };
    if (!method.is_static()) {
      parameter(Type::kRef, method.holder->is(kAccFinal) ? method.holder : nullptr);
      slots_[0]->non_null = true;
    }
    for (const std::string_view type : parameter_descriptors(method.descriptor)) {
      parameter(type_of(basic_type(type)), klass_by_descriptor(type));
    }
    slots_.resize(stack_base(method.code()));
    add(with_state({Op::kPoll}, FrameState::kEntry, slots_));
  }
  build_scope(scope);
  scope_ = nullptr;
}

// The one argument is the address of the interpreter's frame.
void Builder::enter_at_loop() {
  Method& method = scope_->method;
  const int bci = compilation_.entry_bci;
  Node* frame = add({Op::kParameter, Type::kLong});
  std::vector<SlotType> types = MethodData::of(method).types_before(bci).locals;
  types.push_back({method.is(kAccSynchronized) ? SlotType::kReference : SlotType::kTop});
  for (int slot = 0; slot < std::ssize(types); ++slot) {
    constexpr Type kTypes[] = {Type::kVoid, Type::kInt, Type::kFloat, Type::kLong, Type::kDouble};
    const Type type = types[slot].is_reference() ? Type::kRef : kTypes[types[slot].kind];
    slots_.push_back(nullptr);
    if (type == Type::kVoid || !is_live(slot, bci)) continue;
    Node load{Op::kLoadRaw, type, {frame}, slot * static_cast<int64_t>(sizeof(Slot))};
    load.access = type == Type::kInt      ? BasicType::kInt
                  : type == Type::kFloat  ? BasicType::kFloat
                  : type == Type::kDouble ? BasicType::kDouble
                                          : BasicType::kLong;
    slots_.back() = add(std::move(load));
  }
  add(with_state({Op::kPoll}, bci, slots_));
}

void Builder::build_scope(Scope& scope) {
  Method& method = scope.method;
  const int lock = lock_slot(method.code());
  if (method.is(kAccSynchronized) && slots_[lock] == nullptr) {
    Node* object = method.is_static() ? graph_.object(&method.holder->mirror) : slots_[0];
    before_ = slots_;
    checkpoint();
    add(with_state({Op::kMonitorEnter, Type::kVoid, {object}}));
    slots_[lock] = object;
  }
  scope.incoming.resize(scope.map.blocks().size());
  scope.incoming[0].push_back({block_, slots_});
  for (int index = 0; index < std::ssize(scope.incoming); ++index) {
    if (!scope.incoming[index].empty()) build_block(index);
  }
  block_ = nullptr;
}

void Builder::build_block(int index) {
  const BytecodeBlock& block = scope_->map.blocks()[index];
  Edges edges = std::move(scope_->incoming[index]);
  scope_->current = index;
  // Paths that meet only to return stay apart: each may know its result, which the caller is about to test.
  const bool returns = read_bytecode(scope_->method.code().bytes, block.start).is_return();
  if (!block.is_loop_header && (returns || (edges.size() <= kMostPaths && bring_new_objects(edges, block.start)))) {
    return build_apart(std::move(edges), block.start);
  }
  merge(std::move(edges), block.start);
  if (block.is_loop_header) begin_loop(index);
  build_from(block.start);
}

// Escape analysis can merge different objects, but it has to test at run time what a path of its own would know. So
// while the graph is small, hot paths stay apart for as long as a new object makes them differ.
bool Builder::bring_new_objects(const Edges& edges, int bci) const {
  constexpr int kSmallGraph = 1000;
  double frequency = 0;
  for (const Edge& edge : edges) frequency += edge.block->frequency;
  if (graph_.node_count() > kSmallGraph || frequency < 2 || !flags.DoEscapeAnalysis) return false;
  for (int slot = 0; slot < std::ssize(edges[0].slots); ++slot) {
    const auto is_new = [&](const Edge& edge) {
      return edge.slots[slot] != nullptr && edge.slots[slot]->op == Op::kAllocate;
    };
    const auto differs = [&](const Edge& edge) { return edge.slots[slot] != edges[0].slots[slot]; };
    if (is_live(slot, bci) && std::any_of(edges.begin(), edges.end(), is_new) &&
        std::any_of(edges.begin(), edges.end(), differs)) {
      return true;
    }
  }
  return false;
}

void Builder::build_apart(Edges edges, int bci) {
  for (Edge& edge : edges) {
    resume(std::move(edge));
    build_from(bci);
  }
}

// To the end of the current block of bytecode.
void Builder::build_from(int bci) {
  constexpr int kMaxNodes = 30000;
  const int end = scope_->map.blocks()[scope_->current].end;
  for (bool first = true; block_ != nullptr && bci < end; first = false) {
    if (graph_.node_count() > kMaxNodes) throw Bailout(Message("builder:too-many-nodes", {{"limit", kMaxNodes}}));
    scope_->bytecode = read_bytecode(scope_->method.code().bytes, bci);
    bci = scope_->bytecode.next;
    before_ = slots_;
    if (flags.stress_deopt && (first || checkpointed_ != block_)) {
      checkpoint();
      add(with_state({Op::kStressPoint}));
    }
    build_bytecode();
  }
  if (block_ != nullptr) go_to(end);
}

void Builder::resume(Edge edge) {
  block_ = edge.block;
  slots_ = std::move(edge.slots);
}

void Builder::merge(Edges edges, int bci) {
  if (edges.size() <= 1) return resume(edges.empty() ? Edge{} : std::move(edges[0]));
  Block* merged = graph_.new_block(0);
  for (const Edge& edge : edges) {
    resume(edge);
    checkpoint_at(bci);
    graph_.jump(block_, merged);
    merged->frequency += block_->frequency;
  }
  block_ = merged;
  for (int slot = 0; slot < std::ssize(slots_); ++slot) {
    List<Node*> inputs;
    for (const Edge& edge : edges) inputs.push_back(edge.slots[slot]);
    if (!is_live(slot, bci) || std::count(inputs.begin(), inputs.end(), nullptr) != 0) {
      slots_[slot] = nullptr;
    } else if (std::count(inputs.begin(), inputs.end(), inputs[0]) != std::ssize(inputs)) {
      // The verifier lets nobody use a stack slot whose types differ.
      const Type type = inputs[0]->type;
      const bool alike = std::all_of(inputs.begin(), inputs.end(), [&](Node* input) { return input->type == type; });
      if (!alike) throw Bailout(Message("builder:mixed-stack"));
      slots_[slot] = graph_.new_phi(merged, type, std::move(inputs));
    }
  }
}

void Builder::begin_loop(int index) {
  const BytecodeBlock& header = scope_->map.blocks()[index];
  const Code& code = scope_->method.code();
  checkpoint_at(header.start);
  // The profile has the rounds if the header ends in a test, which is three bytes long.
  const SiteProfile* test = site(header.end - 3);
  const double rounds = test != nullptr ? static_cast<double>(test->executed.get()) * scope_->scale : 0;
  Block* loop = graph_.new_block(rounds > block_->frequency ? rounds : block_->frequency * kRoundsOfALoop);
  graph_.jump(block_, loop);
  block_ = loop;
  for (int slot = 0; slot < std::ssize(slots_); ++slot) {
    Node*& value = slots_[slot];
    if (!is_live(slot, header.start)) value = nullptr;
    if (value == nullptr || slot == lock_slot(code) || (slot < code.max_locals && !header.assigned[slot])) continue;
    Node* phi = graph_.new_phi(loop, value->type, {value});
    if (value->type == Type::kRef) likely_[phi] = value;
    value = phi;
  }
  scope_->loops[index] = {loop, slots_};
  add(with_state({Op::kPoll}, header.start, slots_));
}

void Builder::go_to(int bci) {
  const int target = scope_->map.successor(scope_->current, bci);
  if (target > scope_->current) {
    scope_->incoming[target].push_back({block_, slots_});
  } else {
    const Edge& loop = scope_->loops.at(target);
    checkpoint_at(bci);
    graph_.jump(block_, loop.block);
    for (size_t slot = 0; slot < loop.slots.size(); ++slot) {
      Node* phi = loop.slots[slot];
      if (phi == nullptr || phi->block != loop.block) continue;
      if (slots_[slot] == nullptr || slots_[slot]->type != phi->type)
        throw Bailout(Message("builder:loop-changes-type"));
      phi->in.push_back(slots_[slot]);
    }
  }
  block_ = nullptr;
}

Builder::Edge Builder::branch(Condition condition, Node* x, Node* y, double probability) {
  Block* if_true = graph_.new_block(block_->frequency * probability);
  Block* if_false = graph_.new_block(block_->frequency * (1 - probability));
  graph_.branch(block_, {.in = {x, y}, .position = position(), .condition = condition}, if_true, if_false);
  block_ = if_true;
  return {if_false, slots_};
}

void Builder::conditional(Bytecode bytecode) {
  using enum Opcode;
  const Opcode op = bytecode.op;
  const Opcode first = op >= kIfnull ? kIfnull : op >= kIfAcmpeq ? kIfAcmpeq : op >= kIfIcmpeq ? kIfIcmpeq : kIfeq;
  const auto condition = static_cast<Condition>(static_cast<int>(op) - static_cast<int>(first));
  if (first == kIfAcmpeq) checkpoint();
  Node* y = first == kIfnull ? graph_.null() : first == kIfeq ? graph_.int_constant(0) : pop();
  Node* x = pop();
  Node test{.op = Op::kIf, .in = {x, y}, .condition = condition};
  if (const std::optional<bool> taken = decide(graph_, &test)) return go_to(*taken ? bytecode.target : bytecode.next);

  const SiteProfile* profile = site(bytecode.bci);
  const int64_t fell = profile != nullptr ? profile->outcomes[0].get() : 0;
  const int64_t taken = profile != nullptr ? std::max<int64_t>(profile->executed.get() - fell, 0) : 0;
  if (std::min(fell, taken) == 0 && fell + taken >= kRunsToTrust && may_guess(Trap::kUnreached)) {
    guard(Trap::kUnreached, taken == 0 ? !condition : condition, x, y);
    return go_to(taken == 0 ? bytecode.next : bytecode.target);
  }
  const double frequency = block_->frequency;
  Edge jumping = branch(!condition, x, y, (static_cast<double>(fell) + 0.5) / (static_cast<double>(fell + taken) + 1));
  // A loop's frequency may be a guess, by which the code after it would look cold.
  const auto correct = [&](Block* block, int64_t count) {
    block->frequency = std::max(block->frequency, std::min(frequency, static_cast<double>(count) * scope_->scale));
  };
  correct(block_, fell);
  correct(jumping.block, taken);
  go_to(bytecode.next);
  resume(std::move(jumping));
  go_to(bytecode.target);
}

void Builder::switch_on(Node* key) {
  const Bytecode& bytecode = scope_->bytecode;
  // Each range starts at its key and ends where the next starts.
  std::vector<SwitchCase> ranges{{INT32_MIN, bytecode.target}};
  const auto start_range = [&](int32_t first, int target) {
    if (ranges.back().key == first) ranges.pop_back();
    if (ranges.empty() || ranges.back().target != target) ranges.push_back({first, target});
  };
  for (const SwitchCase& option : switch_cases(scope_->method.code().bytes, bytecode)) {
    start_range(option.key, option.target);
    if (option.key != INT32_MAX) start_range(option.key + 1, bytecode.target);
  }
  search_cases(key, ranges);
}

void Builder::search_cases(Node* key, std::span<const SwitchCase> ranges) {
  const auto entries = [&](std::span<const SwitchCase> some) {
    double sum = 0;
    for (const SwitchCase& range : some) {
      if (const SiteProfile* profile = site(range.target)) sum += static_cast<double>(profile->case_entered.get());
    }
    return sum;
  };
  const double total = entries(ranges);
  if (total == 0 && !key->is_constant() && scope_->profile != nullptr && scope_->profile->calls.get() >= kRunsToTrust &&
      may_guess(Trap::kUnreached)) {
    return deoptimize(Trap::kUnreached);
  }
  if (ranges.size() == 1) return go_to(ranges[0].target);
  const auto low = ranges.first(ranges.size() / 2);
  const auto high = ranges.subspan(low.size());
  if (key->is_constant()) return search_cases(key, key->value < high[0].key ? low : high);
  Edge higher = branch(Condition::kLt, key, graph_.int_constant(high[0].key), (entries(low) + 0.5) / (total + 1));
  search_cases(key, low);
  resume(std::move(higher));
  search_cases(key, high);
}

void Builder::unlock_method() {
  if (!scope_->method.is(kAccSynchronized)) return;
  add(Op::kMonitorExit, Type::kVoid, {slots_[lock_slot(scope_->method.code())]});
}

void Builder::leave(Node* result) {
  if (result != nullptr && scope_->method.holder->is_user) result = narrow(result, scope_->method.result);
  // The result escapes while the lock is held, for afterwards there is no state to go back to.
  const bool escapes = scope_->caller == nullptr && result != nullptr && result->type == Type::kRef;
  if (escapes) checkpoint({result});
  if (scope_->method.is(kAccSynchronized)) checkpoint();
  unlock_method();
  if (scope_->caller == nullptr) {
    add(Op::kReturn, Type::kVoid, result != nullptr ? List<Node*>{result} : List<Node*>{});
  } else {
    slots_ = scope_->caller_slots;
    if (result != nullptr) push(result);
    scope_->returns->push_back({block_, slots_});
  }
  block_ = nullptr;
}

// Tries the handlers of this frame, then those of the frames that it is inlined in, and at last leaves the method.
void Builder::dispatch_exception(Node* exception) {
  Scope* const thrower = scope_;
  const auto make_pending = [&] { add({Op::kStoreThread, Type::kVoid, {exception}, offsetof(Thread, exception)}); };
  while (block_ != nullptr) {
    const Code& code = scope_->method.code();
    const int bci = scope_->bytecode.bci;
    slots_.resize(stack_base(code));
    for (const ExceptionHandler& handler : code.handlers) {
      if (bci < handler.start || bci >= handler.end || block_ == nullptr) continue;
      std::optional<Edge> uncaught;
      if (handler.catch_index != 0) {
        const Klass* caught = try_resolve_klass(*scope_->method.holder, handler.catch_index);
        if (caught == nullptr) {
          make_pending();
          const Slots before = std::exchange(before_, slots_);
          deoptimize(Trap::kUnresolved);
          before_ = before;
          break;
        }
        uncaught = branch(Condition::kNe, is_subtype(load_klass(exception), caught), graph_.int_constant(0), 0.5);
      }
      push(exception);
      go_to(handler.handler);
      if (uncaught) resume(std::move(*uncaught));
    }
    if (block_ == nullptr) break;
    unlock_method();
    if (scope_->caller == nullptr) {
      make_pending();
      add({Op::kReturn});
      block_ = nullptr;
    } else {
      slots_ = scope_->caller_slots;
      scope_ = scope_->caller;
    }
  }
  scope_ = thrower;
}

void Builder::take_pending_exception() {
  Node* exception = add({Op::kLoadThread, Type::kRef, {}, offsetof(Thread, exception)});
  Edge normal = branch(Condition::kNe, exception, graph_.null(), kRarely);
  add({Op::kStoreThread, Type::kVoid, {graph_.null()}, offsetof(Thread, exception)});
  dispatch_exception(exception);
  resume(std::move(normal));
}

}  // namespace newvm::jit
