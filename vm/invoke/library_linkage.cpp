// Linking by the library's java.lang.invoke (JVMS 5.4.3.5 and 5.4.3.6), for all that the VM's own linkers leave.
#include <fmt/format.h>

#include "vm/classes/class_loaders.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/linkers.h"
#include "vm/classes/resolution.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/classfile/descriptor.h"
#include "vm/invoke/bootstraps.h"
#include "vm/invoke/method_handles.h"

namespace newvm {
namespace {

// The class has one method of each name, but its parameters differ between releases.
Method& linkage_method(Thread& thread, std::string_view name) {
  constexpr std::string_view kNatives = "java/lang/invoke/MethodHandleNatives";
  for (Method& method : boot_class(thread, kNatives)->methods) {
    if (method.name == name) return method;
  }
  throw_new(thread, "java/lang/NoSuchMethodError", fmt::format("{}.{}", dotted_name(kNatives), name));
}

Object* resolve_type(Thread& thread, Klass& from, std::string_view descriptor) {
  if (!descriptor.starts_with('(')) return mirror_of(thread, resolve_descriptor(thread, from, descriptor));
  const std::vector<std::string_view> types = parameter_descriptors(descriptor);
  const Local parameters(thread, new_array_of(thread, well_known.klass, types.size(),
                                              [&](size_t i) { return resolve_type(thread, from, types[i]); }));
  const Local result(thread, resolve_type(thread, from, return_descriptor(descriptor)));
  return upcall(thread, "java/lang/invoke/MethodType", "methodType",
                "(Ljava/lang/Class;[Ljava/lang/Class;)Ljava/lang/invoke/MethodType;", result, parameters)
      .ref;
}

Object* new_method_handle(Thread& thread, Klass& from, int index) {
  const auto [kind, member_index] = from.pool().method_handle(index);
  const MemberRef member = from.pool().member(member_index);
  const Handle named(resolve_constant(thread, from, member.class_index));
  if (kind > kRefPutStatic) check_method_tag(thread, from, member_index);
  const Local name(thread, intern(thread, member.name));
  const Local type(thread, resolve_type(thread, from, member.descriptor));
  return upcall(thread, linkage_method(thread, "linkMethodHandleConstant"), Handle(&from.mirror), kind, named, name,
                type)
      .ref;
}

Object* bootstrap_argument(Thread& thread, Klass& from, int index) {
  const auto box = [&](std::string_view type, auto value) {
    const std::string_view box_class = box_class_of(basic_type(type));
    return upcall(thread, box_class, "valueOf", fmt::format("({})L{};", type, box_class), value).ref;
  };
  const ConstantPool& pool = from.pool();
  switch (pool.tag(index)) {
    case ConstantTag::kInteger: return box("I", pool.number(index).i);
    case ConstantTag::kFloat: return box("F", pool.number(index).f);
    case ConstantTag::kLong: return box("J", pool.number(index).j);
    case ConstantTag::kDouble: return box("D", pool.number(index).d);
    default: return *resolve_constant(thread, from, index);
  }
}

// Runs the bootstrap method of an InvokeDynamic or Dynamic entry. Only a call site has an appendix.
Object* run_bootstrap(Thread& thread, Klass& from, int index, Handle appendix) {
  check_native_stack(thread);  // a dynamic constant may be its own argument
  const MemberRef site = from.pool().member(index);
  const BootstrapMethod bootstrap = from.file->bootstrap_method(site.class_index);
  const Handle method(resolve_constant(thread, from, bootstrap.method_handle_index));
  const Local name(thread, intern(thread, site.name));
  const Local type(thread, resolve_type(thread, from, site.descriptor));
  const Local arguments(thread, new_array_of(thread, well_known.object, bootstrap.arguments.size(), [&](size_t i) {
                          return bootstrap_argument(thread, from, bootstrap.arguments[i]);
                        }));
  Method& link = linkage_method(thread, appendix.is_null() ? "linkDynamicConstant" : "linkCallSite");
  std::vector<Slot> slots = {from.mirror, method.get(), name.get(), type.get(), arguments.get()};
  if (parameter_descriptors(link.descriptor)[1] == "I") slots.insert(slots.begin() + 1, index);  // Java 17
  if (!appendix.is_null()) slots.emplace_back(appendix.get());
  return engine->call(thread, link, slots).ref;
}

// The library answers with a method to call, and perhaps an "appendix" to pass after the caller's arguments: the
// handle of a call site, or the type that invokeExact checks.
Method* link_with_appendix(Thread& thread, std::string_view descriptor, FunctionRef<Object*(Handle)> ask) {
  const Local holder(thread, new_array(thread, array_klass_of(well_known.object), 1));
  Method& invoker = *static_cast<Method*>(vm_target_of(ask(holder)));
  const Local appendix(thread, holder->element(0));
  const std::string basic = basic_descriptor(descriptor);
  ClassBuilder code = ClassBuilder::for_handles(thread, "Site");
  for (const Variable& argument : code.begin_method(kAccStatic, "call", basic)) code.load(argument);
  if (!appendix.is_null()) code.push_object(appendix.get());
  code.invoke(Opcode::kInvokestatic, invoker.holder, invoker);
  code.return_value(return_descriptor(basic));
  return code.finish();
}

}  // namespace

Method* link_site_by_library(Thread& thread, Klass& from, int index) {
  return link_with_appendix(thread, from.pool().member(index).descriptor,
                            [&](Handle appendix) { return run_bootstrap(thread, from, index, appendix); });
}

Method* link_call_by_library(Thread& thread, Klass& from, Klass& named, std::string_view name,
                             std::string_view descriptor) {
  return link_with_appendix(thread, fmt::format("({}{}", kObjectDescriptor, descriptor.substr(1)),
                            [&](Handle appendix) {
                              const Local holder(thread, mirror_of(thread, &named));
                              const Local java_name(thread, intern(thread, name));
                              const Local type(thread, resolve_type(thread, from, descriptor));
                              return upcall(thread, linkage_method(thread, "linkMethod"), Handle(&from.mirror),
                                            int32_t{kRefInvokeVirtual}, holder, java_name, type, appendix)
                                  .ref;
                            });
}

Object* link_constant(Thread& thread, Klass& from, int index) {
  switch (from.pool().tag(index)) {
    case ConstantTag::kMethodType: return resolve_type(thread, from, from.pool().text(index));
    case ConstantTag::kMethodHandle: return new_method_handle(thread, from, index);
    default: return run_bootstrap(thread, from, index, Local(thread, nullptr));
  }
}

}  // namespace newvm
