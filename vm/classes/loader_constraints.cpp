#include "vm/classes/loader_constraints.h"

#include <fmt/format.h>

#include <algorithm>

#include "vm/classes/descriptions.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/klass_record.h"
#include "vm/classfile/descriptor.h"

namespace newvm {
namespace {

// Loaders that must agree on a name.
using Group = std::vector<ClassLoaderData*>;

std::unordered_map<std::string_view, std::vector<Group>>& constraints() {
  static auto* table = new std::unordered_map<std::string_view, std::vector<Group>>;
  return *table;
}

Group& group_of(std::vector<Group>& groups, ClassLoaderData* loader) {
  for (Group& group : groups) {
    if (std::ranges::find(group, loader) != group.end()) return group;
  }
  return groups.emplace_back(1, loader);
}

const Klass* known_to(const Group& group, std::string_view name) {
  for (const ClassLoaderData* member : group) {
    for (const ClassLoaderData* loader : {member, member == app_loader() ? boot_loader() : member}) {
      if (const auto found = loader->classes.find(name); found != loader->classes.end()) return found->second;
    }
  }
  return nullptr;
}

bool add_constraint(ClassLoaderData* one, ClassLoaderData* other, std::string_view name) {
  const std::lock_guard lock(class_tables_mutex);
  std::vector<Group>& groups = constraints()[name];
  groups.reserve(groups.size() + 2);  // so that `first` outlives the making of `second`
  Group& first = group_of(groups, one);
  Group& second = group_of(groups, other);
  if (&first == &second) return true;
  const Klass* first_klass = known_to(first, name);
  const Klass* second_klass = known_to(second, name);
  if (first_klass != nullptr && second_klass != nullptr && first_klass != second_klass) return false;
  first.insert(first.end(), second.begin(), second.end());
  groups.erase(groups.begin() + (&second - groups.data()));
  return true;
}

bool is_built_in(const ClassLoaderData* loader) { return loader == boot_loader() || loader == app_loader(); }

}  // namespace

std::string_view add_loader_constraints(ClassLoaderData* one, ClassLoaderData* other, std::string_view descriptor) {
  // The application loader always asks the boot loader first, and only the boot loader has classes in java.*.
  if (one == other || (is_built_in(one) && is_built_in(other))) return {};
  for (size_t at = descriptor.find('L'); at != std::string_view::npos; at = descriptor.find('L', at)) {
    const std::string_view name = descriptor.substr(at + 1, descriptor.find(';', at) - at - 1);
    if (!name.starts_with("java/") && !add_constraint(one, other, name)) return name;
    at += name.size() + 2;
  }
  return {};
}

void throw_constraint_violation(Thread& thread, const Klass& user, const Klass& holder, std::string_view member,
                                std::string_view type) {
  throw_new(thread, "java/lang/LinkageError",
            fmt::format("loader constraint violation: the loaders of {} and {} have different Class objects for the "
                        "type {} used by {} ({})",
                        user.external_name(), holder.external_name(), dotted_name(type), member,
                        describe_modules(&user, &holder)));
}

void check_loader_constraints(Thread& thread, ClassLoaderData* loader, const Klass& klass) {
  const Klass* required = nullptr;
  {
    const std::lock_guard lock(class_tables_mutex);
    const auto found = constraints().find(klass.name);
    if (found == constraints().end() || loader->classes.contains(klass.name)) return;
    required = known_to(group_of(found->second, loader), klass.name);
  }
  if (required == nullptr || required == &klass) return;
  throw_new(thread, "java/lang/LinkageError",
            fmt::format("loader constraint violation: loader {0} wants to load {1} {2}. A different {3} with the same "
                        "name was previously loaded by {4}. ({5})",
                        describe_loader(loader), describe_kind(&klass), klass.external_name(), describe_kind(required),
                        describe_loader(required->loader), describe_place(required)));
}

}  // namespace newvm
