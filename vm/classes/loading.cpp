// Finds classes by name (JVMS 5.3). No lock is held while one is read: threads that race each make a klass, and the
// first to enter its own in the loader's table wins.
#include <fmt/format.h>

#include <chrono>
#include <cstdio>

#include "vm/base/errors.h"
#include "vm/base/events.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/klass_record.h"
#include "vm/classes/loader_constraints.h"
#include "vm/classes/strings.h"
#include "vm/classfile/class_path.h"
#include "vm/classfile/descriptor.h"
#include "vm/heap/figures.h"
#include "vm/heap/heap.h"
#include "vm/heap/log/xlog.h"
#include "vm/object/field_layout.h"
#include "vm/threads/lock_hooks.h"

namespace newvm {
namespace {

constexpr size_t kMaxDimensions = 255;

// Never destroyed: daemon threads may load classes while the process ends.
struct BuiltInLoaders {
  ClassLoaderData boot;
  ClassLoaderData app;
  JdkImage image{flags.java_home};
  ClassPath newvm_classes{{flags.share_dir + "/runtime", flags.share_dir + "/jol"}};
  ClassPath class_path{flags.class_path};
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
}* built_in = nullptr;

Klass* look_up(ClassLoaderData* loader, std::string_view name) {
  const std::lock_guard lock(class_tables_mutex);
  const auto found = loader->classes.find(name);
  return found == loader->classes.end() ? nullptr : found->second;
}

void log_loaded(const Klass& klass) {
  const std::string_view module = klass.record->module;
  const std::string name = printable(klass.external_name());
  const std::string source = module.empty() ? printable(klass.record->source) : fmt::format("jrt:/{}", module);
  if (xlog::is_on(LogLevel::kInfo, "class,load")) {
    xlog::print(heap::uptime_seconds(), LogLevel::kInfo, "class,load", fmt::format("{} source: {}", name, source));
  } else if (hotspot.log_format == LogFormat::kLegacy) {
    fmt::print("[Loaded {} from {}]\n", name, source);
  } else {
    const std::chrono::duration<double> uptime = std::chrono::steady_clock::now() - built_in->start;
    fmt::print("[{:.3f}s][info][class,load] {} source: {}\n", uptime.count(), name, source);
  }
  static_cast<void>(std::fflush(stdout));
}

// The JDK's classes are right by construction, and their supertypes are the JDK's too.
Klass* load_from_jdk(std::string_view name) {
  if (Klass* known = look_up(boot_loader(), name)) return known;
  const auto resource = jdk_image().find_class(name);
  if (!resource) return nullptr;
  std::unique_ptr<ClassFile> file = ClassFile::parse_trusted(resource->bytes);
  Klass* super = file->super_name.empty() ? nullptr : load_from_jdk(file->super_name);
  std::vector<Klass*> interfaces;
  interfaces.reserve(file->interfaces.size());
  for (const std::string_view interface : file->interfaces) interfaces.push_back(load_from_jdk(interface));
  NewKlass klass = make_klass(std::move(file), boot_loader(), super, std::move(interfaces));
  klass->record->module = resource->module;
  klass->record->trusted = true;
  Klass* published = publish_named_klass(std::move(klass));
  return published != nullptr ? published : look_up(boot_loader(), name);
}

Klass* load_from_path(Thread& thread, ClassLoaderData* loader, std::string_view name) {
  const bool own = loader == boot_loader();
  std::optional<ClassPath::Found> found;
  try {
    found = (own ? built_in->newvm_classes : built_in->class_path).find_class(name);
  } catch (const ClassFileError& error) {
    throw_new(thread, error.java_error, error.what());
  }
  if (!found) return nullptr;
  return define_checked(thread, loader, std::move(found->bytes), {.name = name, .source = found->entry},
                        own ? Origin::kNewvm : Origin::kClassPath);
}

// HotSpot holds the lock of a loader that has not registered as parallel capable, and such loaders count on it.
class LoaderLock {
 public:
  LoaderLock(Thread& thread, Handle loader) : thread_(thread), loader_(loader) {
    const Klass* base = look_up(boot_loader(), "java/lang/ClassLoader");
    needed_ = loader->reference_at(base->find_field("parallelLockMap")->offset) == nullptr;
    if (needed_) synchronizer::enter(thread, loader);
  }
  ~LoaderLock() {
    if (needed_) static_cast<void>(synchronizer::exit(thread_, loader_.get()));
  }
  LoaderLock(const LoaderLock&) = delete;
  LoaderLock& operator=(const LoaderLock&) = delete;

 private:
  Thread& thread_;
  Handle loader_;
  bool needed_;
};

Klass* call_load_class(Thread& thread, Handle java_loader, std::string_view name) {
  const Untraced untraced;
  Object* java_name = new_string(thread, dotted_name(name));
  const Object* mirror =
      call_virtual(thread, "loadClass", "(Ljava/lang/String;)Ljava/lang/Class;", {java_loader.get(), java_name}).ref;
  return mirror != nullptr ? klass_of_mirror(mirror) : nullptr;
}

Klass* load_by_user_loader(Thread& thread, ClassLoaderData* loader, std::string_view name) {
  const Handle java_loader(loader->java_loader.load());
  const LoaderLock lock(thread, java_loader);
  if (Klass* meanwhile = look_up(loader, name)) return meanwhile;
  Klass* klass = call_load_class(thread, java_loader, name);
  if (klass == nullptr || klass->name != name || klass->file == nullptr) return nullptr;
  if (klass->loader == loader) report_class_step(EventKind::kLoad, *klass);
  check_loader_constraints(thread, loader, *klass);
  const std::lock_guard tables(class_tables_mutex);
  return loader->classes.emplace(klass->name, klass).first->second;
}

// Also keeps a name from leading out of a folder of the class path.
bool is_class_name(std::string_view name) {
  return !name.empty() && name.find_first_of(std::string_view(".;[\0", 4)) == std::string_view::npos &&
         name.front() != '/' && name.back() != '/' && name.find("//") == std::string_view::npos;
}

Klass* find_array_klass(std::string_view name, FunctionRef<Klass*(std::string_view)> find_element) {
  const size_t dimensions = name.find_first_not_of('[');
  if (dimensions > kMaxDimensions) return nullptr;
  const std::string_view element = name.substr(dimensions);
  Klass* klass = nullptr;
  if (element.size() == 1 && std::string_view("ZCFDBSIJ").find(element[0]) != std::string_view::npos) {
    klass = primitive_klass(basic_type(element));
  } else if (element.starts_with('L') && element.ends_with(';') && is_class_name(class_name_of(element))) {
    klass = find_element(class_name_of(element));
  }
  for (size_t i = 0; i < dimensions && klass != nullptr; ++i) klass = array_klass_of(klass);
  return klass;
}

Klass* bootstrap_class(std::string_view name) {
  Klass* klass = load_from_jdk(name);
  if (klass == nullptr)
    throw UsageError("library:missing-member", {{"home", flags.java_home}, {"member", dotted_name(name)}});
  return klass;
}

}  // namespace

ClassLoaderData* boot_loader() { return &built_in->boot; }
ClassLoaderData* app_loader() { return &built_in->app; }
const JdkImage& jdk_image() { return built_in->image; }

void append_to_class_path(std::string jar) { built_in->class_path.append(std::move(jar)); }

void bootstrap_classes() {
  built_in = new BuiltInLoaders;
  well_known.object = bootstrap_class("java/lang/Object");
  well_known.klass = bootstrap_class("java/lang/Class");
  const auto offset = [](std::string_view holder, std::string_view field) {
    return bootstrap_class(holder)->find_field(field)->offset;
  };
  collector_offsets.mirror_klass = offset("java/lang/Class", "klass");
  collector_offsets.mirror_size = offset("java/lang/Class", "oop_size");
  collector_offsets.mirror_static_references = offset("java/lang/Class", "static_oop_field_count");
  collector_offsets.mirror_statics = static_cast<int>(well_known.klass->instance_size);
  for_each_klass([](Klass& klass) { lay_out_static_fields(klass); });

  collector_offsets.referent = offset("java/lang/ref/Reference", "referent");
  collector_offsets.next = offset("java/lang/ref/Reference", "next");
  collector_offsets.discovered = offset("java/lang/ref/Reference", "discovered");
  collector_offsets.soft_timestamp = offset("java/lang/ref/SoftReference", "timestamp");
  well_known.string = bootstrap_class("java/lang/String");
  well_known.throwable = bootstrap_class("java/lang/Throwable");
  well_known.cloneable = bootstrap_class("java/lang/Cloneable");
  make_primitive_klasses();
  heap::set_filler_klasses(well_known.object, primitive_array_klass(BasicType::kInt));
}

void report_class_step(EventKind kind, const Klass& klass) {
  if (!events::enabled()) return;
  Event(kind).text("class", klass.external_name()).flag("user", klass.is_user).flag("hidden", klass.is_hidden).emit();
}

void announce_loaded(const Klass& klass) {
  if (flags.verbose_class) log_loaded(klass);
  report_class_step(EventKind::kLoad, klass);
}

Klass* publish_named_klass(NewKlass klass) {
  std::unique_lock lock(class_tables_mutex);
  if (!klass->loader->classes.emplace(klass->name, klass.get()).second) return nullptr;
  Klass* published = publish_klass(std::move(klass));
  lock.unlock();
  announce_loaded(*published);
  return published;
}

Klass* find_loaded_class(ClassLoaderData* loader, std::string_view name) {
  if (name.starts_with('[')) {
    return find_array_klass(name, [&](std::string_view element) { return find_loaded_class(loader, element); });
  }
  if (Klass* klass = look_up(loader, name)) return klass;
  return loader == app_loader() || name.starts_with("java/") ? look_up(boot_loader(), name) : nullptr;
}

Klass* try_load_class(Thread& thread, ClassLoaderData* loader, std::string_view name) {
  if (name.starts_with('[')) {
    return find_array_klass(name, [&](std::string_view element) { return try_load_class(thread, loader, element); });
  }
  if (Klass* known = look_up(loader, name)) return known;
  if (!is_class_name(name)) return nullptr;
  if (loader != boot_loader() && loader != app_loader()) return load_by_user_loader(thread, loader, name);
  if (Klass* klass = load_from_jdk(name)) return klass;
  if (Klass* klass = load_from_path(thread, boot_loader(), name)) return klass;
  return loader == app_loader() ? load_from_path(thread, loader, name) : nullptr;
}

Klass* load_class(Thread& thread, ClassLoaderData* loader, std::string_view name) {
  constexpr std::string_view kNotFound = "java/lang/ClassNotFoundException";
  try {
    if (Klass* klass = try_load_class(thread, loader, name)) return klass;
  } catch (const JavaException&) {
    if (!is_instance_of(thread.exception, kNotFound)) throw;
    throw_with_pending_cause(thread, "java/lang/NoClassDefFoundError", name);
  }
  // A program's own loader has answered with null, or with another class.
  if (loader != boot_loader() && loader != app_loader()) throw_new(thread, "java/lang/NoClassDefFoundError", name);
  const std::string_view element = name.substr(std::min(name.find_first_not_of('['), name.size()));
  const bool is_array = element.size() < name.size() && element.ends_with(';');
  thread.exception = new_throwable(thread, kNotFound, dotted_name(is_array ? class_name_of(element) : name));
  throw_with_pending_cause(thread, "java/lang/NoClassDefFoundError", name);
}

std::string release_advice(const Klass& from) {
  constexpr int kVersionOfRelease0 = 44;
  const int needed = from.file->major_version - kVersionOfRelease0;
  if (needed <= jdk_image().release()) return {};
  return fmt::format(
      " ({0} was compiled for Java {1}, but runs on the class library of Java {2}: install a JDK 25, or name one "
      "with --java-home)",
      from.external_name(), needed, jdk_image().release());
}

Klass* load_class_for(Thread& thread, Klass& from, std::string_view name) {
  if (name == from.file->name) return &from;  // no loader knows a hidden class
  const std::string advice = name.starts_with("java/") ? release_advice(from) : "";
  if (!advice.empty() && try_load_class(thread, boot_loader(), name) == nullptr) {
    throw_new(thread, "java/lang/NoClassDefFoundError", std::string(name) + advice);
  }
  return load_class(thread, from.loader, name);
}

Klass* load_descriptor(Thread& thread, ClassLoaderData* loader, std::string_view descriptor) {
  const BasicType type = basic_type(descriptor);
  return type == BasicType::kObject ? load_class(thread, loader, class_name_of(descriptor)) : primitive_klass(type);
}

}  // namespace newvm
