#include "vm/library/boot.h"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>

#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/classes/class_loaders.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/heap_host.h"
#include "vm/library/lang/class.h"
#include "vm/library/lang/modules.h"
#include "vm/library/lang/properties.h"
#include "vm/library/lang/thread_lives.h"
#include "vm/library/management/management.h"
#include "vm/library/misc/signal.h"
#include "vm/library/release.h"
#include "vm/locks/synchronizer.h"
#include "vm/threads/thread_list.h"

namespace newvm {
namespace {

// Two of jdk.internal.misc.VM's levels.
constexpr int32_t kModulesStarted = 2;
constexpr int32_t kSystemBooted = 4;

// The class's initialiser only writes zeros, so that javac cannot fold its fields.
void fill_unsafe_constants(Thread& thread) {
  const Klass* constants = boot_class(thread, "jdk/internal/misc/UnsafeConstants");
  static_field<int32_t>(constants, "ADDRESS_SIZE0") = kWordSize;
  static_field<int32_t>(constants, "PAGE_SIZE") = getpagesize();
  static_field<bool>(constants, "UNALIGNED_ACCESS") = true;
}

// The usual 1024 is for programs that still call select().
void raise_open_file_limit() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

void set_level(Thread& thread, int32_t level) {
  static_field<int32_t>(boot_class(thread, "jdk/internal/misc/VM"), "initLevel") = level;
}

// Such as --add-opens, which the module system judges as it starts.
bool has_module_options() {
  return std::ranges::any_of(flags.properties,
                             [](const auto& given) { return given.first.starts_with("jdk.module."); });
}

// The third phase installs a security manager or a system class loader, and checks the temporary folder.
bool needs_third_phase() {
  std::error_code ignored;
  const auto folder = given_property("java.io.tmpdir");
  return given_property("java.security.manager") || given_property("java.system.class.loader") ||
         (library_release().checks_temporary_folder && folder && !std::filesystem::is_directory(*folder, ignored));
}

// Of the library's three phases only the first runs as a rule: properties and the standard streams. The module system
// and the application's ClassLoader object wait until a program asks for them (lang/modules.h).
void start_library(Thread& thread) {
  fill_unsafe_constants(thread);
  for (const char* name : {"java/lang/String", "java/lang/System", "java/lang/Class"}) boot_class(thread, name);
  threads::adopt_main(thread);
  preallocate_errors(thread);
  // ReflectionFactory copies a hook that this class installs, so it must not be the first of the two to initialise.
  boot_class(thread, "java/lang/reflect/AccessibleObject");
  start_soft_reference_clock(thread);
  upcall(thread, "java/lang/System", "initPhase1", "()V");
  await_reference_threads(thread);
  if (has_module_options() || needs_third_phase()) start_modules(thread);
  if (needs_third_phase()) {
    set_level(thread, kModulesStarted);
    upcall(thread, "java/lang/System", "initPhase3", "()V");
    return;
  }
  if (const std::string_view field = library_release().initial_error_stream; !field.empty()) {
    const Klass* system = boot_class(thread, "java/lang/System");
    set_static_reference(system, field, static_reference(system, "err"));
  }
  set_level(thread, kSystemBooted);
}

// Without running Java code, which is what has just failed.
std::string describe_failure(const Object* exception) {
  const Object* message = exception->reference_at(well_known.throwable->find_field("detailMessage")->offset);
  std::string text = exception->klass()->external_name();
  if (message != nullptr) text += ": " + utf8_of(message);
  for (const StackFrame& frame : backtrace_of(exception)) text += "\n\tat " + frame.method->external_name();
  return text;
}

// From Java 25 on, `main` may do without its parameter, and may belong to an instance.
void call_main(Thread& thread, Klass& main_class, Method& main, Handle strings) {
  if (main.is_static()) {
    main.argument_slots == 0 ? upcall(thread, main) : upcall(thread, main, strings);
    return;
  }
  const Local instance(thread, new_instance(thread, &main_class));
  upcall(thread, *main_class.find_method("<init>", "()V"), instance);
  main.argument_slots == 1 ? upcall(thread, main, instance) : upcall(thread, main, instance, strings);
}

void run_shutdown_hooks(Thread& thread) {
  // Adding a hook loads this class.
  if (find_loaded_class(boot_loader(), "java/lang/Shutdown") == nullptr) return;
  try {
    upcall(thread, "java/lang/Shutdown", "shutdown", "()V");
  } catch (const JavaException&) {
    take_exception(thread);  // as in HotSpot, it changes neither the output nor the status
  }
}

}  // namespace

void run_vm(FunctionRef<void(Thread&)> body) {
  install_signal_handlers();
  raise_open_file_limit();
  // malloc would reserve 64 MB for each of up to eight threads a core, and grow those a page at a time.
  mallopt(M_ARENA_MAX, 2);
  mallopt(M_TOP_PAD, 4 * kMB);
  flags.java_home = find_java_home(flags.java_home);
  heap::initialize(heap_host());
  bootstrap_classes();
  if (library_release().mirror_has_modifiers) mirror_created = fill_in_modifiers;
  threads::run_attached([&](Thread& thread) {
    try {
      start_library(thread);
    } catch (const JavaException&) {
      throw UsageError("library:start-failed", {{"cause", describe_failure(thread.exception)}});
    }
    management::start(thread);
    body(thread);
  });
}

ClassLoaderData* system_loader() {
  Object* chosen = given_property("java.system.class.loader")
                       ? static_reference(find_loaded_class(boot_loader(), "java/lang/ClassLoader"), "scl")
                       : nullptr;
  return chosen == nullptr ? app_loader() : loader_data_of(chosen);
}

void run_main(Thread& thread, Klass& main_class, Method& main, const std::vector<std::string>& arguments,
              FunctionRef<void()> before_main) {
  int status = 0;
  try {
    const Local strings(thread, new_array_of(thread, well_known.string, arguments.size(),
                                             [&](size_t index) { return new_string(thread, arguments[index]); }));
    link_class(thread, &main_class);
    heap::finish_startup();
    synchronizer::start_biased_locking(thread);
    engine->main_starts();
    before_main();
    initialize_class(thread, &main_class);
    call_main(thread, main_class, main, strings);
  } catch (const JavaException&) {
    status = 1;
  }
  threads::finish(thread);
  threads::wait_for_non_daemons(thread);
  run_shutdown_hooks(thread);
  halt(thread, status);
}

}  // namespace newvm
