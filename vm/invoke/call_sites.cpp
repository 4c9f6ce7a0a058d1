#include <fmt/format.h>

#include <algorithm>

#include "vm/classes/class_loaders.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/linkers.h"
#include "vm/classfile/descriptor.h"
#include "vm/creation/new.h"
#include "vm/heap/card_table.h"
#include "vm/invoke/bootstraps.h"

namespace newvm {
namespace {

constexpr std::string_view kBootstrapMethodError = "java/lang/BootstrapMethodError";

struct Bootstrap {
  std::string_view holder, name;
  Method* (*link)(const DynamicCall&);
};
#define NEWVM_BOOTSTRAP(holder, name, link) {holder, name, link},
constexpr Bootstrap kBootstraps[] = {NEWVM_BOOTSTRAPS(NEWVM_BOOTSTRAP)};
#undef NEWVM_BOOTSTRAP

[[noreturn]] void refuse_method_handles(Thread& thread, std::string_view use) {
  throw_new(thread, "java/lang/LinkageError", fmt::format("newvm does not support general method handles: {}", use));
}

Object* new_method_type(Thread& thread, const Klass& from, std::string_view descriptor) {
  const auto mirror = [&](std::string_view type) {
    return mirror_of(thread, load_descriptor(thread, from.loader, type));
  };
  Method& factory = boot_method(thread, "java/lang/invoke/MethodType", "methodType",
                                "(Ljava/lang/Class;[Ljava/lang/Class;)Ljava/lang/invoke/MethodType;");
  const std::vector<std::string_view> types = parameter_descriptors(descriptor);
  const Local parameters(thread,
                         new_array(thread, array_klass_of(well_known.klass), static_cast<int32_t>(types.size())));
  for (int32_t i = 0; i < parameters->length(); ++i) {
    Object* parameter = mirror(types[i]);
    store_element(parameters.get(), i, parameter);
  }
  Object* result = mirror(return_descriptor(descriptor));
  return call(thread, factory, {result, parameters.get()}).ref;
}

}  // namespace

void DynamicCall::refuse(std::string_view reason) const {
  throw_new(thread, kBootstrapMethodError,
            fmt::format("invokedynamic {}{} in {}: {}", name, descriptor, host.external_name(), reason));
}

int DynamicCall::entry(size_t argument, ConstantTag tag) const {
  if (argument >= arguments.size() || host.pool().tag(arguments[argument]) != tag) {
    refuse(fmt::format("argument {} of the bootstrap method is missing, or of a kind that newvm does not support there",
                       argument + 1));
  }
  return arguments[argument];
}

std::string_view DynamicCall::text(size_t argument, ConstantTag tag) const {
  return host.pool().text(entry(argument, tag));
}

int32_t DynamicCall::integer(size_t argument) const {
  return host.pool().number(entry(argument, ConstantTag::kInteger)).i;
}

Klass* DynamicCall::klass(size_t argument) const {
  return resolve_klass(thread, host, entry(argument, ConstantTag::kClass));
}

MethodHandleRef DynamicCall::method_handle(size_t argument) const {
  return host.pool().method_handle(entry(argument, ConstantTag::kMethodHandle));
}

CallSite link_call_site(Thread& thread, Klass& from, int index) {
  const Untraced untraced;
  const ConstantPool& pool = from.pool();
  const MemberRef site = pool.member(index);
  BootstrapMethod bootstrap = from.file->bootstrap_method(site.class_index);
  const MemberRef method = pool.member(pool.method_handle(bootstrap.method_handle_index).member_index);
  const std::string_view holder = pool.text(method.class_index);
  const DynamicCall call{thread, from, site.name, site.descriptor, std::move(bootstrap.arguments)};
  for (const Bootstrap& known : kBootstraps) {
    if (known.holder == holder && known.name == method.name) return {known.link(call), known.link == link_lambda};
  }
  call.refuse(fmt::format("newvm does not support the bootstrap method {}.{}, only those that javac uses",
                          dotted_name(holder), method.name));
}

bool is_signature_polymorphic(const Klass& named, std::string_view name) {
  if (named.name != "java/lang/invoke/VarHandle" && named.name != "java/lang/invoke/MethodHandle") return false;
  return std::ranges::any_of(named.methods, [&](const Method& method) {
    return method.name == name && method.is(kAccNative) && method.is(kAccVarargs);
  });
}

Method* link_polymorphic_call(Thread& thread, Klass& from, const Klass& named, const MemberRef& member) {
  if (named.name.ends_with("MethodHandle")) refuse_method_handles(thread, fmt::format("MethodHandle.{}", member.name));
  const Untraced untraced;
  return link_var_handle_access(thread, from, member.name, member.descriptor);
}

Object* link_constant(Thread& thread, Klass& from, int index) {
  const ConstantTag tag = from.pool().tag(index);
  if (tag == ConstantTag::kMethodType) return new_method_type(thread, from, from.pool().text(index));
  if (tag == ConstantTag::kMethodHandle) refuse_method_handles(thread, "ldc of a MethodHandle");
  throw_new(thread, kBootstrapMethodError, "newvm does not support dynamically computed constants");
}

}  // namespace newvm
