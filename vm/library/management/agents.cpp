// java.lang.instrument, for the agents that measure. A class never changes once it is loaded, nor on its way in.
#include "vm/library/management/agents.h"

#include <algorithm>

#include "vm/base/errors.h"
#include "vm/base/text.h"
#include "vm/classes/class_loaders.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/classfile/class_path.h"
#include "vm/library/lang/modules.h"
#include "vm/library/release.h"
#include "vm/library/values.h"

namespace newvm::management {
namespace {

constexpr std::string_view kInstrumentation = "sun/instrument/InstrumentationImpl";
constexpr std::string_view kRefusedToAgent = "java/lang/UnsupportedOperationException";

// The VM finds the jar's classes, and the application loader's object its resources.
void add_to_class_path(Thread& thread, const std::string& jar) {
  append_to_class_path(jar);
  start_modules(thread);
  const Local path(thread, new_string(thread, jar));
  const Local loader(thread, java_loader_of(app_loader()));
  upcall(thread, "jdk/internal/loader/ClassLoaders$AppClassLoader", "appendToClassPathForInstrumentation",
         "(Ljava/lang/String;)V", loader, path);
}

void append_to_search(Thread& thread, Object* /*self*/, int64_t /*agent*/, Object* jar, bool to_boot_loader) {
  if (to_boot_loader) {
    throw_new(thread, kRefusedToAgent, voice.english(Message("management:no-boot-search")));
  }
  add_to_class_path(thread, utf8_of(jar));
}

Object* classes_that(Thread& thread, FunctionRef<bool(const Klass&)> is_wanted) {
  std::vector<Klass*> klasses;
  for_each_klass([&](Klass& klass) {
    if (klass.kind != KlassKind::kPrimitive) klasses.push_back(&klass);
  });
  std::erase_if(klasses, [&](const Klass* klass) { return !is_wanted(*klass); });
  return new_class_array(thread, klasses);
}

Object* all_loaded_classes(Thread& thread) {
  return classes_that(thread, [](const Klass&) { return true; });
}

Object* initiated_classes(Thread& thread, Object* /*self*/, int64_t /*agent*/, Object* java_loader) {
  ClassLoaderData* loader = loader_data_of(java_loader);
  return classes_that(thread, [loader](const Klass& klass) { return find_loaded_class(loader, klass.name) == &klass; });
}

int64_t object_size(Thread&, Object* /*self*/, int64_t /*agent*/, Object* object) {
  return static_cast<int64_t>(size_of(object));
}

template <const char* kMethod>
void refuse_to_transform(Thread& thread) {
  throw_new(thread, kRefusedToAgent, voice.english(Message("management:no-transforming", {{"method", kMethod}})));
}
constexpr char kAddTransformer[] = "addTransformer", kRetransform[] = "retransformClasses",
               kRedefine[] = "redefineClasses";

const NativeClass kInstrumentationNatives = {
    kInstrumentation,
    native<object_size>("getObjectSize0"),
    native<all_loaded_classes>("getAllLoadedClasses0"),
    native<initiated_classes>("getInitiatedClasses0"),
    native<append_to_search>("appendToClassLoaderSearch0"),
    native<always<false>>("isModifiableClass0"),
    native<always<false>>("isRetransformClassesSupported0"),
    native<refuse_to_transform<kAddTransformer>>("addTransformer", "(Ljava/lang/instrument/ClassFileTransformer;Z)V"),
    native<refuse_to_transform<kRetransform>>("retransformClasses", "([Ljava/lang/Class;)V"),
    native<refuse_to_transform<kRedefine>>("redefineClasses", "([Ljava/lang/instrument/ClassDefinition;)V"),
};

Object* new_instrumentation(Thread& thread) {
  constexpr int64_t kNoNativeAgent = 0;
  return library_release().warns_of_late_agents
             ? construct(thread, kInstrumentation, "(JZZZ)V", kNoNativeAgent, false, false, false)
             : construct(thread, kInstrumentation, "(JZZ)V", kNoNativeAgent, false, false);
}

std::string premain_class(const std::string& jar) {
  if (manifest_attribute(jar, "Boot-Class-Path")) warn("management:boot-class-path", {{"jar", printable(jar)}});
  std::string name = manifest_attribute(jar, "Premain-Class").value_or("");
  std::erase(name, ' ');
  if (name.empty()) throw UsageError("management:no-premain-class", {{"jar", printable(jar)}});
  return name;
}

}  // namespace

void run_agent(Thread& thread, const std::string& option) {
  const size_t equals = option.find('=');
  const std::string jar = option.substr(0, equals);
  const Local name(thread, new_string(thread, premain_class(jar)));
  const Local options(thread, equals == std::string::npos ? nullptr : new_string(thread, option.substr(equals + 1)));
  add_to_class_path(thread, jar);
  const Local instrumentation(thread, new_instrumentation(thread));
  try {
    upcall(thread, kInstrumentation, "loadClassAndCallPremain", "(Ljava/lang/String;Ljava/lang/String;)V",
           instrumentation, name, options);
  } catch (const JavaException&) {
    const Local failure(thread, take_exception(thread));
    upcall(thread, "java/lang/Throwable", "printStackTrace", "()V", failure);
    throw UsageError("management:agent-failed", {{"jar", printable(jar)}});
  }
}

}  // namespace newvm::management
