#include "vm/classfile/bytecodes.h"

#include <array>

#include "vm/classfile/class_file.h"
#include "vm/classfile/descriptor.h"

namespace newvm {
namespace {

using enum Opcode;

struct OpcodeInfo {
  const char* mnemonic;
  int length;
  StackEffect effect;
};

constexpr std::array kOpcodes{
#define NEWVM_OPCODE_INFO(name, mnemonic, length, pops, pushes) OpcodeInfo{mnemonic, length, {pops, pushes}},
    NEWVM_BYTECODES(NEWVM_OPCODE_INFO)
#undef NEWVM_OPCODE_INFO
};

constexpr int operator-(Opcode a, Opcode b) { return static_cast<int>(a) - static_cast<int>(b); }
constexpr Opcode operator+(Opcode op, int distance) { return static_cast<Opcode>(static_cast<int>(op) + distance); }
constexpr bool within(Opcode op, Opcode first, Opcode last) { return op >= first && op <= last; }

bool names_local(Opcode op) { return within(op, kIload, kAload) || within(op, kIstore, kAstore) || op == kRet; }
int s2_at(const uint8_t* bytes) { return static_cast<int16_t>(u2_at(bytes)); }
int s4_at(const uint8_t* bytes) { return static_cast<int32_t>(u4_at(bytes)); }

// A switch is padded so that its numbers start at a multiple of four.
size_t switch_operands(int bci) { return align_up(bci + 1, 4); }

int64_t switch_length(Bytes code, int bci) {
  const bool table = static_cast<Opcode>(code[bci]) == kTableswitch;
  const size_t operands = switch_operands(bci);
  const size_t cases = operands + (table ? 12 : 8);
  if (cases > code.size()) return 0;
  int64_t count = s4_at(&code[operands + 4]);
  if (table) count = s4_at(&code[operands + 8]) - count + 1;
  if (count < (table ? 1 : 0)) return 0;
  return static_cast<int64_t>(cases) + count * (table ? 4 : 8) - bci;
}

// Handles the one-byte forms that have their operand in the opcode.
void expand_short_form(Bytecode& bytecode) {
  const Opcode op = bytecode.op;
  if (within(op, kIconstM1, kIconst5)) {
    bytecode.op = kSipush;
    bytecode.value = op - kIconst0;
  } else if (within(op, kLconst0, kDconst1)) {
    bytecode.op = op < kFconst0 ? kLconst0 : op < kDconst0 ? kFconst0 : kDconst0;
    bytecode.value = op - bytecode.op;
  } else if (within(op, kIload0, kAload3) || within(op, kIstore0, kAstore3)) {
    const bool load = op <= kAload3;
    const int distance = op - (load ? kIload0 : kIstore0);
    bytecode.op = (load ? kIload : kIstore) + distance / 4;
    bytecode.index = distance % 4;
  }
}

void read_operands(Bytes code, Bytecode& bytecode) {
  const int bci = bytecode.bci;
  const uint8_t* operands = &code[bci + 1];
  switch (bytecode.written) {
    case kBipush:
      bytecode.op = kSipush;
      bytecode.value = (operands[0] ^ 0x80) - 0x80;
      break;
    case kSipush: bytecode.value = s2_at(operands); break;
    case kLdcW:
      bytecode.op = kLdc;
      bytecode.index = u2_at(operands);
      break;
    case kIinc:
      bytecode.index = operands[0];
      bytecode.value = (operands[1] ^ 0x80) - 0x80;
      break;
    case kNewarray: bytecode.value = operands[0]; break;
    case kMultianewarray:
      bytecode.index = u2_at(operands);
      bytecode.value = operands[2];
      break;
    case kWide:
      bytecode.op = static_cast<Opcode>(operands[0]);
      bytecode.index = u2_at(operands + 1);
      if (bytecode.op == kIinc) bytecode.value = s2_at(operands + 3);
      break;
    case kGotoW:
    case kJsrW:
      bytecode.op = kGoto + (bytecode.written - kGotoW);
      bytecode.target = bci + s4_at(operands);
      break;
    case kTableswitch:
    case kLookupswitch: bytecode.target = bci + s4_at(&code[switch_operands(bci)]); break;
    default:
      if (bytecode.is_conditional() || bytecode.op == kGoto || bytecode.op == kJsr) {
        bytecode.target = bci + s2_at(operands);
      } else {
        bytecode.index = bytecode.next == bci + 2 ? operands[0] : u2_at(operands);
      }
  }
}

}  // namespace

std::string_view mnemonic(Opcode opcode) { return kOpcodes.at(opcode - kNop).mnemonic; }

int bytecode_length(Bytes code, int bci) {
  if (code[bci] >= kOpcodes.size()) return 0;
  const int64_t room = std::ssize(code) - bci;
  int64_t length = kOpcodes[code[bci]].length;
  if (static_cast<Opcode>(code[bci]) == kWide) {
    const Opcode widened = room > 1 ? static_cast<Opcode>(code[bci + 1]) : kNop;
    length = widened == kIinc ? 6 : names_local(widened) ? 4 : 0;
  } else if (length == 0) {
    length = switch_length(code, bci);
  }
  return length <= room ? static_cast<int>(length) : 0;
}

Bytecode read_bytecode(Bytes code, int bci) {
  const auto op = static_cast<Opcode>(code[bci]);
  Bytecode bytecode{.op = op, .written = op, .bci = bci, .next = bci + bytecode_length(code, bci)};
  if (bytecode.next == bci + 1) {
    expand_short_form(bytecode);
  } else {
    read_operands(code, bytecode);
  }
  return bytecode;
}

std::vector<SwitchCase> switch_cases(Bytes code, const Bytecode& bytecode) {
  std::vector<SwitchCase> cases;
  const uint8_t* operands = &code[switch_operands(bytecode.bci)];
  const uint8_t* end = code.data() + bytecode.next;
  if (bytecode.op == kTableswitch) {
    int32_t key = s4_at(operands + 4);
    for (const uint8_t* at = operands + 12; at < end; at += 4) cases.push_back({key++, bytecode.bci + s4_at(at)});
  } else {
    for (const uint8_t* at = operands + 8; at < end; at += 8)
      cases.push_back({s4_at(at), bytecode.bci + s4_at(at + 4)});
  }
  return cases;
}

std::vector<int> branch_targets(Bytes code, const Bytecode& bytecode) {
  if (bytecode.is_conditional() || bytecode.op == kGoto) return {bytecode.target};
  if (!bytecode.is_switch()) return {};
  std::vector<int> targets{bytecode.target};
  for (const SwitchCase& entry : switch_cases(code, bytecode)) targets.push_back(entry.target);
  return targets;
}

StackEffect stack_effect(const Bytecode& bytecode, const ConstantPool& pool) {
  const StackEffect listed = kOpcodes[bytecode.op - kNop].effect;
  if (listed.pops >= 0) return listed;
  if (bytecode.op == kMultianewarray) return {bytecode.value, 1};
  const std::string_view descriptor = pool.member(bytecode.index).descriptor;
  if (bytecode.is_invoke()) {
    const int receiver = bytecode.op == kInvokestatic || bytecode.op == kInvokedynamic ? 0 : 1;
    return {receiver + parameter_slots(descriptor), slot_count(basic_type(return_descriptor(descriptor)))};
  }
  const int receiver = bytecode.op >= kGetfield ? 1 : 0;
  const int size = slot_count(basic_type(descriptor));
  if (bytecode.op == kGetstatic || bytecode.op == kGetfield) return {receiver, size};
  return {receiver + size, 0};
}

std::string_view stack_signature(Opcode general_form) {
  // Opcodes come in runs that differ only in type.
  static constexpr std::array kArrayLoads{"([II)I", "([JI)J", "([FI)F", "([DI)D", "", "([BI)I", "([CI)I", "([SI)I"};
  static constexpr std::array kArrayStores{
      "([III)V", "([JIJ)V", "([FIF)V", "([DID)V", "([Ljava/lang/Object;ILjava/lang/Object;)V",
      "([BII)V", "([CII)V", "([SII)V"};
  static constexpr std::array kConsumers{"(I)V", "(J)V", "(F)V", "(D)V"};
  static constexpr std::array kProducers{"()I", "()J", "()F", "()D"};
  static constexpr std::array kBinary{"(II)I", "(JJ)J", "(FF)F", "(DD)D"};
  static constexpr std::array kUnary{"(I)I", "(J)J", "(F)F", "(D)D"};
  static constexpr std::array kConversionsAndComparisons{"(I)J", "(I)F",  "(I)D",  "(J)I",  "(J)F",  "(J)D", "(F)I",
                                                         "(F)J", "(F)D",  "(D)I",  "(D)J",  "(D)F",  "(I)I", "(I)I",
                                                         "(I)I", "(JJ)I", "(FF)I", "(FF)I", "(DD)I", "(DD)I"};
  const Opcode op = general_form;
  if (within(op, kIload, kDload)) return kProducers[op - kIload];
  if (within(op, kIaload, kSaload)) return kArrayLoads[op - kIaload];
  if (within(op, kIstore, kDstore)) return kConsumers[op - kIstore];
  if (within(op, kIastore, kSastore)) return kArrayStores[op - kIastore];
  if (within(op, kIadd, kDrem)) return kBinary[(op - kIadd) % 4];
  if (within(op, kIneg, kDneg)) return kUnary[op - kIneg];
  if (within(op, kIshl, kLushr)) return (op - kIshl) % 2 == 0 ? "(II)I" : "(JI)J";
  if (within(op, kIand, kLxor)) return kBinary[(op - kIand) % 2];
  if (within(op, kI2l, kDcmpg)) return kConversionsAndComparisons[op - kI2l];
  if (within(op, kIfeq, kIfle) || within(op, kTableswitch, kLookupswitch)) return "(I)V";
  if (within(op, kIfIcmpeq, kIfIcmple)) return "(II)V";
  switch (op) {
    case kNop:
    case kIinc:
    case kGoto:
    case kJsr:
    case kRet: return "()V";
    case kSipush: return "()I";
    case kLconst0: return "()J";
    case kFconst0: return "()F";
    case kDconst0: return "()D";
    case kAthrow: return "(Ljava/lang/Throwable;)V";
    case kInstanceof:
    case kArraylength: return "(Ljava/lang/Object;)I";
    default: return {};
  }
}

}  // namespace newvm
