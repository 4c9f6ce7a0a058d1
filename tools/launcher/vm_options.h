// The VM options, spelled as `java` spells them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/launcher/command_line.h"

namespace newvm::tools {

// newvm's own, which take their values as a command's options do.
inline constexpr Option kOwnVmOptions[] = {
    {"--hotspot", "8|17|25", "launcher:help-hotspot"}, {"--access", "direct|handles", "launcher:help-access"},
    {"--java-home", "DIR", "launcher:help-java-home"}, {"--jol", "0.9|0.17", "launcher:help-jol"},
    {"--stress", "gc|deopt", "launcher:help-stress"},  {"--stats", "FILE", "launcher:help-stats"},
    {"--encoding", "NAME", "launcher:help-encoding"},  {"--comment-flags", "", "launcher:help-comment-flags"},
};

// --add-opens and its like, which the library reads from properties as it starts the module system.
void add_module_option(std::string_view option, const std::string& value);

// Applies options to `flags`, one by one. All of it throws UsageError.
class VmOptions {
 public:
  // Whether the next argument belongs to this option, as after -cp.
  static bool takes_value(std::string_view option);
  // Spellings to suggest for a mistyped one.
  static std::vector<std::string_view> spellings();
  // What an option sets: the same text for two of which the later would override the earlier.
  static std::string subject_of(const std::string& option);
  // After finish(): whether giving the option would have changed nothing.
  static bool is_in_force(const std::string& option);

  // False if neither newvm nor HotSpot has such an option.
  bool apply(const std::string& option, const std::string& value);
  // Fills in the profile's defaults and the class path, and says which options have been ignored.
  void finish();

  [[nodiscard]] bool has_class_path() const { return class_path_.has_value(); }

 private:
  bool apply_own(const std::string& option, const std::string& value);
  void apply_xx(const std::string& option);
  bool ignore(const std::string& option);
  void settle_profile();
  void settle_flags();

  bool has_profile_ = false;
  std::optional<std::string> class_path_;
  std::vector<std::string> unknown_flags_;
  std::vector<std::string> ignored_;
};

}  // namespace newvm::tools
