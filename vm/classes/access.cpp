#include "vm/classes/access.h"

#include <algorithm>

#include "vm/classes/exceptions.h"
#include "vm/classes/klass_record.h"
#include "vm/classfile/byte_reader.h"

namespace newvm {
namespace {

constexpr int kFirstVersionWithNests = 55;

Bytes nest_attribute(const Klass& klass, std::string_view name) {
  const bool has_nests = klass.file != nullptr && klass.file->major_version >= kFirstVersionWithNests;
  return has_nests ? klass.file->attributes.find(name) : Bytes();
}

bool lists_member(const Klass& host, const Klass& member) {
  if (host.file == nullptr || !same_runtime_package(&host, &member)) return false;
  const std::vector<std::string_view> names = class_list(*host.file, nest_attribute(host, "NestMembers"));
  return std::ranges::find(names, member.name) != names.end();
}

// Without a thread nothing is loaded, and the answer may be null.
Klass* find_nest_host(Thread* thread, Klass* klass) {
  if (Klass* known = klass->record->nest_host) return known;
  if (klass->record->nestmate != nullptr) return find_nest_host(thread, klass->record->nestmate);
  Klass* host = klass;
  if (const Bytes attribute = nest_attribute(*klass, "NestHost"); !attribute.empty()) {
    const std::string_view name = klass->pool().text(u2_at(attribute.data()));
    try {
      host = thread != nullptr ? load_class(*thread, klass->loader, name) : find_loaded_class(klass->loader, name);
      if (host == nullptr) return nullptr;
    } catch (const JavaException&) {
      if (is_instance_of(thread->exception, "java/lang/VirtualMachineError")) throw;
      take_exception(*thread);
    }
    if (!lists_member(*host, *klass)) host = klass;
  }
  klass->record->nest_host = host;
  return host;
}

bool in_same_nest(Thread* thread, Klass* one, Klass* other) {
  if (one == other) return true;
  const Klass* host = find_nest_host(thread, one);
  return host != nullptr && host == find_nest_host(thread, other);
}

}  // namespace

std::string_view package_of(std::string_view class_name) {
  const size_t slash = class_name.rfind('/');
  return class_name.substr(0, slash == std::string_view::npos ? 0 : slash);
}

bool same_runtime_package(const Klass* one, const Klass* other) {
  return one->loader == other->loader && package_of(bottom_klass(one)->name) == package_of(bottom_klass(other)->name);
}

Klass* nest_host_of(Thread& thread, Klass* klass) { return find_nest_host(&thread, klass); }
bool are_nestmates(Thread& thread, Klass* one, Klass* other) { return in_same_nest(&thread, one, other); }

bool can_access_class(const Klass* from, const Klass* target) {
  return target->is(kAccPublic) || from->record->trusted || same_runtime_package(from, target);
}

bool can_access_member(Thread* thread, Klass* from, const Klass* named, Klass* holder, uint16_t access) {
  if ((access & kAccPublic) != 0 || from->record->trusted) return true;
  if ((access & kAccPrivate) != 0) return in_same_nest(thread, from, holder);
  if (same_runtime_package(from, holder)) return true;
  if ((access & kAccProtected) == 0 || !from->is_subtype_of(holder)) return false;
  return (access & kAccStatic) != 0 || from->is_subtype_of(named) || named->is_subtype_of(from);
}

}  // namespace newvm
