// java.lang.ClassLoader, and the ways into the VM's loading from Class and the built-in loaders.
#include <string>

#include "vm/classes/access.h"
#include "vm/classes/class_loaders.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/classfile/descriptor.h"
#include "vm/library/native.h"
#include "vm/library/values.h"

namespace newvm {
namespace {

constexpr std::string_view kClassPathCode = "newvm/ClassPathCode";

constinit LibraryField protection_domain{"java/lang/Class", {"protection_domain", 25, "protectionDomain"}};
constinit LibraryField class_data{"java/lang/Class", "classData"};
constinit LibraryField buffer_address{"java/nio/Buffer", "address"};

Object* mirror_or_null(Thread& thread, Klass* klass) { return klass == nullptr ? nullptr : mirror_of(thread, klass); }

Object* for_name(Thread& thread, Object* name, bool initialize, Object* loader) {
  const std::string dotted = utf8_of(non_null(thread, name));
  Klass* klass = dotted.find('/') == std::string::npos
                     ? try_load_class(thread, loader_data_of(loader), internal_name(name))
                     : nullptr;
  if (klass == nullptr) {
    // Of an array, it is the element's class that is missing.
    const size_t start = dotted.find_first_not_of('[');
    const bool of_element = dotted.starts_with('[') && dotted.ends_with(';') && dotted[start] == 'L';
    const Local message(thread,
                        new_string(thread, of_element ? dotted.substr(start + 1, dotted.size() - start - 2) : dotted));
    throw_object(thread, construct(thread, "java/lang/ClassNotFoundException", "(Ljava/lang/String;)V", message));
  }
  if (initialize) initialize_class(thread, klass);
  return mirror_of(thread, klass);
}

Object* find_bootstrap_class(Thread& thread, Object* name) {
  return name == nullptr ? nullptr : mirror_or_null(thread, try_load_class(thread, boot_loader(), internal_name(name)));
}

Object* find_loaded(Thread& thread, Object* loader, Object* name) {
  if (name == nullptr) return nullptr;
  return mirror_or_null(thread, find_loaded_class(loader_data_of(loader), internal_name(name)));
}

// The application loader's Java object finds resources by itself, but gets its classes from the VM.
Object* find_on_class_path(Thread& thread, Object* loader, Object* name) {
  if (modified_utf8_of(name).find_first_of("/[") != std::string::npos) return nullptr;
  return mirror_or_null(thread, try_load_class(thread, loader_data_of(loader), internal_name(name)));
}

Object* define(Thread& thread, Handle loader, Handle name, Bytes bytes, Handle domain, ClassDefinition definition) {
  const std::string wanted = name.is_null() ? "" : internal_name(name.get());
  definition.name = wanted;
  Klass* klass = define_class(thread, loader_data_of(loader.get()), {bytes.begin(), bytes.end()}, definition);
  Object* mirror = mirror_of(thread, klass);
  protection_domain.set(mirror, domain.get());
  return mirror;
}

std::string source_text(Handle source) { return source.is_null() ? "__JVM_DefineClass__" : utf8_of(source.get()); }

Object* define_from_array(Thread& thread, Handle loader, Handle name, Object* array, int32_t offset, int32_t length,
                          Handle domain, Handle source) {
  return define(thread, loader, name, byte_range(thread, array, offset, length), domain,
                {.source = source_text(source)});
}

Object* define_from_buffer(Thread& thread, Handle loader, Handle name, Object* buffer, int32_t offset, int32_t length,
                           Handle domain, Handle source) {
  const Bytes bytes(buffer_address.of<const uint8_t*>(buffer) + offset, length);
  return define(thread, loader, name, bytes, domain, {.source = source_text(source)});
}

// Lookup.defineClass and defineHiddenClass.
Object* define_for_lookup(Thread& thread, Handle loader, Klass* lookup, Handle name, Object* array, int32_t offset,
                          int32_t length, Handle domain, bool initialize, int32_t options, Handle data) {
  constexpr int32_t kNestmate = 1;
  constexpr int32_t kHidden = 2;
  Object* mirror = define(thread, loader, name, byte_range(thread, array, offset, length), domain,
                          {.source = lookup->name,
                           .hidden = (options & kHidden) != 0,
                           .nest_host = (options & kNestmate) != 0 ? lookup : nullptr});
  class_data.set(mirror, data.get());
  Klass* klass = klass_of_mirror(mirror);
  (initialize ? initialize_class : link_class)(thread, klass);
  return klass->mirror;
}

// Where a class of the class path came from; null for any other.
Object* class_path_entry(Thread& thread, Klass* klass) {
  const std::string_view source = klass->loader == app_loader() && klass->file != nullptr ? source_of(klass) : "";
  return source.empty() ? nullptr : new_string(thread, source);
}

Object* get_protection_domain(Thread& thread, Handle mirror) {
  if (Object* known = protection_domain.get(mirror.get())) return known;
  const Local entry(thread, class_path_entry(thread, klass_of_mirror(mirror.get())));
  if (entry.is_null()) return nullptr;
  return upcall(thread, kClassPathCode, "domainOf", "(Ljava/lang/String;)Ljava/security/ProtectionDomain;", entry).ref;
}

Object* domain_or_all_permissions(Thread& thread, Handle mirror) {
  Object* domain = get_protection_domain(thread, mirror);
  return domain != nullptr ? domain : static_reference(boot_class(thread, "java/lang/Class$Holder"), "allPermDomain");
}

// Class.getPackage. A package of the class path takes its title and version from the manifest of its jar.
Object* define_package(Thread& thread, Handle loader, Handle mirror) {
  Klass* klass = klass_of_mirror(mirror.get());
  if (klass->file == nullptr) return nullptr;
  const Local name(thread, new_string(thread, dotted_name(package_of(klass->name))));
  const Local module(thread, upcall(thread, "java/lang/Class", "getModule", "()Ljava/lang/Module;", mirror).ref);
  const Local entry(thread, class_path_entry(thread, klass));
  if (!entry.is_null() && !package_of(klass->name).empty()) {
    const Local manifest(
        thread,
        upcall(thread, kClassPathCode, "manifestOf", "(Ljava/lang/String;)Ljava/util/jar/Manifest;", entry).ref);
    const Local url(thread, upcall(thread, kClassPathCode, "urlOf", "(Ljava/lang/String;)Ljava/net/URL;", entry).ref);
    return upcall(thread, "jdk/internal/loader/BuiltinClassLoader", "defineOrCheckPackage",
                  "(Ljava/lang/String;Ljava/util/jar/Manifest;Ljava/net/URL;)Ljava/lang/Package;", loader, name,
                  manifest, url)
        .ref;
  }
  return upcall(thread, "java/lang/ClassLoader", "definePackage",
                "(Ljava/lang/String;Ljava/lang/Module;)Ljava/lang/Package;", loader, name, module)
      .ref;
}

const NativeClass kClassLoaderNatives = {
    "java/lang/ClassLoader",
    native<find_bootstrap_class>("findBootstrapClass"),
    native<find_loaded>("findLoadedClass0"),
    native<define_for_lookup>("defineClass0"),
    native<define_from_array>("defineClass1"),
    native<define_from_buffer>("defineClass2"),
    native<define_package>("definePackage", "(Ljava/lang/Class;)Ljava/lang/Package;"),
};

const NativeClass kClassLoadingNatives = {
    "java/lang/Class",
    native<for_name>("forName0"),
    native<get_protection_domain>("getProtectionDomain0").until(17),
    native<domain_or_all_permissions>("getProtectionDomain", "()Ljava/security/ProtectionDomain;").since(25),
};

const NativeClass kBuiltinLoaderNatives = {
    "jdk/internal/loader/BuiltinClassLoader",
    native<find_on_class_path>("findClassOnClassPathOrNull", "(Ljava/lang/String;)Ljava/lang/Class;")};

}  // namespace
}  // namespace newvm
