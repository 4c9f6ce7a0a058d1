#include "vm/classes/descriptions.h"

#include <fmt/format.h>

#include "vm/classes/class_loaders.h"
#include "vm/classes/strings.h"
#include "vm/classfile/descriptor.h"

namespace newvm {

std::string describe_loader(const ClassLoaderData* loader) {
  if (loader == boot_loader()) return "'bootstrap'";
  if (loader == app_loader()) return "'app'";
  const Object* java_loader = java_loader_of(loader);
  const Field* field = find_loaded_class(boot_loader(), "java/lang/ClassLoader")->find_field("nameAndId");
  const Object* name = java_loader->reference_at(field->offset);
  return name != nullptr ? utf8_of(name) : java_loader->klass()->external_name();
}

std::string describe_module(const Klass* klass) {
  const std::string_view module = module_name_of(klass);
  return fmt::format("{}{} of loader {}", module.empty() ? "unnamed module" : "module ", module,
                     describe_loader(klass->loader));
}

std::string describe_place(const Klass* klass) {
  return fmt::format("{} is in {}", klass->external_name(), describe_module(klass));
}

std::string describe_modules(const Klass* one, const Klass* other) {
  if (one->loader != other->loader || module_name_of(one) != module_name_of(other)) {
    return fmt::format("{}; {}", describe_place(one), describe_place(other));
  }
  return fmt::format("{} and {} are in {}", one->external_name(), other->external_name(), describe_module(one));
}

std::string_view describe_kind(const Klass* klass) {
  return klass->is_interface() ? "interface" : klass->is(kAccAbstract) ? "abstract class" : "class";
}

std::string describe_parameters(std::string_view method_descriptor) {
  std::string text;
  for (const std::string_view parameter : parameter_descriptors(method_descriptor)) {
    text += (text.empty() ? "" : ", ") + source_type_name(parameter);
  }
  return text;
}

std::string describe_method(std::string_view name, std::string_view descriptor, std::string_view modifiers) {
  return fmt::format("'{}{} {}({})'", modifiers, source_type_name(return_descriptor(descriptor)), name,
                     describe_parameters(descriptor));
}

std::string describe_method(const Method& method) { return describe_method(method.external_name(), method.descriptor); }

std::string describe_missing_field(const Klass& named, const MemberRef& field) {
  constexpr int kFirstWordyRelease = 21;
  if (jdk_image().release() < kFirstWordyRelease) return std::string(field.name);
  return fmt::format("Class {} does not have member field '{} {}'", named.external_name(),
                     source_type_name(field.descriptor), field.name);
}

std::string describe_conflict(const std::vector<Method*>& default_methods) {
  std::string text = "Conflicting default methods:";
  for (const Method* method : default_methods) text += fmt::format(" {}.{}", method->holder->name, method->name);
  return text;
}

}  // namespace newvm
