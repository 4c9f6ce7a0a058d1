// Class loaders as the VM sees them, and what it records about each class beside its Klass.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "vm/classes/classes.h"
#include "vm/classfile/jdk_image.h"

namespace newvm {

// Opens the JDK's image in flags.java_home, loads Object, Class, String, Throwable and Reference, and fills in
// well_known, collector_offsets and the heap's filler klasses. It comes after heap::initialize and before any
// allocation, and allocates nothing itself. Throws UsageError.
void bootstrap_classes();
const JdkImage& jdk_image();
// For an agent's jar.
void append_to_class_path(std::string jar);

// A null java.lang.ClassLoader is the boot loader. Neither collects.
ClassLoaderData* loader_data_of(Object* java_loader);
// Null for the boot loader, and for the application loader until it is bound.
Object* java_loader_of(const ClassLoaderData* loader);
// The application loader works without a Java object, so the library can make one when it is first asked for. This
// makes `java_loader` that object, and stores it in the mirrors that exist. Its loadClass is never called by the VM.
void bind_app_loader(Object* java_loader);

// As load_class, but null where no such class is found by the boot or application loader. A user's loader throws its
// own ClassNotFoundException. `name` may be any text.
Klass* try_load_class(Thread& thread, ClassLoaderData* loader, std::string_view name);
// The klass of a field descriptor or "V", primitives included.
Klass* load_descriptor(Thread& thread, ClassLoaderData* loader, std::string_view descriptor);

struct ClassDefinition {
  std::string_view name;       // what the class must be called, with slashes; empty if any name will do
  std::string_view source;     // for messages and -verbose:class
  bool hidden = false;         // no loader knows it by name, as after Lookup.defineHiddenClass
  Klass* nest_host = nullptr;  // a hidden class joins the nest of this one
};
// ClassLoader.defineClass: checks the format and loads the supertypes.
Klass* define_class(Thread& thread, ClassLoaderData* loader, std::vector<uint8_t> bytes,
                    const ClassDefinition& definition);

// Such as "java.base"; empty for a class in an unnamed module. An array goes by its element.
std::string_view module_name_of(const Klass* klass);
// The folder or jar of a class from the class path, or the source given to define_class; else empty.
std::string_view source_of(const Klass* klass);
// As HotSpot's messages have it: "module java.base of loader 'bootstrap'", "unnamed module of loader 'app'".
std::string describe_module(const Klass* klass);

// Mirrors are made on demand, with Class.classLoader and Class.componentType set. The hook fills in what else the
// library expects, before any other thread can see the mirror. It must not allocate.
inline void (*mirror_created)(const Klass& klass, Object* mirror) = nullptr;

// Mirrors. Loaders, constants and preallocated errors are global roots (vm/threads/roots.h).
void visit_class_roots(RootVisitor visit);
void visit_young_class_roots(RootVisitor visit);

}  // namespace newvm
