#include "vm/library/lang/modules.h"

#include <map>
#include <mutex>

#include "vm/base/events.h"
#include "vm/classes/access.h"
#include "vm/classes/class_loaders.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/native.h"
#include "vm/library/release.h"
#include "vm/library/values.h"
#include "vm/threads/safepoint.h"

namespace newvm {
namespace {

constexpr std::string_view kLoaders = "jdk/internal/loader/ClassLoaders";

constinit LibraryField class_module{"java/lang/Class", "module"};
constinit LibraryField module_loader{"java/lang/Module", "loader"};
constinit LibraryField module_name{"java/lang/Module", "name"};
constinit LibraryField unnamed_module{"java/lang/ClassLoader", "unnamedModule"};
constinit LibraryField context_loader{"java/lang/Thread", "contextClassLoader"};

std::atomic<bool> started{false};
thread_local bool starting = false;
std::mutex start_mutex;

// The named module of each package that has one, by loader.
std::map<std::pair<const ClassLoaderData*, std::string>, Object**> packages;
std::mutex packages_mutex;
Object** boot_unnamed_module = nullptr;

// Threads inherit this in place of the application loader, until one of them is asked for its context loader.
Object** application_loader_token = nullptr;

void define_module(Thread&, Object* module, bool /*open*/, Object* /*version*/, Object* /*location*/, Object* names) {
  const ClassLoaderData* loader = loader_data_of(module_loader.get(module));
  Object** root = new_global_root(module);
  const std::lock_guard lock(packages_mutex);
  for (int32_t index = 0; index < names->length(); ++index) {
    packages[{loader, internal_name(names->element(index))}] = root;
  }
}

void set_boot_unnamed_module(Thread&, Object* module) { boot_unnamed_module = new_global_root(module); }

Object* named_module(const ClassLoaderData* loader, std::string_view package) {
  const std::lock_guard lock(packages_mutex);
  const auto found = packages.find({loader, std::string(package)});
  return found == packages.end() ? nullptr : *found->second;
}

Object* named_module_of(const Klass* klass) {
  while (klass->is_array()) klass = klass->element;
  if (klass->kind == KlassKind::kPrimitive) klass = well_known.object;
  return named_module(klass->loader, package_of(klass->name));
}

Object* get_module(Thread& thread, Handle mirror) {
  start_modules(thread);
  if (Object* known = class_module.get(mirror.get())) return known;
  const Klass* klass = klass_of_mirror(mirror.get());
  Object* module = named_module_of(klass);
  if (module == nullptr && started) {
    const Object* loader = java_loader_of(klass->loader);
    module = loader != nullptr ? unnamed_module.get(loader) : *boot_unnamed_module;
  }
  class_module.set(mirror, module);
  return module;
}

Object* get_class_loader(Thread& thread, Klass* klass) { return class_loader_of(thread, klass); }

Object* boot_layer(Thread& thread) {
  start_modules(thread);
  return static_reference(boot_class(thread, "java/lang/System"), "bootLayer");
}

Object* built_in_loader(Thread& thread, std::string_view field) {
  start_modules(thread);
  return static_reference(boot_class(thread, kLoaders), field);
}
Object* boot_class_loader(Thread& thread) { return built_in_loader(thread, "BOOT_LOADER"); }
Object* platform_class_loader(Thread& thread) { return built_in_loader(thread, "PLATFORM_LOADER"); }
Object* app_class_loader(Thread& thread) { return built_in_loader(thread, "APP_LOADER"); }

// The last thing that System.initPhase1 asks of the VM. The main thread's context loader is the application's.
void set_first_context_loader(Thread& thread) {
  application_loader_token = new_global_root(new_instance(thread, well_known.object));
  context_loader.set(thread.java_thread, *application_loader_token);
}

bool is_asked_by_new_thread(Thread& thread) {
  const Method* asker = nullptr;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    asker = frame.method;
    return asker->native != nullptr;
  });
  return asker != nullptr && asker->is_constructor() && asker->holder->name == "java/lang/Thread";
}

// The application's, unless -Djava.system.class.loader has named another.
Object* system_class_loader(Thread& thread) {
  if (Object* chosen = static_reference(boot_class(thread, "java/lang/ClassLoader"), "scl")) return chosen;
  return is_asked_by_new_thread(thread) ? *application_loader_token : app_class_loader(thread);
}

Object* get_context_loader(Thread& thread, Object* java_thread) {
  Object* loader = context_loader.get(java_thread);
  const bool is_token = loader != nullptr && loader == *application_loader_token;
  return is_token && !is_asked_by_new_thread(thread) ? app_class_loader(thread) : loader;
}

// Enums and Unsafe are reached by setAccessible, and should not cost a start of the module system. So the cases that
// are always allowed are settled here, and the library judges the rest.
void check_can_set_accessible(Thread& thread, Handle member, Handle caller, Handle declaring) {
  const Klass* from = klass_of_mirror(non_null(thread, caller.get()));
  const Klass* target = klass_of_mirror(declaring.get());
  if (module_name_of(from) == "java.base") return;
  if (!started && (target->is_user || package_of(target->name) == "sun/misc")) return;
  upcall(thread, "java/lang/reflect/AccessibleObject", "checkCanSetAccessible",
         "(Ljava/lang/Class;Ljava/lang/Class;Z)Z", member, caller, declaring, true);
}

Object* system_package_location(Thread& thread, Handle package) {
  start_modules(thread);
  const Object* module = named_module(boot_loader(), modified_utf8_of(package.get()));
  return module == nullptr ? nullptr : new_string(thread, "jrt:/" + utf8_of(module_name.get(module)));
}

// Those of the JDK's packages that have a loaded class.
Object* system_package_names(Thread& thread) {
  std::vector<std::string_view> names;
  for_each_klass([&](Klass& klass) {
    if (klass.file != nullptr && !module_name_of(&klass).empty()) names.push_back(package_of(klass.name));
  });
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return new_array_of(thread, well_known.string, names.size(),
                      [&](size_t index) { return new_string(thread, names[index]); });
}

// The library reads resources from the same mapping as the VM reads classes from.
Object* native_image_map(Thread& thread, Object* path) {
  if (utf8_of(path) != flags.java_home + "/lib/modules") return nullptr;
  const Bytes image = jdk_image().bytes();
  Method& constructor =
      boot_method(thread, "java/nio/DirectByteBuffer", "<init>", library_release().buffer_constructor);
  const Local buffer(thread, new_instance(thread, constructor.holder));
  // The size is an int or a long, and either way starts in the same slot.
  const Slot arguments[] = {
      buffer.get(), reinterpret_cast<int64_t>(image.data()), {}, static_cast<int64_t>(image.size()), {}};
  engine->call(thread, constructor, std::span(arguments).first(constructor.argument_slots));
  return buffer.get();
}

const NativeClass kModuleNatives = {
    "java/lang/Module",
    native<define_module>("defineModule0"),
    // The library keeps these relations itself, for reflection. Resolution in the VM does not consult them.
    native<do_nothing>("addReads0"),
    native<do_nothing>("addExports0"),
    native<do_nothing>("addExportsToAll0"),
    native<do_nothing>("addExportsToAllUnnamed0"),
};

const NativeClass kClassModuleNatives = {
    "java/lang/Class",
    native<get_module>("getModule", "()Ljava/lang/Module;"),
    native<get_class_loader>("getClassLoader0", "()Ljava/lang/ClassLoader;"),
    native<get_class_loader>("getClassLoader", "()Ljava/lang/ClassLoader;").since(25),
};

const NativeClass kBuiltInLoadersNatives = {
    kLoaders,
    native<boot_class_loader>("bootLoader", "()Ljdk/internal/loader/BuiltinClassLoader;"),
    native<platform_class_loader>("platformClassLoader", "()Ljava/lang/ClassLoader;"),
    native<app_class_loader>("appClassLoader", "()Ljava/lang/ClassLoader;"),
};

const NativeClass kBootLoaderNatives = {
    "jdk/internal/loader/BootLoader",
    native<set_boot_unnamed_module>("setBootLoaderUnnamedModule0"),
    native<system_package_location>("getSystemPackageLocation"),
    native<system_package_names>("getSystemPackageNames"),
    // The natives that the JDK keeps in libraries such as "zip" and "nio" are in this folder, if anywhere.
    native<do_nothing>("loadLibrary", "(Ljava/lang/String;)V"),
};

const NativeClass kModuleLayerNatives = {"java/lang/ModuleLayer",
                                         native<boot_layer>("boot", "()Ljava/lang/ModuleLayer;")};
const NativeClass kSystemLoaderNatives = {
    "java/lang/ClassLoader", native<system_class_loader>("getSystemClassLoader", "()Ljava/lang/ClassLoader;")};
const NativeClass kContextLoaderNatives = {
    "java/lang/Thread", native<get_context_loader>("getContextClassLoader", "()Ljava/lang/ClassLoader;")};
const NativeClass kFirstContextLoaderNatives = {"jdk/internal/misc/VM",
                                                native<set_first_context_loader>("initializeOSEnvironment", "()V")};
// The library's way leads through an access check, which always passes, and so to the modules. But the classes that
// start them come this way themselves, and would be found half initialised.
const NativeClass kSecretsNatives = {
    "jdk/internal/access/SharedSecrets",
    native<initialize_class>("ensureClassInitialized", "(Ljava/lang/Class;)V").if_present()};
const NativeClass kImageBufferNatives = {"jdk/internal/jimage/NativeImageBuffer",
                                         native<native_image_map>("getNativeMap")};
const NativeClass kAccessibleNatives = {
    "java/lang/reflect/AccessibleObject",
    native<check_can_set_accessible>("checkCanSetAccessible", "(Ljava/lang/Class;Ljava/lang/Class;)V")};
// Every module of the JDK belongs to the boot loader, as its classes do.
const NativeClass kLoaderMapNatives = {"jdk/internal/module/ModuleLoaderMap$Mapper",
                                       native<always<kNull>>("apply", "(Ljava/lang/String;)Ljava/lang/ClassLoader;")};

}  // namespace

void start_modules(Thread& thread) {
  if (started.load(std::memory_order_acquire) || starting) return;
  // First and outside the lock, for another thread may be initialising this class and then ask for the lock.
  const Klass* loaders = boot_class(thread, kLoaders);
  if (!loaders->is_initialized()) return;  // its initialiser, further down this stack, is making the loaders
  const auto lock = lock_blocking(thread, start_mutex);
  if (started) return;
  const Untraced untraced;
  starting = true;
  bind_app_loader(static_reference(loaders, "APP_LOADER"));
  const Klass* system = boot_class(thread, "java/lang/System");
  set_static_reference(system, "bootLayer",
                       upcall(thread, "jdk/internal/module/ModuleBootstrap", "boot", "()Ljava/lang/ModuleLayer;").ref);
  started = true;
}

Object* class_loader_of(Thread& thread, const Klass* klass) {
  if (klass->loader == app_loader()) start_modules(thread);
  return java_loader_of(klass->loader);
}

Object* module_name_string(Thread& thread, Klass* klass) {
  if (const std::string_view name = module_name_of(klass); !name.empty()) return intern(thread, name);
  const Object* module = named_module_of(klass);
  return module == nullptr ? nullptr : module_name.get(module);
}

}  // namespace newvm
