#include "vm/classes/access.h"

#include <algorithm>

#include "vm/classes/exceptions.h"
#include "vm/classes/klass_record.h"

namespace newvm {
namespace {

bool lists_member(const Klass& host, const Klass& member) {
  if (host.file == nullptr || !same_runtime_package(&host, &member)) return false;
  const std::vector<std::string_view> names = class_list(*host.file, host.file->attributes.find("NestMembers"));
  return std::ranges::find(names, member.name) != names.end();
}

// Without a thread nothing is loaded, and the answer may be null.
Klass* find_nest_host(Thread* thread, Klass* klass) {
  if (Klass* known = klass->record->nest_host) return known;
  if (klass->record->nestmate != nullptr) return find_nest_host(thread, klass->record->nestmate);
  Klass* host = klass;
  if (const Bytes attribute = klass->file != nullptr ? klass->file->attributes.find("NestHost") : Bytes();
      !attribute.empty()) {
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
  // Loading may fail for one thread and not for another, and the first answer stands.
  Klass* first = nullptr;
  return klass->record->nest_host.compare_exchange_strong(first, host) ? host : first;
}

bool in_same_nest(Thread* thread, Klass* one, Klass* other) {
  if (one == other) return true;
  const Klass* host = find_nest_host(thread, one);
  return host != nullptr && host == find_nest_host(thread, other);
}

}  // namespace

Klass* nest_host_of(Thread& thread, Klass* klass) { return find_nest_host(&thread, klass); }
bool are_nestmates(Thread& thread, Klass* one, Klass* other) { return in_same_nest(&thread, one, other); }

bool can_access_class(const Klass* from, const Klass* target) {
  return target->is(kAccPublic) || from->record->trusted || same_runtime_package(from, target);
}

bool can_access_member(Thread* thread, Klass* from, const Klass* named, Klass* holder, uint16_t access) {
  if ((access & kAccPublic) != 0 || from->record->trusted) return true;
  if ((access & kAccPrivate) != 0) return in_same_nest(thread, from, holder);
  if (same_runtime_package(from, holder)) return true;
  // An interface is no subclass of Object.
  if ((access & kAccProtected) == 0 || from->is_interface() || !from->is_subtype_of(holder)) return false;
  return (access & kAccStatic) != 0 || from->is_subtype_of(named) || named->is_subtype_of(from);
}

}  // namespace newvm
