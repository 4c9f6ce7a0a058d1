#include "vm/classfile/descriptor.h"

#include <algorithm>
#include <array>

#include "vm/base/text.h"

namespace newvm {
namespace {

// Where the field descriptor that starts at `at` ends. A class name may hold a parenthesis, so parameters are walked.
size_t skip_type(std::string_view text, size_t at) {
  while (text[at] == '[') at++;
  return (text[at] == 'L' ? text.find(';', at) : at) + 1;
}

}  // namespace

BasicType basic_type(std::string_view descriptor) {
  switch (descriptor.front()) {
    case 'Z': return BasicType::kBoolean;
    case 'C': return BasicType::kChar;
    case 'F': return BasicType::kFloat;
    case 'D': return BasicType::kDouble;
    case 'B': return BasicType::kByte;
    case 'S': return BasicType::kShort;
    case 'I': return BasicType::kInt;
    case 'J': return BasicType::kLong;
    case 'V': return BasicType::kVoid;
    default: return BasicType::kObject;
  }
}

std::vector<std::string_view> parameter_descriptors(std::string_view method_descriptor) {
  std::vector<std::string_view> parameters;
  for (size_t at = 1; method_descriptor[at] != ')'; at += parameters.back().size()) {
    parameters.push_back(method_descriptor.substr(at, skip_type(method_descriptor, at) - at));
  }
  return parameters;
}

std::string_view return_descriptor(std::string_view method_descriptor) {
  size_t at = 1;
  while (method_descriptor[at] != ')') at = skip_type(method_descriptor, at);
  return method_descriptor.substr(at + 1);
}

int parameter_slots(std::string_view method_descriptor) {
  int slots = 0;
  for (size_t at = 1; method_descriptor[at] != ')'; at = skip_type(method_descriptor, at)) {
    slots += method_descriptor[at] == 'J' || method_descriptor[at] == 'D' ? 2 : 1;
  }
  return slots;
}

std::string_view class_name_of(std::string_view reference_descriptor) {
  if (reference_descriptor.front() != 'L') return reference_descriptor;
  return reference_descriptor.substr(1, reference_descriptor.size() - 2);
}

std::string descriptor_of(std::string_view class_name) {
  return class_name.starts_with('[') ? std::string(class_name) : "L" + std::string(class_name) + ";";
}

std::string source_type_name(std::string_view descriptor) {
  static constexpr std::array kKeywords{"boolean", "char", "float", "double", "byte", "short", "int", "long", "void"};
  const size_t dimensions = descriptor.find_first_not_of('[');
  const std::string_view element = descriptor.substr(dimensions);
  const size_t primitive = std::string_view("ZCFDBSIJV").find(element.front());
  std::string name = primitive < kKeywords.size() ? kKeywords[primitive] : dotted_name(class_name_of(element));
  for (size_t i = 0; i < dimensions; i++) name += "[]";
  return name;
}

std::string dotted_name(std::string_view class_name) {
  std::string name = to_utf8(class_name);
  std::replace(name.begin(), name.end(), '/', '.');
  return name;
}

}  // namespace newvm
