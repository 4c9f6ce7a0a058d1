// Builds the graph by running the bytecode on nodes instead of values. An inlined call is built on the spot, in a scope
// of its own, so that the callee sees the caller's constants and classes. HotSpot's C2 calls this step Parse.
//
//   new Point; dup; iload_0          p = Allocate Point
//   invokespecial Point.<init>       Store p.x, a              the constructor, inlined
//   getfield x                  =>   x = Load p.x
//   ifle never_taken                 Guard x > 0               with a frame state that resumes at the ifle
//   iload_0; ireturn                 Return a
//
// Locals and the operand stack exist only here, as slots that name nodes; where paths meet, slots that differ get a
// phi. The builder compiles what the profile has seen. Everything else becomes a guard or a deoptimisation (an
// "uncommon trap"), and if that ever fires, the history says so and the next compilation includes it.
//
// The invariant: a node that may leave compiled code has a frame state from which the interpreter can go on, and
// repeat no effect.
#pragma once

#include "interpreter/profile.h"
#include "jit/builder/block_map.h"
#include "jit/compilation.h"
#include "jit/history.h"
#include "vm/classes/resolution.h"

namespace newvm::jit {

class Builder {
 public:
  explicit Builder(Compilation& compilation);
  void build();

 private:
  // A frame as in interpreter/frame.h. Null for a dead local, and for the second half of a long or double.
  using Slots = List<Node*>;
  // An unfinished block that is to go somewhere with this frame.
  struct Edge {
    Block* block;
    Slots slots;
  };
  using Edges = List<Edge>;
  static constexpr size_t kMostPaths = 4;  // that are built apart where they could meet

  struct Scope {
    Method& method;
    const BlockMap& map;
    Profile* profile;  // null if the method has never run
    double scale;      // from the profile's counts to frequencies
    TrapCounts traps;

    // Of an inlined method.
    Scope* caller = nullptr;
    Slots caller_slots;
    std::shared_ptr<const FrameState> caller_state;
    List<Node*> caller_values;
    Edges* returns = nullptr;

    List<Edges> incoming;  // by block
    Map<int, Edge> loops;  // by header: its block and phis
    int current = 0;
    Bytecode bytecode{.bci = FrameState::kEntry};
  };

  // control_flow.cpp: scopes, merges, branches and exceptions.
  void enter_at_loop();
  void build_scope(Scope& scope);
  void build_block(int index);
  [[nodiscard]] bool bring_new_objects(const Edges& edges, int bci) const;
  void build_apart(Edges edges, int bci);
  void build_from(int bci);
  void resume(Edge edge);
  void merge(Edges edges, int bci);
  void begin_loop(int index);
  void go_to(int bci);
  void conditional(Bytecode bytecode);
  void switch_on(Node* key);
  void search_cases(Node* key, std::span<const SwitchCase> ranges);
  void leave(Node* result);
  void unlock_method();
  void dispatch_exception(Node* exception);
  void take_pending_exception();
  // Goes on where the condition holds, and gives the other way.
  Edge branch(Condition condition, Node* x, Node* y, double probability);

  // states.cpp: frame states, and the checks that need them.
  [[nodiscard]] bool is_live(int slot, int bci) const;
  [[nodiscard]] Node with_state(Node node, int bci, const Slots& slots) const;
  [[nodiscard]] Node with_state(Node node) const { return with_state(std::move(node), scope_->bytecode.bci, before_); }
  void checkpoint(List<Node*> escaping = {});
  void checkpoint_at(int bci);
  [[nodiscard]] int trap_count(Trap trap) const;
  [[nodiscard]] bool may_guess(Trap trap) const { return guessing_ && trap_count(trap) == 0; }
  void guard(Trap trap, Condition condition, Node* x, Node* y);
  void deoptimize(Trap trap);
  // Throws through `thrower` unless the condition holds.
  void check(Trap trap, Condition condition, Node* x, Node* y, NativeFunction thrower, List<Node*> arguments = {});
  void null_check(Node* object);
  [[nodiscard]] bool require_initialized(Klass* klass);

  // bytecodes.cpp.
  void build_bytecode();
  void arithmetic();
  void convert();
  void shuffle(int pops, int pushes);
  void load_constant();
  void access_field();
  void access_element(bool store);
  void check_array_store(Node* array, Node* value);
  void create(int pops);
  Node* create_rows(Klass* klass, std::span<Node* const> counts);
  void test_type();
  void check_cast(Node* object, const Klass* wanted);
  Node* is_instance(Node* object, const Klass* wanted);
  // The exact klass of whatever has this declared type, if the descriptor alone tells.
  static Klass* klass_by_descriptor(std::string_view descriptor);
  Node* typed(Node* value, Klass* exact);
  Node* narrow(Node* value, BasicType type);
  Node* load_klass(Node* object, const Klass* if_null = nullptr);
  Node* load_raw(Node* base, size_t offset, BasicType type);
  Node* is_subtype(Node* klass, const Klass* other);

  // calls.cpp.
  [[nodiscard]] Node* likely_value(Node* node) const;
  void invoke();
  void check_receiver(Node* receiver, const Klass& interface);
  void invoke_virtual(const CallTarget& target, Edges& returns);
  [[nodiscard]] std::vector<std::pair<Klass*, double>> likely_receivers(const CallTarget& target, Node* receiver);
  void invoke_direct(Method& callee, Edges& returns);
  [[nodiscard]] Message why_not_inline(Method& callee);
  [[nodiscard]] Message why_not_worth_it(Method& callee) const;
  void inline_call(Method& callee, Edges& returns);
  void call(Method& callee, Node* address, Message why_not_inlined, Edges& returns);
  Node* call_runtime(NativeFunction function, List<Node*> arguments, Type result = Type::kVoid);
  Node* finish_call(Node call);

  // constants.cpp: what a load from a constant object gives.
  Node* load_field(Node load);
  Node* load_element(Node load);
  Node* guess_unchanged(Node load);

  // jit/intrinsics. It leaves block_ null, unless there are paths on which the library's own method must run.
  friend class Intrinsic;
  void intrinsic(Method& callee, Edges& returns);

  Scope new_scope(Method& method, int entry_bci);
  [[nodiscard]] Bytecode next_bytecode() const {
    return read_bytecode(scope_->method.code().bytes, scope_->bytecode.next);
  }
  [[nodiscard]] Position position() const {
    return {&scope_->method, scope_->bytecode.bci, scope_->caller_state.get()};
  }
  Node* add(Node node);
  Node* add(Op op, Type type, List<Node*> operands) { return add({op, type, std::move(operands)}); }
  void push(Node* value);
  Node* pop();
  [[nodiscard]] Node*& receiver_of(const Method& callee) { return slots_[slots_.size() - callee.argument_slots]; }
  [[nodiscard]] SiteProfile* site(int bci) const { return scope_->profile ? scope_->profile->site(bci) : nullptr; }

  Compilation& compilation_;
  Graph& graph_;
  bool guessing_;  // false once guesses have gone wrong too often
  std::map<std::pair<const Method*, int>, BlockMap> maps_;
  // What a field of a new object was last set to, and so what a load from it probably gives. Only a hint.
  Map<std::pair<Node*, int>, Node*> stored_;
  Map<Node*, Node*> likely_;
  Map<const Node*, int> stable_arrays_;  // constants, with how many dimensions of them are @Stable

  Scope* scope_ = nullptr;
  Block* block_ = nullptr;  // null once control has left
  Slots slots_;
  Slots before_;                         // as the current bytecode found them
  const Block* checkpointed_ = nullptr;  // if this is block_, nothing has changed since its last checkpoint
};

}  // namespace newvm::jit
