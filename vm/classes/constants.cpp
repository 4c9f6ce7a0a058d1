#include "vm/classes/constants.h"

#include <algorithm>

#include "vm/classes/klass_record.h"
#include "vm/classes/resolution.h"
#include "vm/classfile/annotations.h"
#include "vm/classfile/descriptor.h"

namespace newvm {
namespace {

// Before Java 9 any method of a class could assign to its final fields, not only its initialisers.
bool is_assigned_later(const Field& field) {
  const Klass& holder = *field.holder;
  if (!holder.is_user || holder.file->major_version >= kFirstVersionWithStrictFinals) return false;
  const Opcode put = field.is_static() ? Opcode::kPutstatic : Opcode::kPutfield;
  return std::ranges::any_of(holder.methods, [&](const Method& method) {
    if (!method.has_bytecode() || method.name == (field.is_static() ? "<clinit>" : "<init>")) return false;
    const Bytes code = method.code().bytes;
    for (int bci = 0; bci < std::ssize(code); bci += bytecode_length(code, bci)) {
      const Bytecode bytecode = read_bytecode(code, bci);
      if (bytecode.op == put && holder.pool().member(bytecode.index).name == field.name) return true;
    }
    return false;
  });
}

// Reflection may change the final instance fields of any other class.
bool has_trusted_finals(const Klass& klass) {
  return klass.is_hidden || klass.name == "java/lang/String" || klass.name == "java/util/Optional" ||
         (klass.name.starts_with("java/util/concurrent/atomic/") && klass.name.ends_with("UpdaterImpl")) ||
         klass.name == "java/util/concurrent/atomic/AtomicLongFieldUpdater$CASUpdater" ||
         klass.name.starts_with("java/lang/invoke/") || klass.file->attributes.find("Record").data() != nullptr;
}

// The library replaces these only with something that does the same.
bool leads_to_entry_point(const Field& field) {
  const std::string_view holder = field.holder->name;
  return holder == "java/lang/invoke/ResolvedMethodName" ||
         (holder == "java/lang/invoke/MemberName" && field.name == "method") ||
         (holder == "java/lang/invoke/LambdaForm" && field.name == "vmentry");
}

}  // namespace

Constancy constancy_of(const Field& field) {
  const Klass& holder = *field.holder;
  if (holder.record->is_adapter || leads_to_entry_point(field)) return Constancy::kStable;
  if (field.info == nullptr) return Constancy::kVariable;
  if (holder.name == "java/lang/invoke/CallSite" && field.name == "target") return Constancy::kCallSiteTarget;
  if (!holder.is_user && has_annotation(field.info->attributes, "Ljdk/internal/vm/annotation/Stable;")) {
    const bool plainly_final = field.is(kAccFinal) && !field.descriptor.starts_with('[');
    if (!plainly_final || field.is_static() || !has_trusted_finals(holder)) return Constancy::kStable;
  }
  if (!field.is(kAccFinal) || holder.state == KlassState::kLoaded) return Constancy::kVariable;
  // System.setOut changes a static final.
  const bool trusted =
      field.is_static() ? holder.is_initialized() && holder.name != "java/lang/System" : has_trusted_finals(holder);
  return trusted && !is_assigned_later(field) ? Constancy::kConstant : Constancy::kVariable;
}

BasicType dynamic_constant_type(const ConstantPool& pool, int index) {
  return basic_type(pool.member(index).descriptor);
}

Slot unboxed_constant(const Object* box) {
  const Field& value = *box->klass()->find_field("value");
  switch (value.type) {
    case BasicType::kBoolean:
    case BasicType::kByte: return int64_t{box->field<int8_t>(value.offset)};
    case BasicType::kChar: return int64_t{box->field<uint16_t>(value.offset)};
    case BasicType::kShort: return int64_t{box->field<int16_t>(value.offset)};
    case BasicType::kInt:
    case BasicType::kFloat: return int64_t{box->field<int32_t>(value.offset)};
    default: return box->field<int64_t>(value.offset);
  }
}

}  // namespace newvm
