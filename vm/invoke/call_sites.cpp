// Chooses between the VM's own linkers and the library's.
#include <algorithm>

#include "vm/base/events.h"
#include "vm/classes/linkers.h"
#include "vm/classes/resolution.h"
#include "vm/invoke/bootstraps.h"
#include "vm/invoke/method_handles.h"

namespace newvm {
namespace {

struct Bootstrap {
  std::string_view holder, name;
  Method* (*link)(const DynamicCall&);
};
#define NEWVM_BOOTSTRAP(holder, name, link) {holder, name, link},
constexpr Bootstrap kBootstraps[] = {NEWVM_BOOTSTRAPS(NEWVM_BOOTSTRAP)};
#undef NEWVM_BOOTSTRAP

}  // namespace

int DynamicCall::entry(size_t argument, ConstantTag tag) const {
  if (argument >= arguments.size() || host.pool().tag(arguments[argument]) != tag) throw CannotWrite();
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
  const MethodHandleRef handle = pool.method_handle(bootstrap.method_handle_index);
  const MemberRef method = pool.member(handle.member_index);
  const DynamicCall call{thread, from, site.name, site.descriptor, std::move(bootstrap.arguments)};
  for (const Bootstrap& known : kBootstraps) {
    if (known.holder != pool.text(method.class_index) || known.name != method.name || handle.kind != kRefInvokeStatic)
      continue;
    try {
      return {known.link(call), known.link != link_lambda};
    } catch (const CannotWrite&) {
      break;
    }
  }
  return {link_site_by_library(thread, from, index), false};
}

Method* signature_polymorphic(const Klass& named, std::string_view name) {
  if (named.name != kVarHandleClass && named.name != kMethodHandleClass) return nullptr;
  const auto found = std::ranges::find_if(named.methods, [&](const Method& method) {
    return method.name == name && method.is(kAccNative) && method.is(kAccVarargs);
  });
  return found != named.methods.end() ? &*found : nullptr;
}

Method* link_polymorphic_call(Thread& thread, Klass& from, Klass& named, const MemberRef& member) {
  const Untraced untraced;
  if (named.name == kVarHandleClass) return link_var_handle_access(thread, from, member.name, member.descriptor);
  if (Method* linker = handle_linker(thread, member.name, member.descriptor)) return linker;
  return link_call_by_library(thread, from, named, member.name, member.descriptor);
}

}  // namespace newvm
