// VarHandle's access methods. Each class of handle in the library has a static method for each access mode that it
// supports, but which class a call will meet shows only when it runs. So a call becomes an inline cache, in bytecode:
//
//   static boolean compareAndSet(VarHandle handle, Node node, int expected, int value) {
//     if (!linked) { link(handle); linked = true; }     // resolves the two constant-pool entries below
//     if (handle instanceof Expected) return target(handle, node, expected, value);
//     return handle.compareAndSet(node, expected, value);     // which makes one more cache like this
//   }
#include <fmt/format.h>

#include <algorithm>

#include "vm/classes/descriptions.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/klass_record.h"
#include "vm/classfile/descriptor.h"
#include "vm/creation/report.h"
#include "vm/invoke/bootstraps.h"

namespace newvm {
namespace {

using enum Opcode;

constexpr std::string_view kVarHandle = "Ljava/lang/invoke/VarHandle;";

std::string_view erase(std::string_view type) {
  return basic_type(type) == BasicType::kObject ? kObjectDescriptor : type;
}

// As the library's static methods spell a call of this descriptor.
std::string erased_descriptor(std::string_view descriptor) {
  std::string erased = fmt::format("({}", kVarHandle);
  for (const std::string_view parameter : parameter_descriptors(descriptor)) erased += erase(parameter);
  return fmt::format("{}){}", erased, erase(return_descriptor(descriptor)));
}

Method& access_method(Thread& thread, const Klass* handle, std::string_view mode) {
  for (const Klass* klass = handle; klass != nullptr; klass = klass->super) {
    for (Method& method : klass->methods) {
      if (method.is_static() && method.name == mode) return method;
    }
  }
  throw_new(thread, "java/lang/UnsupportedOperationException");
}

// For a call whose types are not the variable's own, such as getAndAdd(this, 1) on a long.
Method* adapt(Thread& thread, Klass& host, Method& method, std::string_view descriptor) {
  ClassBuilder code(thread, host, "Adapter");
  const std::vector<Variable> arguments = code.begin_method(kAccStatic, method.name, descriptor);
  const std::vector<std::string_view> parameters = parameter_descriptors(method.descriptor);
  const std::string_view result = return_descriptor(descriptor);
  if (!std::ranges::equal(arguments, parameters, can_convert, &Variable::descriptor) ||
      !can_convert(return_descriptor(method.descriptor), result)) {
    throw_new(thread, "java/lang/invoke/WrongMethodTypeException",
              fmt::format("cannot convert {} to {}", describe_method(method.name, method.descriptor),
                          describe_method(method.name, descriptor)));
  }
  for (size_t i = 0; i < arguments.size(); ++i) {
    code.load(arguments[i]);
    code.convert(arguments[i].descriptor, parameters[i]);
  }
  code.invoke(kInvokestatic, method.holder, method);
  code.convert(return_descriptor(method.descriptor), result);
  code.return_value(result);
  return code.finish();
}

// static native void link(VarHandle handle, Class<?> cache, int expectedEntry, int targetEntry)
Slot link_cache(Thread& thread, Slot* arguments) {
  if (arguments[0].ref == nullptr) throw_null_pointer(thread);
  Klass* handle = arguments[0].ref->klass();
  Klass& cache = *klass_of_mirror(arguments[1].ref);
  const int expected_entry = arguments[2].i;
  const int target_entry = arguments[3].i;

  const Untraced untraced;
  const MemberRef wanted = cache.pool().member(target_entry);
  Method* target = &access_method(thread, handle, wanted.name);
  if (target->descriptor != wanted.descriptor) target = adapt(thread, cache, *target, wanted.descriptor);
  const std::lock_guard lock(class_tables_mutex);
  if (cache.resolved[expected_entry] == nullptr) {
    cache.resolved[target_entry] = target;
    cache.resolved[expected_entry] = handle;
  }
  return {};
}

}  // namespace

Method* link_var_handle_access(Thread& thread, Klass& host, std::string_view mode, std::string_view descriptor) {
  ClassBuilder code(thread, host, "VarHandle");
  const int linked = code.add_field(kAccStatic | kAccVolatile, "linked", "Z");
  const int link = code.add_native_method("link", fmt::format("({}Ljava/lang/Class;II)V", kVarHandle), link_cache);
  // Nothing resolves these by name.
  const int expected = code.class_entry("newvm/UnlinkedVarHandle");
  const int target = code.method_entry(expected, mode, erased_descriptor(descriptor));

  const std::string with_handle = fmt::format("({}{}", kVarHandle, descriptor.substr(1));
  const std::vector<Variable> arguments = code.begin_method(kAccStatic, mode, with_handle);
  const std::string_view result = return_descriptor(descriptor);
  code.emit(kGetstatic, linked);
  const int is_linked = code.branch(kIfne);
  code.load(arguments[0]);
  code.emit(kLdcW, code.this_entry());
  code.push_int(expected);
  code.push_int(target);
  code.emit(kInvokestatic, link);
  code.push_int(1);
  code.emit(kPutstatic, linked);
  code.bind(is_linked);

  code.load(arguments[0]);
  code.emit(kInstanceof, expected);
  const int miss = code.branch(kIfeq);
  for (const Variable& argument : arguments) code.load(argument);
  code.emit(kInvokestatic, target);
  code.convert(erase(result), result);
  code.return_value(result);

  code.bind(miss);
  for (const Variable& argument : arguments) code.load(argument);
  code.emit(kInvokevirtual, code.method_entry(code.library_class_entry(class_name_of(kVarHandle)), mode, descriptor));
  code.return_value(result);
  return code.finish();
}

}  // namespace newvm
