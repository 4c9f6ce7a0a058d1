#include "tools/launcher/entry_method.h"

#include <fmt/format.h>

#include <algorithm>

#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"
#include "vm/classes/resolution.h"
#include "vm/classfile/jdk_image.h"

namespace newvm::tools {
namespace {

constexpr std::string_view kMainDescriptor = "([Ljava/lang/String;)V";
constexpr int kJava25 = 25;
constexpr int kClassFileOfJava25 = 69;

// An instance method needs an instance. A test's class may keep its constructor private, that of a `main` may not.
void require_receiver(const Klass& klass, const Method& method) {
  if (method.is_static()) return;
  const Method* constructor = klass.find_method("<init>", "()V");
  const bool is_hidden = constructor == nullptr || (constructor->is(kAccPrivate) && method.name == "main");
  if (!klass.is(kAccAbstract) && !is_hidden) return;
  throw UsageError(klass.is(kAccAbstract) ? "launcher:abstract-class" : "launcher:no-constructor",
                   {{"class", printable(klass.external_name())}, {"method", printable(method.name)}});
}

// The user's own methods that could start a program.
std::vector<Method*> startable_methods(const Klass& main_class) {
  std::vector<Method*> methods;
  for (const Klass* klass = &main_class; klass != nullptr && klass->is_user; klass = klass->super) {
    for (Method& method : klass->methods) {
      const bool has_arguments = !method.descriptor.starts_with("()") && method.descriptor != kMainDescriptor;
      if (!has_arguments && !method.name.starts_with('<') && !method.is(kAccSynthetic) && !method.is(kAccAbstract))
        methods.push_back(&method);
    }
  }
  return methods;
}

std::string names_of(const std::vector<Method*>& methods) {
  std::vector<std::string> names;
  names.reserve(methods.size());
  for (const Method* method : methods) names.push_back(printable(method->name));
  return fmt::to_string(fmt::join(names, ", "));
}

bool uses_junit_fixtures(const Klass& klass) {
  const ConstantPool& pool = klass.file->pool;
  for (int index = 1; index < pool.size(); ++index) {
    const std::string_view text = pool.tag(index) == ConstantTag::kUtf8 ? pool.utf8(index) : "";
    if (text.starts_with("Lorg/junit/") && (text.find("/Before") != text.npos || text.find("/After") != text.npos))
      return true;
  }
  return false;
}

Method& find_named(const Klass& main_class, const std::string& name) {
  const std::vector<Method*> methods = startable_methods(main_class);
  const auto found = std::ranges::find(methods, name, [](const Method* method) { return to_utf8(method->name); });
  const Fact shown("class", printable(main_class.external_name()));
  if (found == methods.end()) {
    throw UsageError(methods.empty() ? "launcher:no-method" : "launcher:no-method-but",
                     {shown, {"method", printable(name)}, {"methods", names_of(methods)}});
  }
  require_receiver(main_class, **found);
  if (uses_junit_fixtures(main_class)) warn("launcher:no-fixtures");
  return **found;
}

// Java 25's wider rule: any that is not private, with the parameter if there is a choice.
Method* find_any_main(const Klass& main_class) {
  for (const std::string_view descriptor : {kMainDescriptor, std::string_view("()V")}) {
    Method* method = look_up_method(main_class, "main", descriptor);
    if (method != nullptr && !method->is(kAccPrivate)) return method;
  }
  return nullptr;
}

Method& find_main(const Klass& main_class, const Program& program) {
  Method* main = find_any_main(main_class);
  const bool is_visible = main != nullptr && main->descriptor == kMainDescriptor && main->is(kAccPublic);
  if (is_visible && main->is_static()) return *main;
  const bool is_recent = main_class.file != nullptr && main_class.file->major_version >= kClassFileOfJava25;
  if (main != nullptr && (!program.source.empty() || is_recent || inspect_jdk(flags.java_home).release >= kJava25)) {
    require_receiver(main_class, *main);
    return *main;
  }
  const std::vector<Method*> others = startable_methods(main_class);
  const Fact name("class", printable(main_class.external_name()));
  Message advice;
  if (std::ranges::count(main_class.methods, "main", &Method::name) != 0) {
    advice = Message("launcher:advice-main-misdeclared");
  } else if (!others.empty() && program.source == "-") {
    advice = Message("launcher:advice-save-input", {{"method", printable(others[0]->name)}});
  } else if (!others.empty()) {
    // A source's class may be in a package, or be named otherwise, so it is found by its file.
    const std::string owner =
        program.source.empty() ? main_class.external_name() : program.source.substr(0, program.source.rfind(".java"));
    advice = Message("launcher:advice-method", {{"class", printable(owner)}, {"method", printable(others[0]->name)}});
  }
  throw UsageError(is_visible ? "launcher:main-not-static" : "launcher:main-not-found", {name, {"advice", advice}});
}

}  // namespace

Method& find_entry_method(const Klass& main_class, const Program& program) {
  return program.method.empty() ? find_main(main_class, program) : find_named(main_class, program.method);
}

}  // namespace newvm::tools
