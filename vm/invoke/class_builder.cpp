#include "vm/invoke/class_builder.h"

#include <fmt/format.h>

#include <algorithm>

#include "vm/classes/exceptions.h"
#include "vm/classes/klass_record.h"
#include "vm/classfile/descriptor.h"
#include "vm/invoke/method_handles.h"

namespace newvm {
namespace {

using enum Opcode;

constexpr int kClassFileVersion = 61;
constexpr size_t kMaxU2 = 0xffff;
// No generated method has more on its stack than a copy of each variable and this much.
constexpr int kStackMargin = 14;

struct Primitive {
  std::string_view descriptor, name, box, widens_to;
};
// In the order of BasicType.
constexpr Primitive kPrimitives[] = {
    {"Z", "boolean", "java/lang/Boolean", "Z"}, {"C", "char", "java/lang/Character", "CIJFD"},
    {"F", "float", "java/lang/Float", "FD"},    {"D", "double", "java/lang/Double", "D"},
    {"B", "byte", "java/lang/Byte", "BSIJFD"},  {"S", "short", "java/lang/Short", "SIJFD"},
    {"I", "int", "java/lang/Integer", "IJFD"},  {"J", "long", "java/lang/Long", "JFD"},
};

const Primitive& primitive(BasicType type) {
  return kPrimitives[static_cast<int>(type) - static_cast<int>(BasicType::kBoolean)];
}

bool is_reference(std::string_view descriptor) { return basic_type(descriptor) == BasicType::kObject; }

// The primitive that a descriptor is, or is the box of; else null.
const Primitive* unboxed(std::string_view descriptor) {
  if (!is_reference(descriptor)) return &primitive(basic_type(descriptor));
  const auto* found = std::ranges::find(kPrimitives, class_name_of(descriptor), &Primitive::box);
  return found != std::end(kPrimitives) ? found : nullptr;
}

// Families of opcodes come in this order: int, long, float, double, reference.
int family_index(BasicType type) {
  using enum BasicType;
  return type == kLong ? 1 : type == kFloat ? 2 : type == kDouble ? 3 : type == kObject ? 4 : 0;
}

Opcode typed(Opcode int_form, std::string_view descriptor) {
  return static_cast<Opcode>(static_cast<int>(int_form) + family_index(basic_type(descriptor)));
}

void put_u2(std::vector<uint8_t>& buffer, std::initializer_list<int> values) {
  for (const int value : values) {
    buffer.push_back(value >> 8);
    buffer.push_back(value);
  }
}

void put_bytes(std::vector<uint8_t>& buffer, const auto& bytes) {
  buffer.insert(buffer.end(), bytes.begin(), bytes.end());
}

void check_size(size_t size) {
  if (size > kMaxU2) throw CannotWrite();
}

}  // namespace

std::string_view box_class_of(BasicType primitive_type) { return primitive(primitive_type).box; }

bool can_convert(std::string_view from, std::string_view to) {
  if (from == "V" || to == "V" || (is_reference(from) && is_reference(to))) return true;
  const Primitive* source = unboxed(from);
  const Primitive* target = unboxed(to);
  return source == nullptr || target == nullptr || source->widens_to.find(target->descriptor) != std::string_view::npos;
}

ClassBuilder::ClassBuilder(Thread& thread, Klass& host, std::string_view purpose)
    : thread_(thread), host_(host), super_(well_known.object) {
  static std::atomic<int> count{0};
  this_entry_ =
      add_entry(ConstantTag::kClass, {utf8_entry(fmt::format("{}$${}${}", host.file->name, purpose, ++count))});
}

ClassBuilder ClassBuilder::for_handles(Thread& thread, std::string_view purpose) {
  Klass* host = load_class(thread, boot_loader(), kMethodHandleClass);
  ClassBuilder code(thread, *host, purpose);
  code.mark_as_adapter();
  return code;
}

int ClassBuilder::add_entry(ConstantTag tag, std::initializer_list<int> u2s) {
  check_size(entry_count_ + 2);
  pool_.push_back(static_cast<uint8_t>(tag));
  put_u2(pool_, u2s);
  return entry_count_++;
}

int ClassBuilder::utf8_entry(std::string_view text) {
  check_size(text.size());
  const int entry = add_entry(ConstantTag::kUtf8, {static_cast<int>(text.size())});
  put_bytes(pool_, text);
  return entry;
}

int ClassBuilder::resolved(int entry, const void* answer) {
  resolved_.emplace_back(entry, answer);
  return entry;
}

int ClassBuilder::class_entry(std::string_view name) {
  const int entry = add_entry(ConstantTag::kClass, {utf8_entry(name)});
  return name == host_.file->name ? resolved(entry, &host_) : entry;
}

int ClassBuilder::class_entry(Klass* klass) { return resolved(class_entry(klass->name), klass); }

int ClassBuilder::library_class_entry(std::string_view name) {
  return class_entry(load_class(thread_, boot_loader(), name));
}

int ClassBuilder::member_entry(ConstantTag tag, int class_entry, std::string_view name, std::string_view descriptor) {
  return add_entry(tag,
                   {class_entry, add_entry(ConstantTag::kNameAndType, {utf8_entry(name), utf8_entry(descriptor)})});
}

int ClassBuilder::field_entry(const Field& field) {
  return resolved(member_entry(ConstantTag::kFieldRef, class_entry(field.holder), field.name, field.descriptor),
                  &field);
}

int ClassBuilder::method_entry(int class_entry, std::string_view name, std::string_view descriptor) {
  return member_entry(ConstantTag::kMethodRef, class_entry, name, descriptor);
}

void ClassBuilder::add_interface(Klass* interface) {
  if (std::ranges::find(interfaces_, interface) == interfaces_.end()) interfaces_.push_back(interface);
}

void ClassBuilder::write_member(Buffer& table, uint16_t access, std::string_view name, std::string_view descriptor) {
  const bool has_code = descriptor.starts_with('(') && (access & (kAccNative | kAccAbstract)) == 0;
  put_u2(table, {access, utf8_entry(name), utf8_entry(descriptor), has_code ? 1 : 0});
}

int ClassBuilder::add_field(uint16_t access, std::string_view name, std::string_view descriptor) {
  ++field_count_;
  write_member(fields_, access, name, descriptor);
  return member_entry(ConstantTag::kFieldRef, this_entry_, name, descriptor);
}

std::vector<Variable> ClassBuilder::begin_method(uint16_t access, std::string_view name, std::string_view descriptor) {
  end_method();
  ++method_count_;
  is_abstract_ |= (access & kAccAbstract) != 0;
  write_member(methods_, access, name, descriptor);
  max_locals_ = (access & kAccStatic) != 0 ? 0 : 1;
  std::vector<Variable> parameters;
  for (const std::string_view parameter : parameter_descriptors(descriptor)) {
    parameters.push_back({parameter, max_locals_});
    max_locals_ += slot_count(basic_type(parameter));
  }
  return parameters;
}

int ClassBuilder::add_native_method(std::string_view name, std::string_view descriptor, NativeFunction function) {
  natives_.emplace_back(method_count_, function);
  begin_method(kAccStatic | kAccNative, name, descriptor);
  return method_entry(this_entry_, name, descriptor);
}

void ClassBuilder::end_method() {
  if (code_.empty()) return;
  constexpr int kCodeAttributeOverhead = 12;
  check_size(code_.size() + kCodeAttributeOverhead);
  const int size = static_cast<int>(code_.size());
  constexpr int kHandlerSize = 8;
  const int table_size = static_cast<int>(handlers_.size());
  put_u2(methods_, {utf8_entry("Code"), 0, size + table_size + kCodeAttributeOverhead});
  put_u2(methods_, {max_locals_ + 2 * field_count_ + kStackMargin, max_locals_, 0, size});
  put_bytes(methods_, code_);
  put_u2(methods_, {table_size / kHandlerSize});
  put_bytes(methods_, handlers_);
  put_u2(methods_, {0});  // no attributes
  code_.clear();
  handlers_.clear();
}

void ClassBuilder::catch_all(int start, int end) { put_u2(handlers_, {start, end, bci(), 0}); }

void ClassBuilder::emit(Opcode op, int entry) {
  emit(op);
  put_u2(code_, {entry});
}

void ClassBuilder::push_int(int32_t value) {
  if (value == static_cast<int16_t>(value)) {
    emit(kSipush, value);
  } else {
    emit(kLdcW, add_entry(ConstantTag::kInteger, {value >> 16, value}));
  }
}

void ClassBuilder::push_long(int64_t value) {
  const auto part = [&](int shift) { return static_cast<int>(value >> shift); };
  emit(kLdc2W, add_entry(ConstantTag::kLong, {part(48), part(32), part(16), part(0)}));
  ++entry_count_;
}

void ClassBuilder::push_string(std::string_view text) {
  emit(kLdcW, add_entry(ConstantTag::kString, {utf8_entry(text)}));
}

// The entry is resolved from the start, so nobody reads the text.
void ClassBuilder::push_object(Object* object) {
  emit(kLdcW, resolved(add_entry(ConstantTag::kString, {utf8_entry("")}), new_global_root(object)));
}

void ClassBuilder::emit_local(Opcode int_form, Variable variable) {
  if (variable.slot > UINT8_MAX) {
    emit(kWide);
    emit(typed(int_form, variable.descriptor), variable.slot);
  } else {
    emit(typed(int_form, variable.descriptor));
    code_.push_back(variable.slot);
  }
}

Variable ClassBuilder::store_new(std::string_view descriptor) {
  const Variable variable{descriptor, max_locals_};
  max_locals_ += slot_count(basic_type(descriptor));
  store(variable);
  return variable;
}

void ClassBuilder::return_value(std::string_view descriptor) {
  emit(descriptor == "V" ? kReturn : typed(kIreturn, descriptor));
}

void ClassBuilder::invoke(Opcode op, Klass* named, Method& method) {
  const ConstantTag tag = named->is_interface() ? ConstantTag::kInterfaceMethodRef : ConstantTag::kMethodRef;
  emit(op, resolved(member_entry(tag, class_entry(named), method.name, method.descriptor), &method));
  if (op == kInvokeinterface) put_u2(code_, {method.argument_slots << 8});
}

bool ClassBuilder::library_has(std::string_view class_name, std::string_view name, std::string_view descriptor) {
  return load_class(thread_, boot_loader(), class_name)->find_method(name, descriptor) != nullptr;
}

void ClassBuilder::invoke_library(std::string_view class_name, std::string_view name, std::string_view descriptor) {
  Klass* klass = load_class(thread_, boot_loader(), class_name);
  Method* method = klass->find_method(name, descriptor);
  if (method == nullptr) {
    throw_new(thread_, "java/lang/NoSuchMethodError",
              fmt::format("{}.{}{}", dotted_name(class_name), name, descriptor));
  }
  invoke(method->is_static()        ? kInvokestatic
         : method->is_constructor() ? kInvokespecial
                                    : kInvokevirtual,
         klass, *method);
}

void ClassBuilder::widen(BasicType from, BasicType to) {
  constexpr Opcode kWidenings[3][4] = {{kNop, kI2l, kI2f, kI2d}, {kNop, kNop, kL2f, kL2d}, {kNop, kNop, kNop, kF2d}};
  if (family_index(from) != family_index(to)) emit(kWidenings[family_index(from)][family_index(to)]);
}

void ClassBuilder::convert(std::string_view from, std::string_view to) {
  if (from == to) return;
  if (to == "V") {
    emit(slot_count(basic_type(from)) == 2 ? kPop2 : kPop);
  } else if (from == "V") {
    constexpr Opcode kZeros[] = {kIconst0, kLconst0, kFconst0, kDconst0, kAconstNull};
    emit(kZeros[family_index(basic_type(to))]);
  } else if (is_reference(from) && is_reference(to)) {
    if (to != kObjectDescriptor) emit(kCheckcast, class_entry(class_name_of(to)));
  } else if (is_reference(to)) {
    const Primitive& boxed = unboxed(to) != nullptr ? *unboxed(to) : *unboxed(from);
    const std::string box = descriptor_of(boxed.box);
    widen(basic_type(from), basic_type(boxed.descriptor));
    invoke_library(boxed.box, "valueOf", fmt::format("({}){}", boxed.descriptor, box));
    convert(box, to);
  } else if (const Primitive* source = unboxed(from)) {
    if (is_reference(from)) {
      invoke_library(source->box, fmt::format("{}Value", source->name), fmt::format("(){}", source->descriptor));
    }
    widen(basic_type(source->descriptor), basic_type(to));
  } else {
    // Which box it is shows only now; the library unboxes and widens it, or throws.
    const std::string_view box = unboxed(to)->box;
    push_int(0);
    invoke_library("sun/invoke/util/ValueConversions", fmt::format("unbox{}", box.substr(box.rfind('/') + 1)),
                   fmt::format("(Ljava/lang/Object;Z){}", to));
  }
}

int ClassBuilder::branch(Opcode op) {
  const int bci = static_cast<int>(code_.size());
  emit(op, 0);
  return bci;
}

void ClassBuilder::bind(int branch) {
  const int distance = static_cast<int>(code_.size()) - branch;
  if (distance > INT16_MAX) throw CannotWrite();
  code_[branch + 1] = distance >> 8;
  code_[branch + 2] = distance;
}

ClassBuilder::Buffer ClassBuilder::class_file() {
  end_method();
  Buffer body;
  put_u2(body,
         {(is_abstract_ ? kAccAbstract : kAccFinal) | kAccSuper | kAccSynthetic, this_entry_, class_entry(super_)});
  put_u2(body, {static_cast<int>(interfaces_.size())});
  for (Klass* interface : interfaces_) put_u2(body, {class_entry(interface)});
  put_u2(body, {field_count_});
  put_bytes(body, fields_);
  put_u2(body, {method_count_});
  put_bytes(body, methods_);
  put_u2(body, {0});  // no attributes

  Buffer file;
  put_u2(file, {0xcafe, 0xbabe, 0, kClassFileVersion, entry_count_});
  put_bytes(file, pool_);
  put_bytes(file, body);
  return file;
}

Method* ClassBuilder::finish() {
  Buffer bytes = class_file();
  std::unique_ptr<ClassFile> file = ClassFile::parse_trusted(bytes);
  file->owned_bytes = std::move(bytes);
  NewKlass made = make_klass(std::move(file), host_.loader, super_, interfaces_);
  made->is_hidden = true;
  made->is_user = host_.is_user;
  made->record->trusted = true;
  made->record->is_adapter = is_adapter_;
  if (is_adapter_) std::ranges::for_each(made->methods, &Method::mark_as_adapter);
  made->record->nestmate = &host_;
  made->record->module = host_.record->module;
  made->record->source = host_.external_name();
  made->resolved[this_entry_] = made.get();
  for (const auto& [entry, answer] : resolved_) made->resolved[entry] = const_cast<void*>(answer);
  for (const auto& [number, function] : natives_) made->methods[number].native = function;
  Klass* klass = publish_klass(std::move(made));
  announce_loaded(*klass);
  initialize_class(thread_, klass);
  return &klass->methods.back();
}

}  // namespace newvm
