#include "tools/trace/listing.h"

#include <fmt/format.h>

#include "tools/launcher/source_lines.h"
#include "tools/text/strings.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"
#include "vm/classes/classes.h"
#include "vm/classfile/bytecodes.h"
#include "vm/classfile/descriptor.h"

namespace newvm::tools {
namespace {

std::string class_text(const ConstantPool& pool, int index) {
  return short_name(source_type_name(descriptor_of(pool.text(index))));
}

std::string member_text(const ConstantPool& pool, int index) {
  const MemberRef member = pool.member(index);
  const bool has_class = pool.tag(index) < ConstantTag::kDynamic;
  std::string text = (has_class ? class_text(pool, member.class_index) + "." : "") + to_utf8(member.name);
  if (!member.descriptor.starts_with('(')) return text;
  std::vector<std::string> parameters;
  for (const std::string_view parameter : parameter_descriptors(member.descriptor)) {
    parameters.push_back(short_name(source_type_name(parameter)));
  }
  return fmt::format("{}({})", text, fmt::join(parameters, ", "));
}

std::string constant_text(const ConstantPool& pool, int index) {
  switch (pool.tag(index)) {
    case ConstantTag::kInteger: return std::to_string(pool.number(index).i);
    case ConstantTag::kLong: return fmt::format("{}L", pool.number(index).j);
    case ConstantTag::kFloat: return fmt::format("{}f", pool.number(index).f);
    case ConstantTag::kDouble: return fmt::format("{}d", pool.number(index).d);
    case ConstantTag::kString: return in_quotes(to_utf8(pool.text(index)));
    case ConstantTag::kClass: return class_text(pool, index);
    case ConstantTag::kMethodType: return "MethodType";
    case ConstantTag::kMethodHandle: return "MethodHandle";
    default: return member_text(pool, index);
  }
}

std::string operand_text(const Bytecode& code, const ConstantPool& pool) {
  const Opcode op = code.op;
  if (code.is_conditional() || op == Opcode::kGoto) return std::to_string(code.target);
  if (op == Opcode::kIinc) return fmt::format("{}, {}", code.index, code.value);
  if (op == Opcode::kNewarray) return std::string(primitive_klass(static_cast<BasicType>(code.value))->name);
  if (code.next == code.bci + 1 || code.is_switch()) return "";
  if (op == Opcode::kSipush) return std::to_string(code.value);
  const bool names_constant = op == Opcode::kLdc || op == Opcode::kLdc2W || op >= Opcode::kGetstatic;
  if (!names_constant) return std::to_string(code.index);
  const std::string constant = fmt::format("#{} {}", code.index, constant_text(pool, code.index));
  return op == Opcode::kMultianewarray ? fmt::format("{}, {}", constant, code.value) : constant;
}

}  // namespace

std::string bytecode_text(Place place) {
  const Bytecode code = read_bytecode(place.method->code().bytes, place.bci);
  const std::string operand = operand_text(code, place.method->holder->pool());
  const std::string_view name = mnemonic(code.written == Opcode::kWide ? code.op : code.written);
  return fmt::format("{}{}{}", name, operand.empty() ? "" : " ", operand);
}

std::vector<ListedBytecode> list_bytecodes(const Method& method) {
  const Code& code = method.code();
  std::vector<ListedBytecode> listing;
  for (int bci = 0; bci < static_cast<int>(code.bytes.size()); bci = read_bytecode(code.bytes, bci).next) {
    listing.push_back({bci, code.line_at(bci), bytecode_text({&method, bci})});
  }
  return listing;
}

std::string source_position(Place place) {
  const std::string file = to_utf8(place.method->holder->file->source_file());
  const int line = place.bci < 0 ? -1 : place.method->code().line_at(place.bci);
  return line < 0 ? file
                  : fmt::format("{}:{}", file.empty() ? short_name(place.method->holder->source_name()) : file, line);
}

Sources::Sources(const CommandLine& line) {
  if (line.has("--source-path")) folders_ = line.options.find("--source-path")->second;
}

const std::vector<std::string>& Sources::lines_of(const Klass& klass) {
  const std::string package = to_utf8(klass.name.substr(0, klass.name.rfind('/') + 1));
  const auto [file, is_new] = files_.try_emplace(klass.is_user ? package + to_utf8(klass.file->source_file()) : "");
  if (is_new) file->second = source_lines(klass, folders_);
  return file->second;
}

std::string Sources::line_at(Place place) {
  const std::vector<std::string>& lines = lines_of(*place.method->holder);
  const int line = place.method->code().line_at(place.bci);
  if (line < 1 || line > static_cast<int>(lines.size())) return "";
  const std::string& text = lines[line - 1];
  return text.substr(std::min(text.find_first_not_of(' '), text.size()));
}

}  // namespace newvm::tools
