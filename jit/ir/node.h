// The JIT's intermediate form is SSA: each node is one operation and the value it gives, and lies in a block.
// A value is defined once, before all its uses. C2's counterpart is the ideal graph, whose nodes lie in no block.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "jit/ir/arena.h"
#include "vm/base/message.h"
#include "vm/object/klass.h"

namespace newvm::jit {

struct Block;

// A kRef names an object, and the collector keeps it up to date. A kAddress points into one, is made by lowering, and
// is good only until the next safepoint. Pointers to what never moves, such as a Klass, are kLong.
enum class Type : uint8_t { kVoid, kInt, kLong, kFloat, kDouble, kRef, kAddress, kVector };
Type type_of(BasicType type);
inline bool is_floating_point(Type type) { return type == Type::kFloat || type == Type::kDouble; }
inline bool is_in_xmm(Type type) { return is_floating_point(type) || type == Type::kVector; }
inline bool is_wide(Type type) { return type == Type::kLong || type == Type::kDouble; }
constexpr int kVectorSize = 32;

// In the bytecodes' order, each next to its opposite. The last two are unsigned.
enum class Condition : uint8_t { kEq, kNe, kLt, kGe, kGt, kLe, kBelow, kNotBelow };
inline Condition operator!(Condition condition) { return static_cast<Condition>(static_cast<int>(condition) ^ 1); }
bool holds(Condition condition, int64_t x, int64_t y);

// What an operation allows the passes to do.
enum class Kind : uint8_t {
  kBlockless,  // in no block and no register: made anew wherever it is needed
  kPure,       // may be shared, moved or dropped
  kChecked,    // likewise, but it is only safe after the checks that precede it
  kPinned,     // stays where it is; dropped if unused
  kEffect,     // stays
  kTerminator,
};

// clang-format off
#define NEWVM_NODES(X) \
  X(kConstant, kBlockless)   /* the bits in `value` */ \
  X(kObject, kBlockless)     /* the object in the root at address `value` */ \
  X(kThread, kBlockless)     /* the address of this Thread */ \
  X(kVirtual, kBlockless)    /* an object that has not been allocated; only frame states name it */ \
  X(kParameter, kPinned)     /* argument slot `value` */ \
  X(kPhi, kPinned) \
  X(kHold, kPinned)          /* its operand, which is blockless, in a place of its own */ \
  X(kAdd, kPure) X(kMul, kPure) X(kAnd, kPure) X(kOr, kPure) X(kXor, kPure) X(kMin, kPure) X(kMax, kPure) \
  X(kSub, kPure) X(kShl, kPure) X(kShr, kPure) X(kUshr, kPure) X(kDiv, kChecked) X(kRem, kChecked) \
  X(kNeg, kPure) X(kSqrt, kPure) X(kBitCast, kPure) X(kRotateLeft, kPure) X(kMulHigh, kPure) X(kByteSwap, kPure) \
  X(kAbs, kPure) X(kFloor, kPure) X(kCeil, kPure) /* of floating point; the last two need can_count_bits() too */ \
  X(kBitCount, kPure) X(kLeadingZeros, kPure) X(kTrailingZeros, kPure) /* each an int; see can_count_bits() */ \
  X(kConvert, kPure)         /* to `type`; from int to int, through `access` */ \
  X(kCompare, kPure)         /* -1, 0 or 1; `value` if either is NaN */ \
  X(kSetIf, kPure)           /* 1 if `condition` holds, else 0 */ \
  X(kSelect, kPure)          /* the third operand if `condition` holds of the first two, else the fourth */ \
  X(kCast, kPure)            /* its operand, with a klass that the builder has checked */ \
  X(kLoadKlass, kChecked)    /* `value` for null, if that is not 0 */ \
  X(kArrayLength, kChecked) \
  X(kLoadRaw, kChecked)      /* unchanging memory outside the heap, at operand + `value` */ \
  X(kIsSubtype, kChecked)    /* of two klasses */ \
  X(kSelectMethod, kChecked) /* a klass's choice for `method`: from the vtable or, if `value`, the itable, or 0 */ \
  X(kLoadMirror, kPinned)    /* of a klass; null if it has none yet */ \
  X(kLoad, kPinned)          /* object, [index]; at offset `value` */ \
  X(kStore, kEffect)         /* object, [index], what to store */ \
  X(kArrayCopy, kEffect)     /* checked already: from, index, to, index, length */ \
  X(kArrayFill, kEffect)     /* checked already: array, index, length, a primitive */ \
  /* Unsafe's accesses. Each starts with an object and a long offset, or null and an address. */ \
  X(kLoadAt, kPinned) X(kStoreAt, kEffect) \
  X(kExchange, kEffect) X(kFetchAndAdd, kEffect) /* ..., a value; they give the old one */ \
  X(kCompareAndSwap, kEffect) /* ..., expected, new; gives the old value or, if `value`, 1 for success and else 0 */ \
  X(kFence, kEffect)         /* no access moves across it; if `value`, not even a load before an earlier store */ \
  /* Of the C++ function at `value`, which neither collects, blocks nor throws. A reference and the long after it */ \
  /* make one argument, the address so many bytes into the object. It may write to arrays of `access` alone. */ \
  X(kLeafCall, kEffect) \
  X(kLoadThread, kPinned) X(kStoreThread, kEffect) /* the reference at offset `value` of this Thread */ \
  X(kAllocate, kEffect)      /* [length], then the first value of each member of `shape` */ \
  X(kAllocateOf, kEffect)    /* a klass that is ready for it, [length]; `access` is the elements' type, or void */ \
  X(kBox, kPinned)           /* a number, and the cache whose first box holds `value`; only until escape analysis */ \
  X(kMonitorEnter, kEffect) X(kMonitorExit, kEffect) \
  X(kCall, kEffect)          /* a Method or, with no `method`, a runtime function; then the arguments */ \
  X(kGuard, kEffect)         /* deoptimises unless `condition` holds */ \
  X(kPoll, kEffect)          /* for a safepoint or a stack overflow */ \
  X(kKeepAlive, kEffect)     /* no code, but the collector finds its operand until here */ \
  X(kStressPoint, kEffect)   /* where --stress=deopt may leave */ \
  X(kCheckpoint, kEffect)    /* a frame state for the passes to use; its operands escape here */ \
  /* What lowering leaves in place of all that knows an object's form. A place is base, [index << `scale`], `value`. */ \
  X(kRead, kPinned) X(kWrite, kEffect) /* `access` is never kObject here */ \
  X(kWriteIfChanged, kEffect) /* a constant byte, which is seldom not there already */ \
  X(kPlace, kPure) X(kPrefetch, kEffect) \
  X(kRetype, kPure)          /* the same bits in the same register */ \
  X(kClear, kEffect)         /* base, a constant number of bytes that is a multiple of 4; from offset `value` */ \
  X(kClearUpTo, kEffect)     /* base, end; from offset `value`. It may overshoot by up to kClearStride bytes */ \
  X(kMoveBytes, kEffect)     /* to, from, size; they may overlap. Many are left to the C++ function at `value` */ \
  X(kAtomicSwap, kEffect) X(kAtomicAdd, kEffect) /* base, a value; at offset `value`. They give the old one */ \
  X(kAtomicCompare, kEffect) /* base, expected, new; likewise */ \
  X(kTruncate, kPure)        /* floating point to integer; the least integer for NaN and what is out of range */ \
  X(kRuntime, kEffect)       /* a slow path: the runtime does the Op `value`, with all registers saved */ \
  /* Vectors have lanes of the type `lane`. Loads, stores and most arithmetic work on them too. */ \
  X(kBroadcast, kPure) X(kLaneNumbers, kPinned) \
  X(kWiden, kPure)           /* ints as floats; or half `value`, 0 or 1, of them as longs or doubles */ \
  X(kReduce, kPure)          /* all lanes, joined by the Op `value` */ \
  X(kEndVectors, kEffect) \
  X(kGoto, kTerminator) X(kIf, kTerminator) X(kReturn, kTerminator) X(kDeoptimize, kTerminator)

// Why compiled code gives up. Having happened once at a bytecode, each makes the next compilation guess less.
#define NEWVM_TRAPS(X) \
  X(kUnreached, "a branch taken for the first time") X(kUnresolved, "a class not yet loaded or initialised") \
  X(kNullCheck, "a null") X(kRangeCheck, "an index out of bounds") X(kDivision, "a division by zero") \
  X(kClassCheck, "a failed cast") X(kReceiver, "an object of an unforeseen class") \
  X(kHoisted, "a check moved out of a loop") X(kException, "an exception from a call") \
  X(kIntrinsic, "a case that an intrinsic leaves to the library")
// clang-format on

enum class Op : uint8_t {
#define NEWVM_NODE_OP(name, kind) name,
  NEWVM_NODES(NEWVM_NODE_OP)
#undef NEWVM_NODE_OP
};

enum class Trap : uint8_t {
#define NEWVM_TRAP(name, text) name,
  NEWVM_TRAPS(NEWVM_TRAP)
#undef NEWVM_TRAP
};

std::string_view name_of(Op op);
std::string_view describe(Trap trap);

// When a load from a constant object may be done by the compiler. HotSpot's @Stable: it changes once, from 0 or null.
enum class Constancy : uint8_t { kMutable, kFinal, kStable };

// How to rebuild one interpreter frame. The values themselves are inputs of the node that has the state.
struct FrameState {
  static constexpr int kEntry = -1;

  Method* method;
  int bci;
  int top;                      // the first slot above the operand stack: a callee's frame starts there
  std::vector<uint16_t> slots;  // the live ones, numbered as in interpreter/frame.h
  std::shared_ptr<const FrameState> caller;
};

// A bytecode, and the calls through which it was inlined.
struct Position {
  Method* method = nullptr;
  int bci = 0;
  const FrameState* caller = nullptr;

  // Itself, or the innermost call that a user wrote.
  [[nodiscard]] std::optional<Position> in_user_code() const;
};

// baload and bastore serve boolean arrays too.
inline BasicType element_access(const Klass& array) {
  return array.element_type == BasicType::kBoolean ? BasicType::kByte : array.element_type;
}

// The fields of an instance or the elements of a short array.
struct Shape {
  struct Member {
    int offset;
    BasicType type;
    const Field* field;  // null for an element
  };
  Klass* klass;
  std::vector<Member> members;
  // Of what Integer.valueOf and its like give: the root of the array of boxes that they share, and its first value.
  Object** cache = nullptr;
  int64_t least_cached = 0;
};

constexpr int kClearStride = 64;
// Eden is larger than the caches, so its lines must be asked for well ahead; 512 bytes left large arrays at half speed.
constexpr int kPrefetchDistance = 2048;

// Stands in a reference for "not allocated on the path that led here". The collector is never shown it.
constexpr int64_t kUnallocated = 1;

struct Node;

// Part of a frame state. From input `first` on come the object's members, then the object itself or kUnallocated.
struct VirtualObject {
  Node* id;
  int first;
  int locks;
};

struct Node {
  Op op;
  Type type = Type::kVoid;
  // The operands; then the values of the frame state, outermost frame first; then those of its virtual objects.
  List<Node*> in;
  int64_t value = 0;

  int id = 0;
  int operand_count = 0;
  Block* block = nullptr;
  Node* replacement = nullptr;
  Position position;

  Condition condition = Condition::kEq;  // between floats, of their kCompare and 0
  BasicType access = BasicType::kVoid;
  BasicType lane = BasicType::kVoid;
  Trap trap = Trap::kUnreached;
  uint8_t scale = 0;
  Constancy constancy = Constancy::kMutable;
  bool is_volatile = false;
  bool is_final_guess = false;  // recompiling would not do away with this deoptimisation; of a lock, it is never undone
  bool catches = false;         // a call after which the graph itself looks for an exception
  bool resumes_after = false;   // a call whose state lacks only its result, not the state before the bytecode
  bool is_unzeroed = false;     // a new array of primitives whose elements may start with any value
  const Field* field = nullptr;
  Method* method = nullptr;
  std::shared_ptr<const Shape> shape;
  const std::string* note = nullptr;  // a comment for the listing of the machine code
  const Message* reason = nullptr;    // why a call was not inlined, or the loop of a counter not unrolled

  // What is known of a reference: its exact klass unless it is null, and that it is not.
  Klass* klass = nullptr;
  bool non_null = false;

  std::shared_ptr<const FrameState> state;
  List<VirtualObject> virtuals;

  [[nodiscard]] Kind kind() const {
#define NEWVM_NODE_KIND(name, kind) Kind::kind,
    static constexpr Kind kKinds[] = {NEWVM_NODES(NEWVM_NODE_KIND)};
#undef NEWVM_NODE_KIND
    return kKinds[static_cast<int>(op)];
  }
  [[nodiscard]] std::span<Node*> operands() { return {in.data(), static_cast<size_t>(operand_count)}; }
  [[nodiscard]] bool is_blockless() const { return op <= Op::kVirtual; }
  [[nodiscard]] bool is_constant() const { return op == Op::kConstant; }
  [[nodiscard]] bool is_constant(int64_t bits) const { return is_constant() && value == bits; }
  [[nodiscard]] bool is_virtual() const { return op == Op::kVirtual; }
  [[nodiscard]] bool is_commutative() const { return op >= Op::kAdd && op <= Op::kMax; }
  [[nodiscard]] bool has_index() const {
    return operand_count == (op == Op::kStore || op == Op::kWrite || op == Op::kWriteIfChanged ? 3 : 2);
  }
  [[nodiscard]] Object* object() const { return *reinterpret_cast<Object**>(value); }

  [[nodiscard]] bool is_atomic() const { return op >= Op::kExchange && op <= Op::kCompareAndSwap; }

  [[nodiscard]] bool stores_vector() const { return op == Op::kStore && in.back()->type == Type::kVector; }

  // Loads and stores of different classes never touch the same memory.
  [[nodiscard]] int alias_class() const {
    if (op == Op::kStoreAt) return in[0]->klass != nullptr ? -static_cast<int>(element_access(*in[0]->klass)) : 0;
    return field != nullptr ? field->offset : -static_cast<int>(access);
  }
  [[nodiscard]] bool writes_heap() const {
    return op == Op::kStore || op == Op::kArrayCopy || op == Op::kArrayFill || op == Op::kStoreAt ||
           (op == Op::kLeafCall && access != BasicType::kVoid);
  }
  // May any field change here, by a callee's doing or by that of a thread that this one synchronises with?
  [[nodiscard]] bool is_barrier() const {
    if (op == Op::kStoreAt && !in[0]->is_constant(0) && (in[0]->klass == nullptr || !in[0]->klass->is_array())) {
      return true;
    }
    return op == Op::kCall || op == Op::kMonitorEnter || op == Op::kMonitorExit || op == Op::kFence || is_atomic() ||
           is_volatile;
  }

  // May objects move here, and the code go on afterwards? A failed guard may move them too, but it never comes back.
  [[nodiscard]] bool is_safepoint() const {
    return state != nullptr && op != Op::kGuard && op != Op::kDeoptimize && op != Op::kStressPoint &&
           op != Op::kCheckpoint;
  }

  // Takes over the frame state of `other`.
  void copy_state(const Node& other);
  // Makes this guard one that is checked where `earlier` is, before the program asks for it.
  void guard_earlier(const Node& earlier);
  void remove_operand(int index);
  // Of a kAllocateOf. Beyond a check that must fail, its operand may be any klass, or none.
  [[nodiscard]] bool can_allocate(const Klass* candidate) const;
  // How many of the array's elements, from the first on, this copy or fill sets without looking at them. Or null.
  [[nodiscard]] Node* elements_overwritten_in(const Node* array) const;
};

// The phi that an index is, or is a constant away from. Else the index itself.
inline const Node* counter_behind(const Node* index) {
  const bool is_step = (index->op == Op::kAdd || index->op == Op::kSub) && index->operand_count == 2;
  if (is_step && index->in[0]->is_constant()) return index->in[1];
  return is_step && index->in[1]->is_constant() ? index->in[0] : index;
}

}  // namespace newvm::jit
