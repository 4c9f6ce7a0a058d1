// What the interpreter runs. Bytecode works on a stack; an instruction names the frame slots that it reads (a, b) and
// writes (c), so `iload_1 iload_2 iadd istore_3` is one instruction, and it holds the address of its own handler. This
// is a register machine with direct threading; HotSpot's template interpreter runs the bytecodes as they are.
//
// The invariant: wherever an instruction can collect, throw or call, the frame is what the specification says it is
// before one bytecode (see Instruction::bci), so nothing else in the VM has to know how bytecodes were combined.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "vm/object/klass.h"

namespace newvm {

// clang-format off
// Arithmetic, under the bytecodes' names: operand type, and the result for operands x and y. Each integer operation
// also has a form whose y is a constant.
#define NEWVM_INTEGER_OPERATIONS(X) \
  X(kIadd, int32_t, x + y) X(kIsub, int32_t, x - y) X(kImul, int32_t, x * y) \
  X(kLadd, int64_t, x + y) X(kLsub, int64_t, x - y) X(kLmul, int64_t, x * y) \
  X(kIand, int32_t, x & y) X(kIor, int32_t, x | y) X(kIxor, int32_t, x ^ y) \
  X(kLand, int64_t, x & y) X(kLor, int64_t, x | y) X(kLxor, int64_t, x ^ y) \
  X(kIshl, int32_t, shift_left(x, y)) X(kIshr, int32_t, shift_right(x, y)) X(kIushr, int32_t, shift_right_unsigned(x, y)) \
  X(kLshl, int64_t, shift_left(x, y)) X(kLshr, int64_t, shift_right(x, y)) X(kLushr, int64_t, shift_right_unsigned(x, y)) \
  X(kIdiv, int32_t, divide(x, y)) X(kIrem, int32_t, remainder(x, y)) \
  X(kLdiv, int64_t, divide(x, y)) X(kLrem, int64_t, remainder(x, y))
#define NEWVM_BINARY_OPERATIONS(X) \
  X(kFadd, float, x + y) X(kFsub, float, x - y) X(kFmul, float, x * y) X(kFdiv, float, x / y) \
  X(kDadd, double, x + y) X(kDsub, double, x - y) X(kDmul, double, x * y) X(kDdiv, double, x / y) \
  X(kFrem, float, std::fmod(x, y)) X(kDrem, double, std::fmod(x, y)) X(kLcmp, int64_t, compare(x, y)) \
  X(kFcmpl, float, compare(x, y, -1)) X(kFcmpg, float, compare(x, y, 1)) \
  X(kDcmpl, double, compare(x, y, -1)) X(kDcmpg, double, compare(x, y, 1))
#define NEWVM_UNARY_OPERATIONS(X) \
  X(kIneg, int32_t, -x) X(kLneg, int64_t, -x) X(kFneg, float, -x) X(kDneg, double, -x) \
  X(kI2l, int32_t, int64_t{x}) X(kI2f, int32_t, static_cast<float>(x)) X(kI2d, int32_t, static_cast<double>(x)) \
  X(kL2i, int64_t, static_cast<int32_t>(x)) X(kL2f, int64_t, static_cast<float>(x)) \
  X(kL2d, int64_t, static_cast<double>(x)) X(kF2i, float, truncate<int32_t>(x)) X(kF2l, float, truncate<int64_t>(x)) \
  X(kF2d, float, double{x}) X(kD2i, double, truncate<int32_t>(x)) X(kD2l, double, truncate<int64_t>(x)) \
  X(kD2f, double, static_cast<float>(x)) X(kI2b, int32_t, int32_t{static_cast<int8_t>(x)}) \
  X(kI2c, int32_t, int32_t{static_cast<uint16_t>(x)}) X(kI2s, int32_t, int32_t{static_cast<int16_t>(x)})

// With its opposite. Each has four forms: int or wide (long and reference), against slot b or the constant b.
#define NEWVM_CONDITIONS(X) \
  X(kIfEq, ==, kIfNe) X(kIfNe, !=, kIfEq) X(kIfLt, <, kIfGe) X(kIfGe, >=, kIfLt) X(kIfGt, >, kIfLe) X(kIfLe, <=, kIfGt)

// What a field or element holds. Each has six forms: get and put, for a field, a static field and an element.
#define NEWVM_ACCESSES(X) \
  X(kBoolean, bool) X(kByte, int8_t) X(kChar, uint16_t) X(kShort, int16_t) X(kInt, int32_t) X(kLong, int64_t) \
  X(kReference, Object*)

#define NEWVM_OTHER_STEPS(X) \
  X(kMove) X(kMoveTwo) X(kMoveThree) X(kConstant) X(kLoadRoot) X(kArrayLength) X(kCheckCast) X(kInstanceOf) \
  X(kNew) X(kNewArray) X(kObjectInit) X(kConstruct) /* a whole constructor that only sets fields */ \
  X(kCount) X(kCountReceiver)

#define NEWVM_OTHER_INSTRUCTIONS(X) \
  X(kGoto) X(kSwitch) X(kPutVolatile) X(kCreate) /* any creation, with every check */ X(kCreateWatched) \
  X(kThrow) X(kMonitorEnter) X(kMonitorExit) X(kLockMethod) X(kUnlockMethod) \
  X(kInvokeStatic) X(kInvokeDirect) X(kInvokeVirtual) X(kInvokeInterface) X(kInvokeChecked) \
  X(kReturn) X(kReturnVoid) \
  X(kQuicken) /* resolves its constant-pool entry, then becomes another */ X(kSubroutine) \
  X(kCountCall) X(kCountLoop) X(kWatch) \
  /* Where calls and returns go that have no instructions to go to. */ \
  X(kDecode) X(kNative) X(kCompiled) X(kExit)

// These expand NEWVM_OP(name) for every step (steps.h), and for every instruction.
#define NEWVM_ONE_FORM(name, ...) NEWVM_OP(name)
#define NEWVM_INTEGER_FORMS(name, ...) NEWVM_OP(name) NEWVM_OP(name##Constant)
#define NEWVM_CONDITION_FORMS(name, ...) NEWVM_INTEGER_FORMS(name) NEWVM_INTEGER_FORMS(name##Wide)
#define NEWVM_ACCESS_FORMS(name, ...) \
  NEWVM_OP(name##GetField) NEWVM_OP(name##PutField) NEWVM_OP(name##GetStatic) NEWVM_OP(name##PutStatic) \
  NEWVM_OP(name##GetElement) NEWVM_OP(name##PutElement)
#define NEWVM_STEPS \
  NEWVM_ACCESSES(NEWVM_ACCESS_FORMS) NEWVM_INTEGER_OPERATIONS(NEWVM_INTEGER_FORMS) \
  NEWVM_BINARY_OPERATIONS(NEWVM_ONE_FORM) NEWVM_UNARY_OPERATIONS(NEWVM_ONE_FORM) NEWVM_OTHER_STEPS(NEWVM_OP)
#define NEWVM_INSTRUCTIONS NEWVM_CONDITIONS(NEWVM_CONDITION_FORMS) NEWVM_STEPS NEWVM_OTHER_INSTRUCTIONS(NEWVM_OP)
// clang-format on

enum class Op : uint8_t {
#define NEWVM_OP(name) name,
  NEWVM_INSTRUCTIONS
#undef NEWVM_OP
};

struct ConditionForms {
  Op with_slot, with_constant, wide_with_slot, wide_with_constant;
};
struct AccessForms {
  Op get_field, put_field, get_static, put_static, get_element, put_element;
};

// Gives kIfEqForms and so on, and kIntForms and so on.
#define NEWVM_OP(name) Op::name,
#define NEWVM_LIST_CONDITION(name, ...) constexpr ConditionForms name##Forms{NEWVM_CONDITION_FORMS(name, )};
#define NEWVM_LIST_ACCESS(name, ...) constexpr AccessForms name##Forms{NEWVM_ACCESS_FORMS(name, )};
NEWVM_CONDITIONS(NEWVM_LIST_CONDITION)
NEWVM_ACCESSES(NEWVM_LIST_ACCESS)
#undef NEWVM_OP

// Moving a float or double needs no more than its bits.
const AccessForms& access_forms(BasicType type);
// The jump that is taken exactly when this one is not. Nothing unless it is a conditional jump.
std::optional<Op> opposite(Op op);

struct SwitchTable {
  struct Case {
    int32_t key;
    Instruction* target;
  };
  std::vector<Case> cases;  // by rising key
  Instruction* otherwise;
};

// The processor cannot start on a callee's instructions until it has their address, and the way there through a vtable
// or itable is a chain of loads. For the klass that a call first met, a predicted branch cuts the chain.
struct VirtualCall {
  const Klass* first_klass;
  Method* first_selected;
  Method* declared;
  const Klass* named;  // the interface in the bytecode, if selecting `declared` does not prove that it is implemented
};

// What `geometry` says of arrays, worked out once for an instruction.
struct ArrayOffsets {
  int32_t length, base;
};

class Counter;
class Profile;
struct FieldSetter;
struct SiteProfile;

struct Instruction {
  // Before the first bytecode: the frame holds its arguments and nothing else.
  static constexpr uint16_t kEntryBci = 0xffff;
  static constexpr int kMaskBits = 8;

  const void* handler = nullptr;
  int32_t a = 0, b = 0, c = 0;
  // Before this instruction the frame is as the specification has it before bytecode `bci`, except that the stack
  // slots in the bit mask `unwritten` hold rubbish: their values are read from where they already are.
  uint16_t bci = kEntryBci;
  uint8_t unwritten = 0;
  Op op = Op::kQuicken;
  union {
    int64_t constant = 0;
    Instruction* target;
    const SwitchTable* table;
    Object** root;
    Klass* klass;
    Method* method;
    const VirtualCall* call;
    const FieldSetter* setters;  // b of them
    const Field* field;
    Profile* profile;
    Counter* counter;
    SiteProfile* site;
    ArrayOffsets array;
  };
};

const void* handler_of(Op op);
// For `op` when `next` follows it: see pairs.h.
const void* handler_of(Op op, Op next);

}  // namespace newvm
