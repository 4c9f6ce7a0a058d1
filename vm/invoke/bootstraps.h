// What the generators of call sites share.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "vm/invoke/class_builder.h"

namespace newvm {

// An invokedynamic that is being linked. Each reader throws CannotWrite for an argument of another kind.
struct DynamicCall {
  Thread& thread;
  Klass& host;
  std::string_view name;
  std::string_view descriptor;
  std::vector<int> arguments;  // of the bootstrap method: entries of the host's constant pool

  // The constant-pool entry of an argument.
  [[nodiscard]] int entry(size_t argument, ConstantTag tag) const;
  // Of a String or MethodType.
  [[nodiscard]] std::string_view text(size_t argument, ConstantTag tag) const;
  [[nodiscard]] int32_t integer(size_t argument) const;
  [[nodiscard]] Klass* klass(size_t argument) const;
  [[nodiscard]] MethodHandleRef method_handle(size_t argument) const;
};

// JVMS 5.4.3.5.
// clang-format off
enum ReferenceKind : uint8_t {
  kRefGetField = 1, kRefGetStatic, kRefPutField, kRefPutStatic, kRefInvokeVirtual, kRefInvokeStatic, kRefInvokeSpecial,
  kRefNewInvokeSpecial, kRefInvokeInterface,
};
// clang-format on

// Bootstrap methods: class, name, generator.
#define NEWVM_BOOTSTRAPS(X)                                                         \
  X("java/lang/invoke/LambdaMetafactory", "metafactory", link_lambda)               \
  X("java/lang/invoke/LambdaMetafactory", "altMetafactory", link_lambda)            \
  X("java/lang/invoke/StringConcatFactory", "makeConcat", link_concat)              \
  X("java/lang/invoke/StringConcatFactory", "makeConcatWithConstants", link_concat) \
  X("java/lang/runtime/ObjectMethods", "bootstrap", link_record_method)             \
  X("java/lang/runtime/SwitchBootstraps", "typeSwitch", link_type_switch)           \
  X("java/lang/runtime/SwitchBootstraps", "enumSwitch", link_enum_switch)

Method* link_lambda(const DynamicCall& call);
Method* link_concat(const DynamicCall& call);
Method* link_record_method(const DynamicCall& call);
Method* link_type_switch(const DynamicCall& call);
Method* link_enum_switch(const DynamicCall& call);

Method* link_var_handle_access(Thread& thread, Klass& host, std::string_view mode, std::string_view descriptor);

// Pushes a new string: texts[0], values[0], texts[1] and so on. There is one more text than there are values.
void emit_concatenation(ClassBuilder& code, const std::vector<std::string>& texts, std::vector<Variable> values);

}  // namespace newvm
