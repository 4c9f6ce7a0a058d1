#include "vm/classes/dispatch_tables.h"

#include <algorithm>

#include "vm/classes/klass_record.h"
#include "vm/classes/packages.h"
#include "vm/object/metaspace.h"

namespace newvm {
namespace {

constexpr int kFirstVersionWithTransitiveOverriding = 51;

bool is_virtual(const Method& method) {
  return !method.is_static() && !method.is(kAccPrivate) && !method.is_constructor();
}

bool same_signature(const Method& one, const Method& other) {
  return one.name == other.name && one.descriptor == other.descriptor;
}

// A package-private method is overridden only from its own package, or by way of a method that it overrides.
bool can_override_slot(const Klass& klass, int slot) {
  for (const Klass* super = klass.super; super != nullptr && slot < super->vtable_length; super = super->super) {
    const Method& method = *super->vtable[slot];
    if (method.is(kAccPublic) || method.is(kAccProtected) || same_runtime_package(method.holder, &klass)) return true;
    if (klass.file->major_version < kFirstVersionWithTransitiveOverriding) break;
  }
  return false;
}

// Stands in the itable where selection fails: a call that reaches it ends in throw_no_body, which says why.
Method* failed_selection(Klass& klass, const Method& method) {
  Method& failed = *klass.record->failed_selections.emplace_back(std::make_unique<Method>());
  failed.holder = method.holder;
  failed.info = method.info;
  failed.name = method.name;
  failed.descriptor = method.descriptor;
  failed.access = kAccPublic | kAccAbstract;
  failed.argument_slots = method.argument_slots;
  failed.result = method.result;
  return &failed;
}

Method* select_for_itable(Klass& klass, Method& method) {
  Method* selected = find_implementation(klass, method);
  if (selected == nullptr) {
    const std::vector<Method*> defaults = default_methods(klass, method.name, method.descriptor);
    if (defaults.size() == 1) selected = defaults[0];
  }
  if (selected != nullptr && selected->is(kAccPublic)) return selected;
  return method.is(kAccAbstract) ? &method : failed_selection(klass, method);
}

}  // namespace

void build_vtable(Klass& klass) {
  KlassRecord& record = *klass.record;
  std::vector<Method*>& vtable = record.vtable;
  if (klass.super != nullptr) vtable = klass.super->record->vtable;
  const int inherited = static_cast<int>(vtable.size());
  for (Method& method : klass.methods) {
    if (klass.is_interface()) {
      record.has_default_methods |= !method.is_static() && !method.is(kAccAbstract);
      if (is_virtual(method)) method.table_index = record.interface_method_count++;
    } else if (is_virtual(method)) {
      for (int slot = 0; slot < inherited; ++slot) {
        if (!same_signature(*vtable[slot], method) || !can_override_slot(klass, slot)) continue;
        vtable[slot] = &method;
        method.table_index = slot;
      }
      if (method.table_index >= 0) continue;
      method.table_index = static_cast<int>(vtable.size());
      vtable.push_back(&method);
    }
  }
  klass.vtable = vtable.data();
  klass.vtable_length = static_cast<int>(vtable.size());
}

void build_itable(Klass& klass) {
  KlassRecord& record = *klass.record;
  if (!klass.is_interface()) {
    size_t size = 0;
    for (const Klass* super : klass.secondary_supers) size += super->record->interface_method_count;
    record.itable_methods.reserve(size);  // the entries point into it
    for (Klass* super : klass.secondary_supers) {
      if (!super->is_interface()) continue;
      record.itable.push_back({super, record.itable_methods.data() + record.itable_methods.size()});
      for (Method& method : super->methods) {
        if (method.table_index >= 0) record.itable_methods.push_back(select_for_itable(klass, method));
      }
    }
    // Calls search from the front, and most go through the most specific interfaces.
    std::ranges::reverse(record.itable);
  }
  record.itable.push_back({});
  klass.itable = record.itable.data();
  metaspace::non_class_bytes += metaspace::bytes_of(record.itable, record.itable_methods);
}

Method* find_implementation(const Klass& klass, const Method& method) {
  Method* found = nullptr;
  for (int slot = 0; slot < klass.vtable_length; ++slot) {
    if (!same_signature(*klass.vtable[slot], method)) continue;
    found = klass.vtable[slot];
    if (found->is(kAccPublic)) break;
  }
  return found;
}

std::vector<Method*> maximally_specific(const Klass& klass, std::string_view name, std::string_view descriptor) {
  std::vector<Method*> found;
  // An interface comes after its own superinterfaces.
  for (const Klass* super : klass.secondary_supers) {
    Method* method = super->is_interface() ? super->find_method(name, descriptor) : nullptr;
    if (method == nullptr || !is_virtual(*method)) continue;
    std::erase_if(found, [&](const Method* other) { return super->is_subtype_of(other->holder); });
    found.push_back(method);
  }
  return found;
}

std::vector<Method*> default_methods(const Klass& klass, std::string_view name, std::string_view descriptor) {
  std::vector<Method*> found = maximally_specific(klass, name, descriptor);
  std::erase_if(found, [](const Method* method) { return method->is(kAccAbstract); });
  return found;
}

Method* select_method(const Klass* receiver, Method& method) {
  if (method.table_index < 0) return &method;
  return method.holder->is_interface() ? receiver->select_interface_method(method)
                                       : receiver->vtable[method.table_index];
}

}  // namespace newvm
