// The system properties: what the library learns of its surroundings.
#include "vm/library/lang/properties.h"

#include <fmt/format.h>
#include <langinfo.h>
#include <pwd.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <clocale>
#include <filesystem>

#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/native.h"
#include "vm/library/release.h"

namespace newvm {
namespace {

// A later entry overrides an earlier one.
using Properties = std::vector<std::pair<std::string, std::string>>;

constexpr std::pair<std::string_view, std::string_view> kFixed[] = {
    {"file.separator", "/"},
    {"java.io.tmpdir", "/tmp"},
    {"java.library.path", ""},
    {"java.vm.name", "newvm"},
    {"java.vm.specification.name", "Java Virtual Machine Specification"},
    {"java.vm.specification.vendor", "Oracle Corporation"},
    {"java.vm.vendor", "newvm"},
    {"java.vm.version", NEWVM_VM_VERSION},
    {"jdk.debug", "release"},
    {"line.separator", "\n"},
    {"os.arch", "amd64"},
    {"os.name", "Linux"},
    {"path.separator", ":"},
    {"sun.arch.data.model", "64"},
    {"sun.cpu.endian", "little"},
    {"sun.io.unicode.encoding", "UnicodeLittle"},
    {"sun.jnu.encoding", "UTF-8"},  // of paths and arguments, whatever the locale
};

// HotSpot or its library would act on these as it starts, and newvm does not. Each is the beginning of a name.
constexpr std::string_view kNotActedOn[] = {
    "com.sun.management.",  // starts an agent on the network
    "java.compiler",        // NONE was once the way to say -Xint
    "java.endorsed.dirs",   // HotSpot has refused these two since Java 9
    "java.ext.dirs",
    "java.lang.invoke.stringConcat",  // the VM links concatenations and lambdas itself
    "jdk.internal.lambda.",
    "jdk.invoke.LambdaMetafactory.",
    "jdk.virtualThreadScheduler.",  // there is no scheduler
    "sun.java.launcher.diag",
};

// These do not even become properties. The library would act on the first three, against the VM, which loads the boot
// classes and makes reflective calls by itself. The rest describe the VM, and no option changes them in HotSpot either.
constexpr std::string_view kWithheld[] = {
    "jdk.boot.class.path.append",
    "sun.reflect.inflationThreshold",
    "sun.reflect.noInflation",
    "java.vm.specification.name",
    "java.vm.specification.vendor",
    "java.vm.specification.version",
    "java.vm.name",
    "java.vm.vendor",
    "java.vm.version",
    "jdk.debug",
    "native.encoding",
};

void add_given(Properties& properties) {
  for (const auto& [name, value] : flags.properties) {
    if (name == "sun.jnu.encoding") {
      if (value != "UTF-8" && value != "utf-8" && value != "UTF8") warn("library:path-encoding");
      continue;
    }
    const bool withheld = std::ranges::count(kWithheld, name) != 0;
    const bool idle =
        std::ranges::any_of(kNotActedOn, [&given = name](auto start) { return given.starts_with(start); });
    if (withheld || idle) warn("library:property-ignored", {{"name", name}});
    if (!withheld) properties.emplace_back(name, value);
  }
}

struct HostLocale {
  std::string language = "en";
  std::string country = "US";
  std::string encoding = "UTF-8";
};

// A locale that is not installed counts as "C". That one means ASCII to HotSpot 17, which then prints each Chinese
// character as a question mark; here it means UTF-8.
HostLocale host_locale(int category, int mask) {
  HostLocale host;
  const locale_t locale = newlocale(mask, "", nullptr);
  if (locale == nullptr) return host;
  const std::string_view name = nl_langinfo_l(_NL_LOCALE_NAME(category), locale);  // such as "zh_CN.GBK"
  if (name != "C" && name != "POSIX") {
    const std::string_view place = name.substr(0, name.find_first_of(".@"));
    const size_t underscore = place.find('_');
    if (place != "C") host.language = place.substr(0, underscore);
    host.country = underscore == std::string_view::npos ? "" : place.substr(underscore + 1);
    host.encoding = nl_langinfo_l(CODESET, locale);
  }
  freelocale(locale);
  return host;
}

void add_locale(Properties& properties) {
  const HostLocale display = host_locale(LC_MESSAGES, LC_MESSAGES_MASK);
  const HostLocale format = host_locale(LC_CTYPE, LC_CTYPE_MASK);
  const auto add = [&](const std::string& name, const std::string& shown, const std::string& formatted) {
    if (given_property(name)) return;
    if (!shown.empty()) properties.emplace_back(name, shown);
    if (formatted != shown && !formatted.empty()) properties.emplace_back(name + ".format", formatted);
  };
  add("user.language", display.language, format.language);
  add("user.country", display.country, format.country);
}

void add_encodings(Properties& properties) {
  const std::string native = host_locale(LC_CTYPE, LC_CTYPE_MASK).encoding;
  const auto unless_given = [&](const std::string& name, std::string_view value) {
    if (!given_property(name)) properties.emplace_back(name, value);
  };
  properties.emplace_back("native.encoding", native);
  if (!library_release().defaults_to_utf8) {
    unless_given("file.encoding", native);
    if (isatty(STDOUT_FILENO) != 0) unless_given("sun.stdout.encoding", native);
    if (isatty(STDERR_FILENO) != 0) unless_given("sun.stderr.encoding", native);
    return;
  }
  unless_given("file.encoding", "UTF-8");
  if (given_property("file.encoding") == "COMPAT") properties.emplace_back("file.encoding", native);
  unless_given("stdin.encoding", native);
  unless_given("stdout.encoding", given_property("sun.stdout.encoding").value_or(native));
  unless_given("stderr.encoding", given_property("sun.stderr.encoding").value_or(native));
}

Properties host_properties() {
  std::error_code error;
  const std::string directory = std::filesystem::current_path(error);
  if (error) throw UsageError("library:no-working-directory", {{"cause", error.message()}});
  const passwd* user = getpwuid(getuid());
  utsname system{};
  uname(&system);
  const char* mode = flags.tiers == Tiers::kMixed             ? "mixed mode"
                     : flags.tiers == Tiers::kInterpreterOnly ? "interpreted mode"
                                                              : "compiled mode";
  Properties properties = {
      {"java.class.path", fmt::format("{}", fmt::join(flags.class_path, ":"))},
      {"java.home", flags.java_home},
      {"java.vm.info", mode},
      {"java.vm.specification.version", std::to_string(jdk_release())},
      {"os.version", system.release},
      {"sun.boot.library.path", flags.java_home + "/lib"},
      {"user.dir", directory},
      {"user.home", user != nullptr ? user->pw_dir : "?"},
      {"user.name", user != nullptr ? user->pw_name : "?"},
  };
  add_locale(properties);
  add_given(properties);
  add_encodings(properties);
  return properties;
}

// Stands in for Java code that merges two arrays, laid out differently from one update of the JDK to the next.
Object* initial_properties(Thread& thread) {
  constexpr int32_t kCapacity = 128;
  const Local map(thread, construct(thread, "java/util/HashMap", "(I)V", kCapacity));
  Method& put =
      boot_method(thread, "java/util/HashMap", "put", "(Ljava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;");
  const auto add = [&](std::string_view name, std::string_view text) {
    const Local key(thread, new_string(thread, name));
    const Local value(thread, new_string(thread, text));
    upcall(thread, put, map, key, value);
  };
  for (const auto& [name, text] : kFixed) add(name, text);
  for (const auto& [name, text] : host_properties()) add(name, text);
  if (const auto folder = given_property("java.io.tmpdir"); folder && library_release().checks_temporary_folder) {
    const Klass* holder = boot_class(thread, "jdk/internal/util/SystemProps");
    set_static_reference(holder, "customTmpdir", new_string(thread, *folder));
  }
  return map.get();
}

const NativeClass kPropertiesNatives = {"jdk/internal/util/SystemProps",
                                        native<initial_properties>("initProperties", "()Ljava/util/Map;")};

}  // namespace

std::optional<std::string_view> given_property(std::string_view name) {
  std::optional<std::string_view> value;
  for (const auto& [given, text] : flags.properties) {
    if (given == name) value = text;
  }
  return value;
}

}  // namespace newvm
