// VarHandle's access methods. Each plain class of handle in the library has a static method for each access mode that
// it supports, but which class a call will meet shows only when it runs. So a call becomes an inline cache, in
// bytecode:
//
//   static boolean compareAndSet(VarHandle handle, Node node, int expected, int value) {
//     if (state == 0) link(handle);     // resolves the two constant-pool entries below, and sets the state
//     if (handle instanceof Expected && state == (handle.exact ? 2 : 1)) return target(handle, node, expected, value);
//     return handle.compareAndSet(node, expected, value);     // which makes one more cache like this
//   }
//
// For any other handle, and wherever a type may be wrong, the target is the library's general code.
#include <fmt/format.h>

#include <algorithm>

#include "vm/classes/exceptions.h"
#include "vm/classes/klass_record.h"
#include "vm/classfile/descriptor.h"
#include "vm/invoke/bootstraps.h"
#include "vm/invoke/method_handles.h"

namespace newvm {
namespace {

using enum Opcode;

constexpr std::string_view kVarHandle = "Ljava/lang/invoke/VarHandle;";

bool is_primitive(std::string_view type) { return basic_type(type) != BasicType::kObject && type != "V"; }

std::string_view erase(std::string_view type) {
  return basic_type(type) == BasicType::kObject ? kObjectDescriptor : type;
}

// As the library's static methods spell a call that starts with the handle.
std::string erased_descriptor(std::string_view descriptor) {
  std::string erased = fmt::format("({}", kVarHandle);
  const std::vector<std::string_view> parameters = parameter_descriptors(descriptor);
  for (const std::string_view parameter : std::span(parameters).subspan(1)) erased += erase(parameter);
  return fmt::format("{}){}", erased, erase(return_descriptor(descriptor)));
}

Method* access_method(const Klass* handle, std::string_view mode) {
  for (const Klass* klass = handle; klass->name != kVarHandleClass; klass = klass->super) {
    for (Method& method : klass->methods) {
      if (method.is_static() && method.name == mode) return &method;
    }
  }
  return nullptr;
}

bool widens(std::string_view from, std::string_view to) {
  return from == to || (is_primitive(from) && is_primitive(to) && can_convert(from, to));
}

// Also for a call that widens, as getAndAdd(this, 1) on a long does, or that drops its result. Else null.
Method* plain_target(Thread& thread, const Klass* handle, std::string_view mode, std::string_view erased) {
  Method* method = access_method(handle, mode);
  if (method == nullptr || method->descriptor == erased) return method;
  const std::vector<std::string_view> parameters = parameter_descriptors(method->descriptor);
  const std::string_view result = return_descriptor(erased);
  if (!std::ranges::equal(parameter_descriptors(erased), parameters, widens) ||
      (result != "V" && !widens(return_descriptor(method->descriptor), result))) {
    return nullptr;
  }
  ClassBuilder code = ClassBuilder::for_handles(thread, "Adapter");
  const std::vector<Variable> arguments = code.begin_method(kAccStatic, mode, erased);
  for (size_t i = 0; i < arguments.size(); ++i) {
    code.load(arguments[i]);
    code.convert(arguments[i].descriptor, parameters[i]);
  }
  code.invoke(kInvokestatic, method->holder, *method);
  code.convert(return_descriptor(method->descriptor), result);
  code.return_value(result);
  return code.finish();
}

// static native void link(VarHandle handle, Class<?> cache, int expectedEntry, int targetEntry)
Slot link_cache(Thread& thread, Slot* arguments) {
  if (arguments[0].ref == nullptr) throw_null_pointer(thread);
  Klass* handle = arguments[0].ref->klass();
  const bool exact = arguments[0].ref->field<bool>(handle->find_field("exact")->offset);
  Klass& cache = *klass_of_mirror(arguments[1].ref);
  const int expected_entry = arguments[2].i;
  const int target_entry = arguments[3].i;

  const Untraced untraced;
  const Method& call = cache.methods.back();
  Method* target = exact ? nullptr : plain_target(thread, handle, call.name, erased_descriptor(call.descriptor));
  if (target == nullptr) {
    const std::string descriptor = fmt::format("({}", call.descriptor.substr(1 + kVarHandle.size()));
    Klass* host = cache.record->nestmate;
    while (host->record->is_adapter) host = host->record->nestmate;
    target = link_call_by_library(thread, *host, *boot_class(thread, kVarHandleClass), call.name, descriptor);
  }
  const std::lock_guard lock(class_tables_mutex);
  if (cache.resolved[expected_entry] == nullptr) {
    cache.resolved[target_entry] = target;
    cache.resolved[expected_entry] = handle;
    std::atomic_ref(cache.mirror->field<int32_t>(cache.fields[0].offset)).store(exact ? 2 : 1);
  }
  return {};
}

}  // namespace

Method* link_var_handle_access(Thread& thread, Klass& host, std::string_view mode, std::string_view descriptor) {
  ClassBuilder code(thread, host, "VarHandle");
  code.mark_as_adapter();
  Klass* var_handle = load_class(thread, boot_loader(), kVarHandleClass);
  const int state = code.add_field(kAccStatic | kAccVolatile, "state", "I");
  const int link = code.add_native_method("link", fmt::format("({}Ljava/lang/Class;II)V", kVarHandle), link_cache);
  const std::string with_handle = fmt::format("({}{}", kVarHandle, descriptor.substr(1));
  // Nothing resolves these by name.
  const int expected = code.class_entry("newvm/UnlinkedVarHandle");
  const int target = code.method_entry(expected, mode, erased_descriptor(with_handle));

  const std::vector<Variable> arguments = code.begin_method(kAccStatic, mode, with_handle);
  const std::string_view result = return_descriptor(descriptor);
  code.emit(kGetstatic, state);
  const int is_linked = code.branch(kIfne);
  code.load(arguments[0]);
  code.emit(kLdcW, code.this_entry());
  code.push_int(expected);
  code.push_int(target);
  code.emit(kInvokestatic, link);
  code.bind(is_linked);

  code.load(arguments[0]);
  code.emit(kInstanceof, expected);
  const int other_class = code.branch(kIfeq);
  code.load(arguments[0]);
  code.emit(kGetfield, code.field_entry(*var_handle->find_field("exact")));
  code.push_int(1);
  code.emit(kIadd);
  code.emit(kGetstatic, state);
  const int other_exactness = code.branch(kIfIcmpne);
  for (const Variable& argument : arguments) code.load(argument);
  code.emit(kInvokestatic, target);
  code.convert(erase(result), result);
  code.return_value(result);

  code.bind(other_class);
  code.bind(other_exactness);
  for (const Variable& argument : arguments) code.load(argument);
  code.emit(kInvokevirtual, code.method_entry(code.class_entry(var_handle), mode, descriptor));
  code.return_value(result);
  return code.finish();
}

}  // namespace newvm
