// Lowering spells out every node that knows what an object looks like as plain reads, writes and branches, so that the
// back end knows only instructions. Each rule comes from the description that the VM's C++ executes too.
//
//   v2 = Load.ref v1 Point.next      =>    v3 = Read.address v1          only if references are handles
//                                          v4 = Read.int v3 +20
//                                          v2 = Shl.ref v4 #3            only if they are compressed
//
// Invariant: no kAddress is live across a safepoint. With direct pointers a reference serves as its own address.
#pragma once

#include "jit/compilation.h"

namespace newvm::jit {

class Lowering {
 public:
  explicit Lowering(Graph& graph) : graph_(graph), thread_(graph.new_node({Op::kThread, Type::kLong})) {}
  void run();

 private:
  static constexpr double kSeldom = 0.001;

  // base + (index << scale) + offset.
  struct Place {
    Node* base;
    int64_t offset = 0;
    Node* index = nullptr;
    int scale = 0;
  };
  // The instances' addresses that are at hand, each with its reference.
  using Addresses = List<std::pair<Node*, Node*>>;
  // A block that is yet to come, and what the jumps so far bring to it.
  struct Label {
    Block* block = nullptr;
    List<Node*> values;
    std::optional<Addresses> addresses;

    void meet(const Addresses& more);
  };

  // lowering.cpp: the walk, and the words in which the other files write.
  void lower_block(Block* block);
  // Gives the node's value. `next` follows it in its block.
  Node* lower(Node* node, const Node* next = nullptr);
  Node* lower_truncation(const Node& node);
  Node* add(Node node);
  Node* add(Op op, Type type, Node* x, Node* y) { return add({op, type, {x, y}}); }
  Node* number(int64_t value) { return graph_.constant(Type::kLong, value); }
  Node* retyped(Node* value, Type type);
  Node* access(Op op, Type type, BasicType width, const Place& place, Node* value = nullptr);
  Node* read(const Place& place, BasicType width = BasicType::kLong, Type type = Type::kVoid);
  void write(const Place& place, Node* value, BasicType width = BasicType::kLong);
  void increase(const Place& place, int64_t amount);
  Node* address_at(const Place& place);
  Node* atomic(Op op, const Place& place, BasicType width, Type type, List<Node*> values);
  template <typename Result, typename... Arguments>
  Node* call_leaf(Result (*function)(Arguments...), Type type, List<Node*> arguments) {
    return add({Op::kLeafCall, type, std::move(arguments), reinterpret_cast<int64_t>(function)});
  }
  // The slow path: the runtime does all that the node stands for.
  Node* call_runtime(const Node& node);
  [[nodiscard]] Place in_thread(size_t offset) const { return {thread_, static_cast<int64_t>(offset)}; }
  // For the next node, in the listing of `newvm explain --asm`.
  void comment(std::string_view text);

  // `share` is how often the condition holds.
  void jump_if(Condition condition, Node* x, Node* y, double share, Label& to, Node* value = nullptr);
  void jump(Label& to, Node* value = nullptr);
  // Goes on at the label, from here too unless the last thing was a jump. Gives the phi of the jumps' values.
  Node* bind(Label& label);
  // `body` gets the loop's variable and gives its next value. It leaves by jump_if().
  void loop(Node* first, double rounds, FunctionRef<Node*(Node*)> body);

  // accesses.cpp: references, their barrier, and bulk operations.
  Place place_of(const Node& access);
  Place unsafe_place(Node* base, Node* offset);
  Place element_place(Node* array, Node* index, BasicType type);
  Node* decode(Node* narrow, bool non_null);
  Node* encode(Node* reference);
  Node* load(const Place& place, const Node& node);
  void store_without_barrier(const Place& place, BasicType type, Node* value);
  void store(const Place& place, const Node& node);
  Node* card_index(const Place& place);
  Place card_at(Node* index);
  void mark_card(const Place& place);
  Node* lower_atomic(const Node& node);
  void lower_copy(const Node& node);
  void lower_fill(const Node& node);
  Node* lower_leaf_call(const Node& node);

  // klasses.cpp.
  Node* klass_of(Node* reference);
  Node* lower_load_klass(const Node& node);
  Node* lower_is_subtype(Node* klass, Node* other);
  Node* lower_select_method(const Node& node);

  // allocation.cpp.
  struct Claim;
  class Image;
  // Lowers the first of the nodes if it is an allocation of a fixed size, with all that share its TLAB bump. Gives
  // their number.
  size_t lower_small_allocations(std::span<Node* const> nodes);
  Node* lower_large_allocation(const Node& node, const Node* next);
  Claim claim(size_t size, int objects, Label& slow);
  void bump_tlab(Node* end, int slack, Label& slow);
  void prefetch_beyond(Node* start, Node* end);
  Node* claim_in_eden(size_t size, Label& slow);
  Node* format(const Node& node, Claim& claim);

  // handles.cpp.
  Node* instance_of(Node* reference);
  void fetch_instance_early(Node* reference);
  Node* first_free_handle(int count, Label& slow);
  void take_handles(Node* first, int count);
  Node* new_reference(Node* instance, Node* klass, Node* handles, int index);

  // locking.cpp.
  struct Lock;
  void lower_monitor_enter(const Node& node);
  void enter_biased(Lock& lock, Node* mark);
  void enter_stack_lock(Lock& lock, Node* mark, bool is_reentry);
  void enter_fast_lock(Lock& lock, Node* mark, bool is_reentry);
  void enter_monitor(Lock& lock, Node* mark);
  void lower_monitor_exit(const Node& node);
  void exit_fast_lock(Lock& lock, Node* word);
  void exit_monitor(Lock& lock, Node* word);
  void swap_or_jump(const Place& place, Node* expected, Node* value, Label& failed);
  void jump_if_bit(Condition condition, Node* word, uint64_t bit, double share, Label& to);

  Graph& graph_;
  Node* const thread_;
  Block* block_ = nullptr;  // null after a jump
  Addresses addresses_;
  List<Label> arrivals_;  // by the index that a block had before lowering
  const std::string* comment_ = nullptr;
};

}  // namespace newvm::jit
