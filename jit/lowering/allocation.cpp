// `new` in compiled code: the steps of vm/creation/new.h, less those that the compiler has settled. Escape analysis has
// gathered the constructor's stores into the allocation, so each word of the object is written once, and with no card
// mark, because the object is young. x86 keeps stores in order, so publishing it needs no fence.
// C2 does this in its macro expansion.
//
//   v1 = Allocate Point x y     =>     top = Read thread.tlab.top
//                                      If thread.tlab.end < top + 24:  v1 = Runtime Allocate Point x y
//                                      Write thread.tlab.top = top + 24
//                                      Write top = mark, top + 8 = klass, top + 12 = x, top + 16 = y
//                                      v1 = Retype.ref top
#include <fmt/format.h>

#include <bit>

#include "jit/jit.h"
#include "jit/lowering/lowering.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"
#include "vm/heap/heap.h"
#include "vm/object/header.h"
#include "vm/threads/thread.h"

namespace newvm::jit {
namespace {

constexpr size_t kTlab = offsetof(Thread, tlab);
constexpr int kWord = kWordSize, kCacheLineSize = 64;

// 0 for an object whose size varies, or is so large that a loop should zero it.
size_t fixed_size(const Node& node) {
  constexpr size_t kWorthUnrolling = 256;
  if (node.op != Op::kAllocate) return 0;
  const Klass& klass = *node.klass;
  const Node* length = klass.is_array() ? resolved(node.in[0]) : nullptr;
  if (length != nullptr && (!length->is_constant() || length->value < 0)) return 0;
  const size_t size = length != nullptr ? klass.array_size(length->value) : klass.instance_size;
  return node.shape != nullptr || size <= kWorthUnrolling ? size : 0;
}

// Allocations share one bump if nothing between them may collect or leave the code, for the later objects' memory is
// then taken but not yet formatted.
struct SharedBump {
  size_t nodes = 0, size = 0;
  int objects = 0;
};

SharedBump find_shared_bump(std::span<Node* const> nodes) {
  constexpr size_t kMostBytes = 512, kLongestGap = 24;
  SharedBump bump;
  for (size_t i = 0; i < nodes.size() && i <= bump.nodes + kLongestGap; ++i) {
    const size_t size = fixed_size(*nodes[i]);
    if (size == 0 && (i == 0 || nodes[i]->state != nullptr || nodes[i]->is_barrier())) break;
    if (size == 0) continue;
    if (i != 0 && (!flags.UseTLAB || bump.size + size > kMostBytes)) break;
    bump = {i + 1, bump.size + size, bump.objects + 1};
  }
  return bump;
}

BasicType integer_of_width(int width) { return width == kWord ? BasicType::kLong : BasicType::kInt; }

std::string_view name_of_store(HeaderWord word) {
  if (word == HeaderWord::kMark) return geometry.compact_headers ? "mark word, with the klass" : "mark word";
  return word == HeaderWord::kKlass ? "klass pointer" : word == HeaderWord::kLength ? "length" : "klass gap";
}

// How many elements, from the first on, `next` writes before anything can see the new array. Null if none.
Node* elements_overwritten(const Node& array, const Node* next) {
  if (array.is_unzeroed) return array.in[array.operand_count - 1];
  Node* count = next != nullptr ? next->elements_overwritten_in(&array) : nullptr;
  return count != nullptr ? resolved(count) : nullptr;
}

}  // namespace

// Memory for one or more objects, and their handles if they need any.
struct Lowering::Claim {
  Node* last;  // the latest object; at first, where the first one goes
  Node* handles;
  bool is_zeroed;
  int64_t last_size = 0;
  int objects = 0;
};

// The stores that make one object, with the constants that share a word merged.
class Lowering::Image {
 public:
  Image(Lowering& lowering, Node* start, size_t size) : to_(lowering), start_(start), words_(size / kWord) {}

  void add_header(Node* klass, Node* length) {
    const auto* known = klass->is_constant() ? reinterpret_cast<const Klass*>(klass->value) : nullptr;
    for_each_header_store(length != nullptr, [&](HeaderStore store) {
      const BasicType width = integer_of_width(store.width);
      Node* value = store.word == HeaderWord::kLength  ? length
                    : store.word == HeaderWord::kKlass ? klass
                    : store.word == HeaderWord::kMark  ? mark_of(klass, known)
                                                       : to_.number(0);
      add(store.offset, width, value, std::string(name_of_store(store.word)));
    });
  }

  void add(int offset, BasicType type, Node* value, std::string name) {
    Word& word = words_[offset / kWord];
    const int width = geometry.size_of(type);
    if (value->is_constant()) {
      std::memcpy(reinterpret_cast<char*>(&word.bits) + offset % kWord, &value->value, width);
      if (value->value != 0 && !name.empty()) word.name += (word.name.empty() ? "" : " and ") + name;
    } else {
      word.variable_bytes += width;
    }
    stores_.push_back({offset, type, value, std::move(name)});
  }

  // The words that no store fills, in runs.
  void write_zeros() {
    const auto is_zero = [](const Word& word) { return word.bits == 0 && word.variable_bytes < kWord; };
    for (auto end = words_.begin(); end != words_.end();) {
      const auto first = std::find_if(end, words_.end(), is_zero);
      end = std::find_if_not(first, words_.end(), is_zero);
      if (first == end) continue;
      to_.comment("zero");
      to_.add({Op::kClear, Type::kVoid, {start_, to_.number((end - first) * kWord)}, (first - words_.begin()) * kWord});
    }
  }

  // With `whole_words`, a constant is written with zeros for the rest of its word, ahead of the word's other stores.
  void write_stores(bool whole_words) {
    for (const Store& store : stores_) {
      Word& word = words_[store.offset / kWord];
      if (whole_words && word.bits != 0) {
        to_.comment(word.name);
        to_.write({start_, store.offset / kWord * kWord}, to_.number(std::exchange(word.bits, 0)));
      }
      if (whole_words && store.value->is_constant()) continue;
      to_.comment(store.name);
      to_.store_without_barrier({start_, store.offset}, store.type, store.value);
    }
  }

 private:
  struct Word {
    int64_t bits = 0;
    int variable_bytes = 0;
    std::string name;
  };
  struct Store {
    int offset;
    BasicType type;
    Node* value;
    std::string name;
  };

  // Only biased locking ever changes a klass's prototype, and never an array's.
  Node* mark_of(Node* klass, const Klass* known) {
    if (known == nullptr || (flags.UseBiasedLocking && !known->is_array())) {
      return to_.read({klass, offsetof(Klass, prototype_header)});
    }
    return to_.number(static_cast<int64_t>(header_value(HeaderWord::kMark, *known, 0)));
  }

  Lowering& to_;
  Node* start_;
  List<Word> words_;
  List<Store> stores_;
};

// The nodes are lowered twice: once for when all the objects fit, and once with the runtime making each.
size_t Lowering::lower_small_allocations(std::span<Node* const> nodes) {
  const SharedBump bump = find_shared_bump(nodes);
  if (bump.nodes == 0) return 0;
  nodes = nodes.first(bump.nodes);
  Label slow, done;
  const auto lower_all = [&](FunctionRef<Node*(const Node&)> allocate) {
    List<Node*> values;
    for (Node* node : nodes) {
      node->replacement = nullptr;
      node->replacement = node->op == Op::kAllocate ? allocate(*node) : lower(graph_.new_node(Node(*node)));
      values.push_back(node->replacement);
    }
    jump(done);
    return values;
  };
  if (list_assembly) comment("new " + nodes[0]->klass->external_name());
  Claim memory = claim(bump.size, bump.objects, slow);
  const List<Node*> made_inline = lower_all([&](const Node& node) { return format(node, memory); });
  bind(slow);
  const List<Node*> made_slowly = lower_all([&](const Node& node) { return call_runtime(node); });
  bind(done);
  for (size_t i = 0; i < nodes.size(); ++i) {
    if (nodes[i]->type == Type::kVoid) continue;
    nodes[i]->replacement = graph_.new_phi(block_, nodes[i]->type, {made_inline[i], made_slowly[i]});
    nodes[i]->replacement->non_null = nodes[i]->non_null;
  }
  return nodes.size();
}

Lowering::Claim Lowering::claim(size_t size, int objects, Label& slow) {
  Node* handles = first_free_handle(objects, slow);
  Node* start = claim_in_eden(size, slow);
  const Space space = start != nullptr ? Space::kEden : Space::kTlab;
  if (start == nullptr) {
    if (list_assembly) comment(fmt::format("TLAB bump, {} bytes", size));
    start = read(in_thread(kTlab + offsetof(Tlab, top)), BasicType::kLong, Type::kAddress);
    bump_tlab(address_at({start, static_cast<int64_t>(size)}), 0, slow);
  }
  for (size_t line = 0; line < size; line += kCacheLineSize) {
    access(Op::kPrefetch, Type::kVoid, BasicType::kVoid, {start, static_cast<int64_t>(kPrefetchDistance + line)});
  }
  take_handles(handles, objects);
  return {start, handles, is_zeroed_in_advance(space)};
}

// `slack` more bytes must be there to be written.
void Lowering::bump_tlab(Node* end, int slack, Label& slow) {
  Node* needed = address_at({end, slack});
  jump_if(Condition::kBelow, read(in_thread(kTlab + offsetof(Tlab, end))), needed, kSeldom, slow);
  write(in_thread(kTlab + offsetof(Tlab, top)), end);
}

// Null, having done nothing, if objects of this size do not come straight from eden.
Node* Lowering::claim_in_eden(size_t size, Label& slow) {
  const std::optional<heap::SharedEden> eden = heap::shared_eden_for(size);
  if (!eden) return nullptr;
  if (list_assembly) comment(fmt::format("compare-and-swap on eden's top, {} bytes", size));
  const Place top{graph_.pointer(eden->top)};
  Label claimed;
  loop(read(top, BasicType::kLong, Type::kAddress), 1, [&](Node* start) {
    Node* end = address_at({start, static_cast<int64_t>(size)});
    jump_if(Condition::kBelow, read({graph_.pointer(eden->limit)}), end, kSeldom, slow);
    Node* found = atomic(Op::kAtomicCompare, top, BasicType::kLong, Type::kAddress, {start, end});
    jump_if(Condition::kEq, found, start, 1 - kSeldom, claimed, start);
    return found;
  });
  Node* start = bind(claimed);
  increase(in_thread(kTlab + offsetof(Tlab, allocated)), static_cast<int64_t>(size));
  increase(in_thread(kTlab + offsetof(Tlab, eden_cas)), 1);
  return start;
}

Node* Lowering::format(const Node& node, Claim& claim) {
  const size_t size = fixed_size(node);
  if (list_assembly && claim.objects != 0) comment("new " + node.klass->external_name());
  claim.last = address_at({claim.last, std::exchange(claim.last_size, size)});
  Node* klass = graph_.pointer(node.klass);
  Image image(*this, claim.last, size);
  image.add_header(klass, node.klass->is_array() ? resolved(node.in[0]) : nullptr);
  const size_t count = node.shape != nullptr ? node.shape->members.size() : 0;
  for (size_t i = 0; i < count; ++i) {
    const Shape::Member& member = node.shape->members[i];
    image.add(member.offset, member.type, resolved(node.in[node.operand_count - count + i]),
              !list_assembly            ? ""
              : member.field != nullptr ? "field " + to_utf8(member.field->name)
                                        : fmt::format("element {}", i));
  }
  if (!claim.is_zeroed) image.write_zeros();
  image.write_stores(true);
  return new_reference(claim.last, klass, claim.handles, claim.objects++);
}

// Zeroing asks for the lines that the next objects will need as it goes. An array that is not zeroed must do so too.
void Lowering::prefetch_beyond(Node* start, Node* end) {
  constexpr double kRounds = 1.25;
  Node* stop = add(Op::kMin, Type::kAddress, end, address_at({start, kPrefetchDistance}));
  Label done;
  loop(start, kRounds, [&](Node* line) {
    Node* next = address_at({line, kCacheLineSize});
    jump_if(Condition::kNotBelow, next, stop, 1 / kRounds, done);
    access(Op::kPrefetch, Type::kVoid, BasicType::kVoid, {next, kPrefetchDistance});
    return next;
  });
  bind(done);
}

// An object whose size or klass is known only at run time, or a large one.
Node* Lowering::lower_large_allocation(const Node& node, const Node* next) {
  const bool is_known = node.op == Op::kAllocate;
  const BasicType element = !is_known                ? node.access
                            : node.klass->is_array() ? element_access(*node.klass)
                                                     : BasicType::kVoid;
  Node* klass = is_known ? graph_.pointer(node.klass) : node.in[0];
  Node* length = element != BasicType::kVoid ? node.in[node.operand_count - 1] : nullptr;
  if (list_assembly && is_known) comment("new " + node.klass->external_name());
  Label slow, done;
  if (length != nullptr) jump_if(Condition::kLt, length, graph_.int_constant(0), kSeldom, slow);
  Node* handle = first_free_handle(1, slow);

  comment("TLAB bump");
  Node* start = read(in_thread(kTlab + offsetof(Tlab, top)), BasicType::kLong, Type::kAddress);
  const auto after_elements = [&](Node* count, int extra, int alignment) {
    const int scale = std::countr_zero<uint32_t>(geometry.size_of(element));
    Node* unaligned = address_at({start, geometry.array_base(element) + extra, count, scale});
    return add(Op::kAnd, Type::kAddress, unaligned, number(-alignment));
  };
  Node* end = length != nullptr
                  ? after_elements(length, geometry.alignment - 1, geometry.alignment)
                  : address_at({start, 0, read({klass, offsetof(Klass, instance_size)}, BasicType::kInt)});
  bump_tlab(end, kClearStride, slow);
  Node* overwritten = length != nullptr ? elements_overwritten(node, next) : nullptr;
  access(Op::kPrefetch, Type::kVoid, BasicType::kVoid, {start, kPrefetchDistance});
  if (overwritten != nullptr) prefetch_beyond(start, end);
  take_handles(handle, 1);

  if (!is_zeroed_in_advance(Space::kTlab)) {
    comment(overwritten == nullptr ? "zero, 64 bytes at a time" : "zero only what is not about to be overwritten");
    if (overwritten == nullptr) {
      add({Op::kClearUpTo, Type::kVoid, {start, end}, zeroing_start()});
    } else if (overwritten == length && geometry.alignment == kWord) {
      write({end, -kWord}, number(0));
    } else {
      add({Op::kClearUpTo, Type::kVoid, {after_elements(overwritten, 0, kWord), end}});
    }
    const int gap = geometry.length_offset() + 4;
    if (overwritten != nullptr && gap < geometry.array_base(element)) write({start, gap}, number(0), BasicType::kInt);
  }
  constexpr size_t kLongestHeader = 3 * size_t{kWord};
  Image header(*this, start, kLongestHeader);
  header.add_header(klass, length);
  header.write_stores(false);
  jump(done, new_reference(start, klass, handle, 0));

  bind(slow);
  jump(done, call_runtime(node));
  Node* object = bind(done);
  object->non_null = true;
  return object;
}

}  // namespace newvm::jit
