// -ea, -da, -esa and -dsa: which classes run their `assert` statements.
#include <vector>

#include "vm/classes/class_loaders.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/native.h"

namespace newvm {
namespace {

constinit LibraryField assertion_map{"java/lang/ClassLoader", "classAssertionStatus"};

struct AssertionSwitches {
  using List = std::vector<std::pair<std::string, bool>>;  // by dotted name; a later entry overrides an earlier one

  AssertionSwitches() {
    for (const std::string_view option : flags.vm_options) {
      const std::string_view name = option.substr(0, option.find(':'));
      const std::string_view scope = option.substr(std::min(name.size() + 1, option.size()));
      const bool enable = name.starts_with("-e");
      if (name == "-esa" || name == "-dsa" || name == "-enablesystemassertions" || name == "-disablesystemassertions") {
        in_system = enable;
      } else if (name == "-ea" || name == "-da" || name == "-enableassertions" || name == "-disableassertions") {
        add(scope, enable);
      }
    }
  }

  void add(std::string_view scope, bool enable) {
    std::string name(scope);
    std::ranges::replace(name, '/', '.');
    if (name.empty()) {
      by_default = enable;
    } else if (name.ends_with("...")) {
      packages.emplace_back(name.substr(0, name.size() - 3), enable);
    } else {
      classes.emplace_back(name, enable);
    }
  }

  static std::optional<bool> find(const List& list, std::string_view name) {
    const auto found = std::find_if(list.rbegin(), list.rend(), [&](const auto& entry) { return entry.first == name; });
    return found == list.rend() ? std::nullopt : std::optional(found->second);
  }

  // The class's own switch, else that of the nearest package. "..." alone is the unnamed package, which has no others.
  [[nodiscard]] bool cover(const Klass& klass) const {
    std::string name = klass.external_name();
    std::optional<bool> chosen = find(classes, name);
    if (!chosen && name.find('.') == std::string::npos) chosen = find(packages, "");
    for (size_t dot = name.rfind('.'); !chosen && dot != std::string::npos; dot = name.rfind('.')) {
      chosen = find(packages, name.erase(dot));
    }
    return chosen.value_or(klass.is_user ? by_default : in_system);
  }

  bool by_default = false;
  bool in_system = false;
  List classes, packages;
};

const AssertionSwitches& assertion_switches() {
  static const auto* switches = new AssertionSwitches;  // daemon threads may ask while the process ends
  return *switches;
}

// Asked by every class with an `assert`, so it must not need a loader object.
bool desired_assertion_status(Thread& thread, Klass* klass) {
  const Local loader(thread, java_loader_of(klass->loader));
  if (loader.is_null() || assertion_map.get(loader.get()) == nullptr) return assertion_switches().cover(*klass);
  const Local name(thread, new_string(thread, klass->external_name()));
  return upcall(thread, "java/lang/ClassLoader", "desiredAssertionStatus", "(Ljava/lang/String;)Z", loader, name).i !=
         0;
}

// A loader takes a copy of the switches when the program first sets one of its own.
Object* assertion_directives(Thread& thread) {
  const Local directives(thread, construct(thread, "java/lang/AssertionStatusDirectives", "()V"));
  const auto offset = [&](std::string_view field) { return library_field(*directives->klass(), field).offset; };
  const auto copy = [&](const AssertionSwitches::List& list, std::string_view names_field, std::string_view on_field) {
    Object* names = new_array_of(thread, well_known.string, list.size(),
                                 [&](size_t index) { return new_string(thread, list[index].first); });
    store_reference(directives.get(), offset(names_field), names);
    Object* on = new_array(thread, primitive_array_klass(BasicType::kBoolean), static_cast<int32_t>(list.size()));
    std::ranges::transform(list, on->elements<bool>(), [](const auto& entry) { return entry.second; });
    store_reference(directives.get(), offset(on_field), on);
  };
  copy(assertion_switches().classes, "classes", "classEnabled");
  copy(assertion_switches().packages, "packages", "packageEnabled");
  directives->field<bool>(offset("deflt")) = assertion_switches().by_default;
  return directives.get();
}

const NativeClass kClassAssertionNatives = {"java/lang/Class",
                                            native<desired_assertion_status>("desiredAssertionStatus", "()Z")};
const NativeClass kLoaderAssertionNatives = {"java/lang/ClassLoader",
                                             native<assertion_directives>("retrieveDirectives")};

}  // namespace
}  // namespace newvm
