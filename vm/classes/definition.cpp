// Turns bytes that nobody vouches for into a class (JVMS 5.3.5).
#include <fmt/format.h>

#include <algorithm>

#include "vm/base/flags.h"
#include "vm/classes/access.h"
#include "vm/classes/descriptions.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/klass_record.h"
#include "vm/classes/loader_constraints.h"
#include "vm/classfile/byte_reader.h"
#include "vm/classfile/descriptor.h"
#include "vm/heap/instruments.h"
#include "vm/object/metaspace.h"

namespace newvm {
namespace {

// The JDK's deepest hierarchy has about ten levels. Tables grow with the square of the depth.
constexpr int kMaxHierarchyDepth = 500;

// A class whose supertypes this thread is loading.
class InProgress {
 public:
  InProgress(Thread& thread, const ClassLoaderData* loader, std::string_view name) : loader_(loader), name_(name) {
    int depth = 0;
    for (const InProgress* outer = outer_; outer != nullptr; outer = outer->outer_, ++depth) {
      if (outer->loader_ == loader && outer->name_ == name) throw_new(thread, "java/lang/ClassCircularityError", name);
    }
    check_depth(thread, name, depth);
    check_native_stack(thread);
    innermost_ = this;
  }
  ~InProgress() { innermost_ = outer_; }
  InProgress(const InProgress&) = delete;
  InProgress& operator=(const InProgress&) = delete;

  static void check_depth(Thread& thread, std::string_view name, int depth) {
    if (depth <= kMaxHierarchyDepth) return;
    throw_new(thread, "java/lang/LinkageError",
              fmt::format("class {} is in a hierarchy more than {} levels deep, which is newvm's limit",
                          dotted_name(name), kMaxHierarchyDepth));
  }

 private:
  static inline thread_local InProgress* innermost_ = nullptr;
  InProgress* outer_ = innermost_;
  const ClassLoaderData* loader_;
  std::string_view name_;
};

bool is_permitted_subclass(const Klass& klass, const Klass& super) {
  const Bytes permitted = super.file->attributes.find("PermittedSubclasses");
  if (permitted.data() == nullptr) return true;
  if (klass.loader != super.loader || (!klass.is(kAccPublic) && !same_runtime_package(&klass, &super))) return false;
  const std::vector<std::string_view> names = class_list(*super.file, permitted);
  return std::ranges::find(names, klass.name) != names.end();
}

void check_supertypes(Thread& thread, const Klass& klass) {
  const auto refuse = [&](std::string_view error, std::string_view what, const Klass& super, std::string_view more) {
    throw_new(thread, error, fmt::format("class {} {} {}{}", klass.external_name(), what, super.external_name(), more));
  };
  const auto check_access = [&](const Klass& super, std::string_view what) {
    if (can_access_class(&klass, &super)) return;
    refuse(kIllegalAccessError, what, super, fmt::format(" ({})", describe_modules(&klass, &super)));
  };
  const auto check_sealing = [&](const Klass& super, std::string_view what) {
    if (is_permitted_subclass(klass, super)) return;
    if (jdk_image().release() < 25) refuse(kIncompatibleClassChangeError, what, super, "");
    throw_new(thread, kIncompatibleClassChangeError,
              fmt::format("Failed listed permitted subclass check: class {} is not a permitted subclass of {}",
                          klass.external_name(), super.external_name()));
  };
  const Klass& super = *klass.super;
  if (super.is_interface()) refuse(kIncompatibleClassChangeError, "has interface", super, " as super class");
  if (super.is(kAccFinal)) refuse(kIncompatibleClassChangeError, "cannot inherit from final class", super, "");
  check_sealing(super, "cannot inherit from sealed class");
  check_access(super,
               super.is(kAccAbstract) ? "cannot access its abstract superclass" : "cannot access its superclass");
  for (const Klass* interface : klass.interfaces) {
    if (!interface->is_interface()) {
      refuse(kIncompatibleClassChangeError, "can not implement", *interface,
             fmt::format(", because it is not an interface ({})", describe_place(interface)));
    }
    check_sealing(*interface,
                  klass.is_interface() ? "cannot extend sealed interface" : "cannot implement sealed interface");
    check_access(*interface, "cannot access its superinterface");
  }
}

void check_final_methods(Thread& thread, const Klass& klass) {
  for (int slot = 0; slot < klass.super->vtable_length; ++slot) {
    const Method& inherited = *klass.super->vtable[slot];
    if (!inherited.is(kAccFinal) || klass.vtable[slot] == &inherited) continue;
    throw_new(thread, kIncompatibleClassChangeError,
              fmt::format("class {} overrides final method {}{}", klass.external_name(), inherited.external_name(),
                          inherited.descriptor));
  }
}

std::unique_ptr<ClassFile> parse(Thread& thread, std::vector<uint8_t> bytes, const ClassDefinition& definition) {
  std::unique_ptr<ClassFile> file;
  try {
    file = ClassFile::parse(std::move(bytes), definition.name.empty() ? definition.source : definition.name);
  } catch (const ClassFileError& error) {
    throw_new(thread, error.java_error, error.what());
  }
  if (!definition.name.empty() && !definition.hidden && file->name != definition.name) {
    throw_new(thread, "java/lang/NoClassDefFoundError",
              fmt::format("{} (wrong name: {})", definition.name, file->name));
  }
  return file;
}

// The library's reflection makes accessors that break the rules on purpose, and defines them through such a loader.
bool defines_reflection_accessors(const ClassLoaderData* loader) {
  const Object* java_loader = java_loader_of(loader);
  return java_loader != nullptr && java_loader->klass()->loader == boot_loader() &&
         java_loader->klass()->name == "jdk/internal/reflect/DelegatingClassLoader";
}

// The library's classes, and those that the VM writes, count but are never refused: a program needs them to report
// the error, and no collection could make room for them.
void check_metaspace(Thread& thread, const Klass& klass) {
  if (flags.MaxMetaspaceSize == 0 || klass.loader == boot_loader()) return;
  if (metaspace::used() + non_class_size(klass) <= flags.MaxMetaspaceSize) return;
  if (heap::before_out_of_memory != nullptr) heap::before_out_of_memory("Metaspace");
  throw_out_of_memory(thread, "Metaspace");
}

// The library defines some hidden classes from one file, under a name that puts each in its caller's package.
Klass* publish_hidden_klass(NewKlass klass, const ClassDefinition& definition) {
  const std::string_view name = definition.name.empty() ? klass->name : definition.name;
  klass->record->name = fmt::format("{}+{:#018x}", name, reinterpret_cast<Address>(klass.get()));
  klass->name = klass->record->name;
  klass->is_hidden = true;
  klass->record->nestmate = definition.nest_host;
  Klass* published = publish_klass(std::move(klass));
  announce_loaded(*published);
  return published;
}

}  // namespace

std::vector<std::string_view> class_list(const ClassFile& file, Bytes attribute) {
  std::vector<std::string_view> names;
  for (size_t at = 2; at + 1 < attribute.size(); at += 2) {
    names.push_back(file.pool.text(u2_at(&attribute[at])));
  }
  return names;
}

Klass* define_checked(Thread& thread, ClassLoaderData* loader, std::vector<uint8_t> bytes,
                      const ClassDefinition& definition, Origin origin) {
  std::unique_ptr<ClassFile> file = parse(thread, std::move(bytes), definition);
  if (loader != boot_loader() && file->name.starts_with("java/")) {
    throw_new(thread, "java/lang/SecurityException",
              fmt::format("Prohibited package name: {}", dotted_name(package_of(file->name))));
  }
  std::vector<Klass*> interfaces;
  Klass* super = nullptr;
  {
    const InProgress in_progress(thread, loader, file->name);
    for (const std::string_view name : file->interfaces) interfaces.push_back(load_class(thread, loader, name));
    super = load_class(thread, loader, file->super_name);
  }

  NewKlass klass;
  try {
    klass = make_klass(std::move(file), loader, super, std::move(interfaces));
  } catch (const std::bad_alloc&) {
    throw_out_of_memory(thread, "Compressed class space");
  }
  KlassRecord& record = *klass->record;
  record.source = definition.source;
  record.trusted = loader == boot_loader() || defines_reflection_accessors(loader);
  record.needs_verifying = !record.trusted || origin == Origin::kNewvm;
  klass->is_user = !record.trusted;
  InProgress::check_depth(thread, klass->name, record.depth);
  check_supertypes(thread, *klass);
  check_final_methods(thread, *klass);
  check_metaspace(thread, *klass);
  if (definition.hidden) return publish_hidden_klass(std::move(klass), definition);
  check_loader_constraints(thread, loader, *klass);
  const std::string name(klass->name);
  const std::string_view kind = describe_kind(klass.get());
  if (Klass* published = publish_named_klass(std::move(klass))) return published;
  // Threads may race to load from a path, but a program may define a name only once.
  Klass* first = find_loaded_class(loader, name);
  if (origin != Origin::kDefineClass) return first;
  throw_new(thread, "java/lang/LinkageError",
            fmt::format("loader {} attempted duplicate {} definition for {}. ({})", describe_loader(loader), kind,
                        dotted_name(name), describe_place(first)));
}

Klass* define_class(Thread& thread, ClassLoaderData* loader, std::vector<uint8_t> bytes,
                    const ClassDefinition& definition) {
  return define_checked(thread, loader, std::move(bytes), definition, Origin::kDefineClass);
}

}  // namespace newvm
