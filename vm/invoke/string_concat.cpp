// String concatenation, by the library's own plan: add up the lengths, make a byte[] of exactly that size, fill it from
// the end, and wrap it in a String. There is no StringBuilder and no copy, as on HotSpot 17.
#include <fmt/format.h>

#include <algorithm>

#include "vm/base/text.h"
#include "vm/classfile/descriptor.h"
#include "vm/creation/origin.h"
#include "vm/invoke/bootstraps.h"

namespace newvm {
namespace {

constexpr std::string_view kHelper = "java/lang/StringConcatHelper";
// In a recipe.
constexpr char kArgumentTag = 1;
constexpr char kConstantTag = 2;

// The helper keeps a length in the low half of a long, and in the high half whether the text needs UTF-16.
int64_t length_and_coder(const std::vector<std::string>& texts) {
  int64_t result = 0;
  for (const std::string& text : texts) {
    const std::u16string utf16 = to_utf16(text);
    result += static_cast<int64_t>(utf16.size());
    if (std::ranges::any_of(utf16, [](char16_t c) { return c > 0xff; })) result |= int64_t{1} << 32;
  }
  return result;
}

// The helper takes booleans, chars, ints, longs and strings.
Variable make_printable(ClassBuilder& code, Variable value) {
  if (value.descriptor == "B" || value.descriptor == "S") return {"I", value.slot};
  const bool is_object = basic_type(value.descriptor) == BasicType::kObject;
  if (!is_object && value.descriptor != "F" && value.descriptor != "D") return value;
  code.load(value);
  if (is_object) {
    code.invoke_library(kHelper, "stringOf", "(Ljava/lang/Object;)Ljava/lang/String;");
  } else {
    code.invoke_library("java/lang/String", "valueOf", fmt::format("({})Ljava/lang/String;", value.descriptor));
  }
  return code.store_new(kStringDescriptor);
}

// Java 25's helper can only prepend a value together with a text before it.
void emit_prepend(ClassBuilder& code, std::string_view type) {
  const std::string descriptor = fmt::format("(J[B{})J", type);
  if (code.library_has(kHelper, "prepend", descriptor)) return code.invoke_library(kHelper, "prepend", descriptor);
  code.push_string("");
  code.invoke_library(kHelper, "prepend", fmt::format("(J[B{}{})J", type, kStringDescriptor));
}

}  // namespace

void emit_concatenation(ClassBuilder& code, const std::vector<std::string>& texts, std::vector<Variable> values) {
  for (Variable& value : values) value = make_printable(code, value);
  code.push_long(length_and_coder(texts));
  for (const Variable& value : values) {
    code.load(value);
    code.invoke_library(kHelper, "mix", fmt::format("(J{})J", value.descriptor));
  }
  code.emit(Opcode::kDup2);
  code.invoke_library(kHelper, "newArray", "(J)[B");
  const Variable bytes = code.store_new("[B");
  for (size_t i = texts.size(); i-- > 0;) {
    if (i < values.size()) {
      code.load(bytes);
      code.load(values[i]);
      emit_prepend(code, values[i].descriptor);
    }
    if (texts[i].empty()) continue;
    code.load(bytes);
    code.push_string(texts[i]);
    emit_prepend(code, kStringDescriptor);
  }
  const Variable coder = code.store_new("J");
  code.load(bytes);
  code.load(coder);
  code.invoke_library(kHelper, "newString", "([BJ)Ljava/lang/String;");
}

Method* link_concat(const DynamicCall& call) {
  ClassBuilder code(call.thread, call.host, "StringConcat");
  const std::vector<Variable> values = code.begin_method(kAccStatic, "concat", call.descriptor);
  const std::string recipe = call.arguments.empty() ? std::string(values.size(), kArgumentTag)
                                                    : std::string(call.text(0, ConstantTag::kString));
  std::vector<std::string> texts(1);
  size_t constant = 1;
  for (const char c : recipe) {
    if (c == kArgumentTag) {
      texts.emplace_back();
    } else if (c == kConstantTag) {
      texts.back() += call.text(constant++, ConstantTag::kString);
    } else {
      texts.back() += c;
    }
  }
  const std::string_view result = return_descriptor(call.descriptor);
  if (texts.size() != values.size() + 1 || basic_type(result) != BasicType::kObject) {
    throw CannotWrite();
  }
  emit_concatenation(code, texts, values);
  code.convert(kStringDescriptor, result);
  code.emit(Opcode::kAreturn);
  Method* method = code.finish();
  note_concatenation(*method);
  return method;
}

}  // namespace newvm
