#include "tools/launcher/vm_options.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <filesystem>

#include "tools/launcher/notices.h"
#include "tools/launcher/pasted_flags.h"
#include "tools/launcher/source_file.h"
#include "tools/launcher/xx_flags.h"
#include "tools/messages/catalogue.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"

namespace newvm::tools {
namespace {

using Spellings = std::initializer_list<std::string_view>;

// A spelling that ends in '*' stands for all that begin so.
bool is_one_of(std::string_view option, Spellings spellings) {
  return std::any_of(spellings.begin(), spellings.end(), [&](std::string_view spelling) {
    return spelling.ends_with('*') ? option.starts_with(spelling.substr(0, spelling.size() - 1)) : option == spelling;
  });
}

bool sets_class_path(std::string_view option) { return is_one_of(option, {"-cp", "-classpath", "--class-path"}); }

// The -X options that are short for -XX flags.
constexpr std::pair<std::string_view, std::string_view> kSizeOptions[] = {
    {"-Xms", "InitialHeapSize"}, {"-Xmx", "MaxHeapSize"},     {"-Xmn", "NewSize"},
    {"-Xmn", "MaxNewSize"},      {"-Xss", "ThreadStackSize"},
};

bool apply_size(const std::string& option) {
  bool found = false;
  for (const auto& [prefix, flag] : kSizeOptions) {
    if (option.starts_with(prefix)) found = set_flag(fmt::format("{}={}", flag, option.substr(prefix.size())), option);
  }
  return found;
}

void set_property(const std::string& name, const std::string& value) {
  std::erase_if(flags.properties, [&](const auto& property) { return property.first == name; });
  flags.properties.emplace_back(name, value);
}

void add_jars_in(const std::string& folder) {
  std::vector<std::string> jars;
  std::error_code error;
  for (const auto& file : std::filesystem::directory_iterator(folder.empty() ? "." : folder, error)) {
    if (lower_case(file.path().extension().string()) == ".jar")
      jars.push_back(folder + file.path().filename().string());
  }
  std::sort(jars.begin(), jars.end());
  flags.class_path.insert(flags.class_path.end(), jars.begin(), jars.end());
}

void add_to_class_path(const std::string& entries) {
  for (const std::string& entry : split(entries, ':')) {
    std::error_code error;
    if (entry.find_first_of(";\\") != std::string::npos && !std::filesystem::exists(entry, error)) {
      add_to_class_path(replace_all(replace_all(entry, ";", ":"), "\\", "/"));  // written for Windows
    } else if (entry == "*" || entry.ends_with("/*")) {
      add_jars_in(entry.substr(0, entry.size() - 1));
    } else {
      flags.class_path.push_back(entry.empty() ? "." : entry);
    }
  }
}

void warn_of_options(std::string_view code, const std::vector<std::string>& options) {
  const std::string list = printable(fmt::to_string(fmt::join(options, " ")));
  print_notice(say(code, {{"options", list}, {"version", hotspot.version}}));
}

// vm/library reads these from flags.vm_options.
bool concerns_assertions(std::string_view option) {
  return is_one_of(option.substr(0, option.find(':')), {"-ea", "-da", "-enableassertions", "-disableassertions"}) ||
         is_one_of(option, {"-esa", "-dsa", "-enablesystemassertions", "-disablesystemassertions"});
}

int source_release(const std::string& value) {
  int release = 0;
  const char* end =
      std::from_chars(value.data() + (value.starts_with("1.") ? 2 : 0), value.data() + value.size(), release).ptr;
  if (release > 0 && *end == '\0') return release;
  throw UsageError("launcher:takes-number", {{"option", "--source"}, {"value", printable(value)}});
}

}  // namespace

void add_module_option(std::string_view option, const std::string& value) {
  const std::string_view kind = option.substr(option.rfind('-') + 1);
  const std::string prefix = fmt::format("jdk.module.add{}.", kind == "modules" ? "mods" : kind);
  const auto is_earlier = [&](const auto& property) { return property.first.starts_with(prefix); };
  set_property(prefix + std::to_string(std::ranges::count_if(flags.properties, is_earlier)), value);
}

std::string VmOptions::subject_of(const std::string& option) {
  if (const std::string meant = meant_vm_option(option); meant.starts_with("-XX:"))
    return std::string(flag_name(std::string_view(meant).substr(4)));
  for (const auto& [prefix, flag] : kSizeOptions) {
    if (option.starts_with(prefix)) return std::string(flag);
  }
  if (is_one_of(option, {"-Xint", "-Xcomp", "-Xmixed"})) return "-Xmixed";
  if (is_one_of(option, {"-ea", "-da", "-enableassertions", "-disableassertions"})) return "-ea";
  if (is_one_of(option, {"-verbose:gc", "-verbosegc"})) return "PrintGC";
  return is_one_of(option, {"-D*", "--hotspot=*", "--access=*"}) ? option.substr(0, option.find('=')) : option;
}

bool VmOptions::is_in_force(const std::string& option) {
  if (option.starts_with("-XX:")) return changes_nothing(std::string_view(option).substr(4));
  return option == "-Xmixed" || option == "--access=direct" || option == fmt::format("--hotspot={}", hotspot.version);
}

bool VmOptions::takes_value(std::string_view option) {
  return sets_class_path(option) || is_one_of(option, {"--add-opens", "--add-exports", "--add-reads", "--add-modules",
                                                       "--module-path", "-p", "--upgrade-module-path", "--patch-module",
                                                       "--limit-modules", "--enable-native-access", "--source"});
}

std::vector<std::string_view> VmOptions::spellings() {
  return {"-cp",    "-classpath", "-jar",    "-ea",         "-Xint",          "-Xcomp",        "-Xms",
          "-Xmx",   "-Xmn",       "-Xss",    "-verbose:gc", "-verbose:class", "-Xlog:gc",      "-server",
          "--help", "--lang",     "-Xbatch", "-javaagent:", "--add-opens",    "--add-exports", "--enable-preview"};
}

bool VmOptions::apply(const std::string& option, const std::string& value) {
  if (sets_class_path(option)) {
    class_path_ = value;
    return true;
  }
  flags.vm_options.push_back(value.empty() ? option : fmt::format("{}={}", option, value));
  if (option.starts_with("-Djava.class.path=")) {
    class_path_ = option.substr(option.find('=') + 1);
  } else if (option.starts_with("-D") && option.size() > 2) {
    const size_t equals = std::min(option.find('='), option.size());
    set_property(option.substr(2, equals - 2), option.substr(std::min(equals + 1, option.size())));
  } else if (is_one_of(option, {"--add-opens", "--add-exports", "--add-reads", "--add-modules"})) {
    if (option != "--add-modules" && value.find('=') == std::string::npos) {
      throw UsageError("launcher:module-option-form", {{"option", option}, {"value", printable(value)}});
    }
    if (option != "--add-opens") source_options.javac.push_back(option + "=" + value);
    add_module_option(option, value);
  } else if (option.starts_with("-XX:")) {
    apply_xx(option);
  } else if (option.starts_with("-Xlog")) {
    flags.log_options.push_back(option);
  } else if (option.starts_with("-javaagent:")) {
    flags.java_agents.push_back(option.substr(option.find(':') + 1));
  } else if (option == "-Xbatch") {
    set_flag("-BackgroundCompilation", option);
  } else if (is_one_of(option, {"-Xint", "-Xcomp", "-Xmixed"})) {
    flags.tiers = option == "-Xint"    ? Tiers::kInterpreterOnly
                  : option == "-Xcomp" ? Tiers::kCompileAtFirstCall
                                       : Tiers::kMixed;
  } else if (is_one_of(option, {"-verbose:gc", "-verbosegc"})) {
    flags.PrintGC = true;
  } else if (is_one_of(option, {"-verbose", "-verbose:class"})) {
    flags.verbose_class = true;
  } else {
    return concerns_assertions(option) || apply_size(option) || apply_own(option, value) || ignore(option);
  }
  return true;
}

bool VmOptions::apply_own(const std::string& option, const std::string& value) {
  if (option == "--hotspot") {
    hotspot = *std::ranges::find(kProfiles, std::stoi(value), &HotSpotProfile::version);
    has_profile_ = true;
  } else if (option == "--access") {
    flags.handles = value == "handles";
  } else if (option == "--java-home") {
    flags.java_home = value;
  } else if (option == "--jol") {
    set_property("newvm.jol", value);
  } else if (option.starts_with("--sun-misc-unsafe-memory-access=")) {
    set_property("sun.misc.unsafe.memory.access", option.substr(option.find('=') + 1));
  } else if (option == "--stress") {
    (value == "gc" ? flags.stress_gc : flags.stress_deopt) = true;
  } else if (option == "--encoding") {
    source_options.encoding = value;
  } else if (option == "--source") {
    source_options.release = source_release(value);
  } else if (option == "--enable-preview") {
    source_options.javac.push_back(option);
  } else {
    return false;
  }
  return true;
}

void VmOptions::apply_xx(const std::string& option) {
  if (option == "-XX:+TraceClassLoading" || option == "-XX:-TraceClassLoading") {
    flags.verbose_class = option[4] == '+';
  } else if (option.starts_with("-XX:HeapDumpPath=")) {
    flags.heap_dump_path = option.substr(option.find('=') + 1);
  } else if (!set_flag(option.substr(4), option)) {
    unknown_flags_.push_back(option);
  }
}

bool VmOptions::ignore(const std::string& option) {
  // These ask for what newvm does anyway, or concern what no program can see: it has no JNI, and unloads no class.
  const bool harmless = is_one_of(
      option, {"-server", "-client", "-d64", "-Xshare:*", "-Xnoclassgc", "-Xverify:all", "-Xverify:remote", "-Xdebug",
               "-Xnoagent", "-Xfuture", "-Xcheck:jni", "--enable-native-access", "--finalization=enabled"});
  if (harmless) return true;
  const bool known =
      takes_value(option) ||
      is_one_of(option, {"-agentlib:*", "-agentpath:*", "-Xrun*", "-Xbootclasspath*", "-noverify", "-Xverify:none",
                         "-verbose:*", "-XshowSettings*", "-Xincgc", "-Xprof", "-Xoss*", "-d32", "-Xrs", "-Xdiag",
                         "-splash:*", "--illegal-access=*", "--illegal-native-access=*", "--finalization=disabled",
                         "--show-module-resolution"});
  if (known) ignored_.push_back(option);
  return known;
}

// The flags' defaults are HotSpot 8's, and not every version has every flag.
void VmOptions::settle_profile() {
  if (flags.UseCompactObjectHeaders && !has_profile_) {
    hotspot = *std::ranges::find(kProfiles, true, &HotSpotProfile::has_compact_headers);
  }
  std::vector<std::string> absent;
  for (const std::string& flag : flags.given) {
    const bool of_bias = flag.find("BiasedLocking") != std::string::npos;
    const bool of_order = flag == "FieldsAllocationStyle" || flag == "CompactFields";
    if ((of_bias && !hotspot.has_biased_locking) ||
        (of_order && hotspot.field_order != FieldOrder::kBySizeAfterSuper)) {
      absent.push_back(flag);
    }
  }
  if (flags.UseCompactObjectHeaders && !hotspot.has_compact_headers) absent.emplace_back("UseCompactObjectHeaders");
  if (!absent.empty()) warn_of_options("launcher:not-in-profile", absent);
  flags.UseCompactObjectHeaders &= hotspot.has_compact_headers;
  if (!was_given("UseBiasedLocking")) flags.UseBiasedLocking = hotspot.biased_by_default;
  flags.UseBiasedLocking &= hotspot.has_biased_locking;
  if (!was_given("BiasedLockingStartupDelay")) flags.BiasedLockingStartupDelay = hotspot.biased_startup_delay;
}

void VmOptions::settle_flags() {
  // HotSpot hands these two to the library likewise.
  for (const auto& [flag, property, value] :
       {std::tuple{"AutoBoxCacheMax", "java.lang.Integer.IntegerCache.high", flags.AutoBoxCacheMax},
        std::tuple{"MaxDirectMemorySize", "sun.nio.MaxDirectMemorySize",
                   static_cast<int64_t>(flags.MaxDirectMemorySize)}}) {
    if (was_given(flag)) set_property(property, std::to_string(value));
  }
  if (flags.ThreadStackSize == 0) flags.ThreadStackSize = Flags().ThreadStackSize;
}

void VmOptions::finish() {
  const bool is_lenient = std::ranges::count(unknown_flags_, "-XX:+IgnoreUnrecognizedVMOptions") != 0;
  for (const std::string& option : unknown_flags_) {
    const std::string_view setting = std::string_view(option).substr(4);
    const ForeignFlag kind = look_up_foreign_flag(setting);
    if (kind == ForeignFlag::kUnknown && !is_lenient) refuse_flag(setting);
    if (kind == ForeignFlag::kNoted) ignored_.push_back(option);
  }
  settle_profile();
  settle_flags();
  if (const char* variable = std::getenv("CLASSPATH"); !class_path_ && variable != nullptr) class_path_ = variable;
  add_to_class_path(class_path_.value_or("."));
  if (!ignored_.empty()) {
    warn_of_options("launcher:not-modelled", ignored_);
  }
}

}  // namespace newvm::tools
