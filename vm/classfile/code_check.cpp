#include "vm/classfile/code_check.h"

#include <fmt/format.h>

#include <algorithm>

#include "vm/base/text.h"
#include "vm/classfile/bytecodes.h"
#include "vm/classfile/descriptor.h"
#include "vm/classfile/format_check.h"

namespace newvm {
namespace {

using enum Opcode;

bool names_member(const Bytecode& bytecode) { return bytecode.op >= kGetstatic && bytecode.op <= kInvokedynamic; }

bool names_class(const Bytecode& bytecode) {
  const Opcode op = bytecode.op;
  return op == kNew || op == kAnewarray || op == kCheckcast || op == kInstanceof || op == kMultianewarray;
}

// How many slots, from `index` on, the instruction uses among the locals.
int locals_used(const Bytecode& bytecode) {
  const Opcode op = bytecode.op;
  if (op == kLload || op == kDload || op == kLstore || op == kDstore) return 2;
  return (op >= kIload && op <= kAload) || (op >= kIstore && op <= kAstore) || op == kIinc || op == kRet ? 1 : 0;
}

bool is_wide_constant(const ConstantPool& pool, int index) {
  const ConstantTag tag = pool.tag(index);
  if (tag == ConstantTag::kDynamic) return slot_count(basic_type(pool.member(index).descriptor)) == 2;
  return tag == ConstantTag::kLong || tag == ConstantTag::kDouble;
}

bool has_right_constant(const ClassFile& file, const Bytecode& bytecode) {
  const ConstantTag tag = file.pool.tag(bytecode.index);
  switch (bytecode.op) {
    case kLdc:
    case kLdc2W:
      if (tag == ConstantTag::kClass && file.major_version < 49) return false;
      return is_loadable(tag) && is_wide_constant(file.pool, bytecode.index) == (bytecode.op == kLdc2W);
    case kInvokevirtual: return tag == ConstantTag::kMethodRef;
    case kInvokespecial:
    case kInvokestatic:
      return tag == ConstantTag::kMethodRef || (tag == ConstantTag::kInterfaceMethodRef && file.major_version >= 52);
    case kInvokeinterface: return tag == ConstantTag::kInterfaceMethodRef;
    case kInvokedynamic: return tag == ConstantTag::kInvokeDynamic;
    default:
      return names_member(bytecode) ? tag == ConstantTag::kFieldRef
                                    : !names_class(bytecode) || tag == ConstantTag::kClass;
  }
}

// Null if nothing is wrong.
const char* operand_problem(const ClassFile& file, const Code& code, const Bytecode& bytecode) {
  if (!has_right_constant(file, bytecode)) return "Illegal type at constant pool entry";
  const int locals = locals_used(bytecode);
  if (locals > 0 && bytecode.index + locals > code.max_locals) return "Illegal local variable number";
  if (bytecode.is_invoke() && bytecode.op != kInvokespecial && file.pool.member(bytecode.index).name == "<init>") {
    return "Only invokespecial may call a constructor";
  }
  if (bytecode.is_invoke() && file.pool.member(bytecode.index).name == "<clinit>")
    return "Illegal call to internal method";
  const int dimensions =
      names_class(bytecode) ? static_cast<int>(file.pool.text(bytecode.index).find_first_not_of('[')) : 0;
  switch (bytecode.op) {
    case kNew: return dimensions > 0 ? "`new` cannot make an array" : nullptr;
    case kAnewarray: return dimensions == 255 ? "Array with too many dimensions" : nullptr;
    case kMultianewarray: return bytecode.value == 0 || bytecode.value > dimensions ? "Illegal dimension" : nullptr;
    case kNewarray: {
      const auto element = static_cast<BasicType>(bytecode.value);
      return element < BasicType::kBoolean || element > BasicType::kLong ? "Illegal element type" : nullptr;
    }
    case kInvokeinterface:
    case kInvokedynamic: {
      const int count = bytecode.op == kInvokeinterface ? stack_effect(bytecode, file.pool).pops : 0;
      const bool right = code.bytes[bytecode.bci + 3] == count && code.bytes[bytecode.bci + 4] == 0;
      return right ? nullptr : "Inconsistent third or fourth operand byte";
    }
    case kLookupswitch: {
      const std::vector<SwitchCase> cases = switch_cases(code.bytes, bytecode);
      const auto falling = [](SwitchCase a, SwitchCase b) { return a.key >= b.key; };
      return std::adjacent_find(cases.begin(), cases.end(), falling) != cases.end() ? "Unsorted lookupswitch" : nullptr;
    }
    default:
      return bytecode.is_subroutine() && file.major_version >= 51 ? "jsr and ret are illegal since Java 7" : nullptr;
  }
}

std::string operand_text(const ConstantPool& pool, const Bytecode& bytecode) {
  if (names_class(bytecode)) return " " + dotted_name(pool.text(bytecode.index));
  if (names_member(bytecode)) {
    const MemberRef member = pool.member(bytecode.index);
    const std::string holder = bytecode.op == kInvokedynamic ? "" : dotted_name(pool.text(member.class_index)) + ".";
    return fmt::format(" {}{}{}{}", holder, member.name, bytecode.is_invoke() ? "" : ":", member.descriptor);
  }
  if (bytecode.next == bytecode.bci + 1 || bytecode.is_switch()) return "";
  if (bytecode.op == kLdc || bytecode.op == kLdc2W) return fmt::format(" #{}", bytecode.index);
  if (locals_used(bytecode) > 0) return fmt::format(" {}", bytecode.index);
  return fmt::format(" {}", bytecode.op == kSipush || bytecode.op == kNewarray ? bytecode.value : bytecode.target);
}

}  // namespace

void check_instructions(const ClassFile& file, const MemberInfo& method, const Code& code) {
  const int length = static_cast<int>(code.bytes.size());
  std::vector<bool> starts(length);
  for (int bci = 0, size = 0; bci < length; bci += size) {
    starts[bci] = true;
    size = bytecode_length(code.bytes, bci);
    if (size == 0) throw verify_error(file, method, bci, fmt::format("Bad instruction {:#04x}", code.bytes[bci]));
  }
  const auto is_start = [&](int bci) { return bci >= 0 && bci < length && starts[bci]; };
  for (int bci = 0; bci < length;) {
    const Bytecode bytecode = read_bytecode(code.bytes, bci);
    const std::vector<int> targets = branch_targets(code.bytes, bytecode);
    const char* problem = operand_problem(file, code, bytecode);
    if (!std::all_of(targets.begin(), targets.end(), is_start)) problem = "Illegal target of jump or branch";
    if (problem != nullptr) {
      throw verify_error(file, method, bci, problem, fmt::format("\n  Bytecode: {}", mnemonic(bytecode.written)));
    }
    bci = bytecode.next;
  }
  for (const ExceptionHandler& handler : code.handlers) {
    if (is_start(handler.start) && is_start(handler.handler) && (handler.end == length || is_start(handler.end)))
      continue;
    throw ClassFileError(kClassFormatError,
                         verify_error(file, method, handler.start, "Illegal exception table range").what());
  }
}

ClassFileError verify_error(const ClassFile& file, const MemberInfo& method, int bci, std::string_view problem,
                            std::string_view details) {
  return {"java/lang/VerifyError", to_utf8(fmt::format("{} in {}.{}{} at bci {}{}", problem, dotted_name(file.name),
                                                       method.name, method.descriptor, bci, details))};
}

std::string list_bytecode(const ConstantPool& pool, const Code& code, int bci) {
  constexpr int kBytesBefore = 24;
  constexpr int kBytesAfter = 6;
  std::string listing = "\n  Bytecode:";
  for (int at = 0; at < std::ssize(code.bytes) && at <= bci + kBytesAfter;) {
    const Bytecode bytecode = read_bytecode(code.bytes, at);
    if (at >= bci - kBytesBefore) {
      listing += fmt::format("\n  {} {:4}: {}{}", at == bci ? '>' : ' ', at, mnemonic(bytecode.written),
                             operand_text(pool, bytecode));
    }
    at = bytecode.next;
  }
  return listing;
}

}  // namespace newvm
