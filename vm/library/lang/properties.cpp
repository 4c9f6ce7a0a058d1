// What the library learns of its surroundings: the system properties and the time zone.
#include <fmt/format.h>
#include <langinfo.h>
#include <pwd.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <clocale>
#include <filesystem>
#include <fstream>

#include "vm/base/flags.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/native.h"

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
    {"java.vm.specification.version", "17"},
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

bool is_given(std::string_view name) {
  return std::ranges::any_of(flags.properties, [&](const auto& property) { return property.first == name; });
}

void add_locale(Properties& properties) {
  const HostLocale display = host_locale(LC_MESSAGES, LC_MESSAGES_MASK);
  const HostLocale format = host_locale(LC_CTYPE, LC_CTYPE_MASK);
  const auto add = [&](const std::string& name, const std::string& shown, const std::string& formatted) {
    if (is_given(name)) return;
    if (!shown.empty()) properties.emplace_back(name, shown);
    if (formatted != shown && !formatted.empty()) properties.emplace_back(name + ".format", formatted);
  };
  add("user.language", display.language, format.language);
  add("user.country", display.country, format.country);
  properties.emplace_back("native.encoding", format.encoding);
  properties.emplace_back("file.encoding", format.encoding);
  if (isatty(STDOUT_FILENO) != 0) properties.emplace_back("sun.stdout.encoding", format.encoding);
  if (isatty(STDERR_FILENO) != 0) properties.emplace_back("sun.stderr.encoding", format.encoding);
}

Properties host_properties(Thread& thread) {
  std::error_code error;
  const std::string directory = std::filesystem::current_path(error);
  if (error) throw_new(thread, "java/lang/Error", "cannot find the working directory: " + error.message());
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
      {"os.version", system.release},
      {"sun.boot.library.path", flags.java_home + "/lib"},
      {"user.dir", directory},
      {"user.home", user != nullptr ? user->pw_dir : "?"},
      {"user.name", user != nullptr ? user->pw_name : "?"},
  };
  add_locale(properties);
  properties.insert(properties.end(), flags.properties.begin(), flags.properties.end());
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
  for (const auto& [name, text] : host_properties(thread)) add(name, text);
  return map.get();
}

// From TZ, else /etc/timezone, else the link /etc/localtime.
Object* system_time_zone(Thread& thread) {
  const char* variable = std::getenv("TZ");
  std::string zone = variable != nullptr ? variable : "";
  if (zone.empty()) {
    std::ifstream file("/etc/timezone");
    std::getline(file, zone);
  }
  std::error_code ignored;
  if (zone.empty()) zone = std::filesystem::weakly_canonical("/etc/localtime", ignored);
  for (const std::string_view prefix : {":", "zoneinfo/", "posix/"}) {
    const size_t at = zone.find(prefix);
    if (at == 0 || (at != std::string::npos && prefix != ":")) zone.erase(0, at + prefix.size());
  }
  return new_string(thread, zone);
}

// For a zone whose name the library does not know.
Object* system_gmt_offset(Thread& thread) {
  const time_t now = time(nullptr);
  tm local{};
  localtime_r(&now, &local);
  const long minutes = std::abs(local.tm_gmtoff) / 60;
  if (minutes == 0) return new_string(thread, "GMT");
  return new_string(thread,
                    fmt::format("GMT{}{:02}:{:02}", local.tm_gmtoff < 0 ? '-' : '+', minutes / 60, minutes % 60));
}

const NativeClass kPropertiesNatives = {"jdk/internal/util/SystemProps",
                                        native<initial_properties>("initProperties", "()Ljava/util/Map;")};

const NativeClass kTimeZoneNatives = {
    "java/util/TimeZone",
    native<system_time_zone>("getSystemTimeZoneID"),
    native<system_gmt_offset>("getSystemGMTOffsetID"),
};

}  // namespace
}  // namespace newvm
