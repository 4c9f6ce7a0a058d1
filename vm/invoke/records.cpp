// A record's toString, hashCode and equals, with the results that java.lang.runtime.ObjectMethods gives.
#include <fmt/format.h>

#include "vm/classes/classes.h"
#include "vm/classes/resolution.h"
#include "vm/classes/strings.h"
#include "vm/classfile/descriptor.h"
#include "vm/creation/origin.h"
#include "vm/invoke/bootstraps.h"

namespace newvm {
namespace {

using enum Opcode;

enum RecordArgument : uint8_t { kRecordClass, kComponentNames, kFirstGetter };

using Components = std::vector<const Field*>;

void load_component(ClassBuilder& code, Variable record, const Field& field) {
  code.load(record);
  code.emit(kGetfield, code.field_entry(field));
}

void emit_to_string(const DynamicCall& call, ClassBuilder& code, Variable self, const Components& components) {
  Object* mirror = mirror_of(call.thread, call.klass(kRecordClass));
  const Object* simple_name = call_virtual(call.thread, "getSimpleName", "()Ljava/lang/String;", {mirror}).ref;
  std::vector<std::string> texts{modified_utf8_of(simple_name) + "["};
  std::vector<Variable> values;
  std::string_view names = call.text(kComponentNames, ConstantTag::kString);
  for (const Field* field : components) {
    const std::string_view name = names.substr(0, names.find(';'));
    names.remove_prefix(std::min(name.size() + 1, names.size()));
    texts.back() += fmt::format("{}{}=", values.empty() ? "" : ", ", name);
    texts.emplace_back();
    load_component(code, self, *field);
    values.push_back(code.store_new(field->descriptor));
  }
  texts.back() += ']';
  emit_concatenation(code, texts, values);
  code.emit(kAreturn);
}

void emit_hash_code(ClassBuilder& code, Variable self, const Components& components) {
  code.push_int(0);
  for (const Field* field : components) {
    code.push_int(31);
    code.emit(kImul);
    load_component(code, self, *field);
    if (field->type == BasicType::kObject) {
      code.invoke_library("java/util/Objects", "hashCode", "(Ljava/lang/Object;)I");
    } else if (field->type != BasicType::kInt) {
      code.invoke_library(box_class_of(field->type), "hashCode", fmt::format("({})I", field->descriptor));
    }
    code.emit(kIadd);
  }
  code.emit(kIreturn);
}

void return_false_unless(ClassBuilder& code, Opcode condition) {
  const int holds = code.branch(condition);
  code.push_int(0);
  code.emit(kIreturn);
  code.bind(holds);
}

void emit_equals(ClassBuilder& code, Klass* record, Variable self, Variable other, const Components& components) {
  code.load(self);
  code.load(other);
  const int distinct = code.branch(kIfAcmpne);
  code.push_int(1);
  code.emit(kIreturn);
  code.bind(distinct);
  code.load(other);
  code.emit(kInstanceof, code.class_entry(record));
  return_false_unless(code, kIfne);
  code.load(other);
  code.emit(kCheckcast, code.class_entry(record));
  code.store(other);
  // The library compares from the last component to the first, which a component's own equals can see.
  for (auto component = components.rbegin(); component != components.rend(); ++component) {
    const Field& field = **component;
    load_component(code, self, field);
    load_component(code, other, field);
    if (field.type == BasicType::kObject) {
      code.invoke_library("java/util/Objects", "equals", "(Ljava/lang/Object;Ljava/lang/Object;)Z");
      return_false_unless(code, kIfne);
    } else if (field.type == BasicType::kLong || field.type == BasicType::kFloat || field.type == BasicType::kDouble) {
      code.invoke_library(box_class_of(field.type), "compare", fmt::format("({0}{0})I", field.descriptor));
      return_false_unless(code, kIfeq);
    } else {
      return_false_unless(code, kIfIcmpeq);
    }
  }
  code.push_int(1);
  code.emit(kIreturn);
}

}  // namespace

Method* link_record_method(const DynamicCall& call) {
  Klass* record = call.klass(kRecordClass);
  Components components;
  for (size_t i = kFirstGetter; i < call.arguments.size(); ++i) {
    const MethodHandleRef getter = call.method_handle(i);
    if (getter.kind != kRefGetField) throw CannotWrite();
    components.push_back(resolve_field_entry(call.thread, call.host, getter.member_index, kGetfield));
    if (!record->is_subtype_of(components.back()->holder)) throw CannotWrite();
  }
  const std::string self = descriptor_of(call.text(kRecordClass, ConstantTag::kClass));
  const auto is = [&](std::string_view name, std::string_view rest) {
    return call.name == name && call.descriptor == fmt::format("({}{}", self, rest);
  };
  ClassBuilder code(call.thread, call.host, "ObjectMethods");
  const std::vector<Variable> parameters = code.begin_method(kAccStatic, call.name, call.descriptor);
  if (is("toString", ")Ljava/lang/String;")) {
    emit_to_string(call, code, parameters[0], components);
  } else if (is("hashCode", ")I")) {
    emit_hash_code(code, parameters[0], components);
  } else if (is("equals", "Ljava/lang/Object;)Z")) {
    emit_equals(code, record, parameters[0], parameters[1], components);
  } else {
    throw CannotWrite();
  }
  Method* method = code.finish();
  if (call.name == "toString") note_concatenation(*method);
  return method;
}

}  // namespace newvm
