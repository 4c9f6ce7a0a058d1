// invokeBasic and the linkTo methods, as method_handles.h shows them.
#include <fmt/format.h>

#include <map>
#include <mutex>

#include "vm/base/events.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/upcalls.h"
#include "vm/classfile/descriptor.h"
#include "vm/invoke/class_builder.h"
#include "vm/invoke/method_handles.h"

namespace newvm {
namespace {

using enum Opcode;

constexpr std::string_view kMemberNameClass = "java/lang/invoke/MemberName";
constexpr std::string_view kResolvedMethodClass = "java/lang/invoke/ResolvedMethodName";

// Making a value may collect, so no lock is held meanwhile: threads that race each make one, and the first stands.
template <typename Key, typename Value>
class MadeOnce {
 public:
  Value get(const Key& key, FunctionRef<Value()> make) {
    std::unique_lock lock(mutex_);
    if (const auto known = values_.find(key); known != values_.end()) return known->second;
    lock.unlock();
    const Value made = make();
    lock.lock();
    return values_.emplace(key, made).first->second;
  }

 private:
  std::mutex mutex_;
  std::map<Key, Value> values_;
};

const Field& library_field(Thread& thread, std::string_view class_name, std::string_view name) {
  return *load_class(thread, boot_loader(), class_name)->find_field(name);
}

const Field& entry_field(Thread& thread, bool dispatches) {
  return library_field(thread, kResolvedMethodClass, dispatches ? "dispatched" : "direct");
}

std::string with_receiver(std::string_view descriptor) {
  return fmt::format("({}{}", kObjectDescriptor, descriptor.substr(1));
}

// The abstract method that the entries of all methods of this basic type implement.
Method& abstract_entry(Thread& thread, const std::string& descriptor) {
  static auto& entries = *new MadeOnce<std::string, Method*>;  // daemon threads outlive statics
  return *entries.get(descriptor, [&] {
    ClassBuilder code = ClassBuilder::for_handles(thread, "Entry");
    code.begin_method(kAccAbstract, "invoke", descriptor);
    return code.finish();
  });
}

Object* new_entry(Thread& thread, Method& target, bool dispatches) {
  const std::string descriptor =
      basic_descriptor(target.is_static() ? std::string(target.descriptor) : with_receiver(target.descriptor));
  ClassBuilder code = ClassBuilder::for_handles(thread, "Target");
  code.extend(abstract_entry(thread, descriptor).holder);
  for (const Variable& argument : code.begin_method(kAccPublic, "invoke", descriptor)) code.load(argument);
  const Opcode op = target.is_static()              ? kInvokestatic
                    : !dispatches                   ? kInvokespecial
                    : target.holder->is_interface() ? kInvokeinterface
                                                    : kInvokevirtual;
  code.invoke(op, target.holder, target);
  code.return_value(return_descriptor(descriptor));
  return new_instance(thread, code.finish()->holder);
}

// static native Object link(MemberName member, boolean dispatches)
Slot link_entry(Thread& thread, Slot* arguments) {
  const Untraced untraced;
  Method& target = *static_cast<Method*>(vm_target_of(arguments[0].ref));
  const bool dispatches = arguments[1].i != 0;
  const Local entry(thread, new_entry(thread, target, dispatches));
  const int offset = entry_field(thread, dispatches).offset;
  store_reference(resolved_method_name(thread, target), offset, entry.get());
  return entry.get();
}

Slot refuse_native_call(Thread& thread, Slot* /*arguments*/) {
  throw_new(thread, "java/lang/UnsatisfiedLinkError", "newvm does not support calls of foreign functions");
}

// `descriptor` is basic, and has a parameter for the handle of invokeBasic, or for the member of a linkTo method.
Method* write_linker(Thread& thread, std::string_view name, std::string_view descriptor) {
  ClassBuilder code = ClassBuilder::for_handles(thread, "Linker");
  if (name == "linkToNative") {
    code.add_native_method(name, descriptor, refuse_native_call);
    return code.finish();
  }
  const int link = code.add_native_method("link", "(Ljava/lang/Object;Z)Ljava/lang/Object;", link_entry);
  const bool dispatches = name == "linkToVirtual" || name == "linkToInterface";
  const auto get = [&](const Field& field) { code.emit(kGetfield, code.field_entry(field)); };
  std::vector<Variable> arguments = code.begin_method(kAccStatic, name, descriptor);
  Variable member = arguments.back();
  if (name == "invokeBasic") {
    code.load(arguments.front());
    get(library_field(thread, kMethodHandleClass, "form"));
    get(library_field(thread, "java/lang/invoke/LambdaForm", "vmentry"));
    member = code.store_new(kObjectDescriptor);
  } else {
    arguments.pop_back();
  }
  code.load(member);
  get(library_field(thread, kMemberNameClass, "method"));
  get(entry_field(thread, dispatches));
  code.emit(kDup);
  const int is_linked = code.branch(kIfnonnull);
  code.emit(kPop);
  code.load(member);
  code.push_int(dispatches ? 1 : 0);
  code.emit(kInvokestatic, link);
  code.bind(is_linked);

  std::string parameters;
  for (const Variable& argument : arguments) {
    code.load(argument);
    parameters += argument.descriptor;
  }
  Method& entry = abstract_entry(thread, fmt::format("({}){}", parameters, return_descriptor(descriptor)));
  code.invoke(kInvokevirtual, entry.holder, entry);
  code.return_value(return_descriptor(descriptor));
  return code.finish();
}

}  // namespace

std::string basic_descriptor(std::string_view method_descriptor) {
  const auto basic = [](std::string_view type) -> std::string_view {
    if (basic_type(type) == BasicType::kObject) return kObjectDescriptor;
    return type == "Z" || type == "B" || type == "C" || type == "S" ? "I" : type;
  };
  std::string parameters;
  for (const std::string_view parameter : parameter_descriptors(method_descriptor)) parameters += basic(parameter);
  return fmt::format("({}){}", parameters, basic(return_descriptor(method_descriptor)));
}

Method* handle_linker(Thread& thread, std::string_view name, std::string_view descriptor) {
  if (name != "invokeBasic" && !name.starts_with("linkTo")) return nullptr;
  const std::string basic =
      basic_descriptor(name == "invokeBasic" ? with_receiver(descriptor) : std::string(descriptor));
  static auto& linkers = *new MadeOnce<std::string, Method*>;
  return linkers.get(std::string(name) + basic, [&] { return write_linker(thread, name, basic); });
}

Object* resolved_method_name(Thread& thread, Method& method) {
  static auto& names = *new MadeOnce<const Method*, Object**>;
  return *names.get(&method,
                    [&] { return new_global_root(new_instance(thread, boot_class(thread, kResolvedMethodClass))); });
}

void*& vm_target_of(const Object* member_name) {
  static const int offset = member_name->klass()->find_field("vmindex")->offset;
  return member_name->field<void*>(offset);
}

}  // namespace newvm
