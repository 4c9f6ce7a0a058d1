#include "tools/launcher/xx_flags.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <fstream>
#include <optional>
#include <variant>

#include "tools/messages/catalogue.h"
#include "tools/text/spelling.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"

namespace newvm::tools {
namespace {

struct FlagInfo {
  std::string_view name;
  std::variant<bool Flags::*, int64_t Flags::*, size_t Flags::*> member;
  int64_t least, greatest;

  [[nodiscard]] bool is_switch() const { return std::holds_alternative<bool Flags::*>(member); }
  // HotSpot counts this one flag in kilobytes.
  [[nodiscard]] int64_t unit() const { return name == "ThreadStackSize" ? kKB : 1; }
};

constexpr FlagInfo kFlagTable[] = {
#define NEWVM_FLAG_INFO(type, name, value, least, greatest, help) {#name, &Flags::name, least, greatest},
    NEWVM_FLAGS(NEWVM_FLAG_INFO)
#undef NEWVM_FLAG_INFO
};

// Decimal or 0x..., then perhaps k, m, g or t.
std::optional<int64_t> parse_quantity(std::string_view typed, int64_t unit) {
  const std::string text = lower_case(typed);
  const bool hex = text.starts_with("0x");
  int64_t number = 0;
  const auto [end, error] =
      std::from_chars(text.data() + (hex ? 2 : 0), text.data() + text.size(), number, hex ? 16 : 10);
  if (error != std::errc()) return std::nullopt;
  if (const std::string_view suffix = end; !suffix.empty()) {
    const size_t power = std::string_view("kmgt").find(suffix);
    if (suffix.size() > 1 || power == std::string_view::npos) return std::nullopt;
    unit <<= 10 * (power + 1);
  }
  if (__builtin_mul_overflow(number, unit, &number)) return std::nullopt;
  return number;
}

int64_t parse_setting(const FlagInfo& flag, std::string_view setting, std::string_view as_typed) {
  const auto refuse = [&](std::string_view code) {
    return UsageError(
        code,
        {{"option", printable(as_typed)}, {"flag", flag.name}, {"least", flag.least}, {"greatest", flag.greatest}});
  };
  const size_t equals = setting.find('=');
  const bool has_sign = !setting.starts_with(flag.name);
  if (flag.is_switch()) {
    if (!has_sign || equals != std::string_view::npos) throw refuse("launcher:flag-is-switch");
    return setting[0] == '+' ? 1 : 0;
  }
  if (has_sign || equals == std::string_view::npos) throw refuse("launcher:flag-is-number");
  const auto value = parse_quantity(setting.substr(equals + 1), as_typed.starts_with("-XX") ? flag.unit() : 1);
  if (!value) throw refuse("launcher:flag-bad-number");
  if (*value < flag.least) throw refuse("launcher:flag-too-small");
  if (*value > flag.greatest) throw refuse("launcher:flag-too-large");
  return *value;
}

int64_t value_of(const FlagInfo& flag) {
  return std::visit([](auto member) { return static_cast<int64_t>(flags.*member); }, flag.member);
}

// Each word of hotspot-flags.txt, with the section that it is in.
std::vector<std::pair<std::string, ForeignFlag>> foreign_flags() {
  std::vector<std::pair<std::string, ForeignFlag>> known;
  std::ifstream list(flags.share_dir + "/hotspot-flags.txt");
  ForeignFlag section = ForeignFlag::kNoted;
  for (std::string line; std::getline(list, line);) {
    if (line.starts_with('[')) section = line == "[quiet]" ? ForeignFlag::kQuiet : ForeignFlag::kNoted;
    if (line.empty() || line[0] == '#' || line[0] == '[') continue;
    for (const std::string& word : split(line, ' ')) known.emplace_back(word, section);
  }
  return known;
}

}  // namespace

std::string_view flag_name(std::string_view setting) {
  if (setting.starts_with('+') || setting.starts_with('-')) setting.remove_prefix(1);
  return setting.substr(0, setting.find('='));
}

bool set_flag(std::string_view setting, std::string_view as_typed) {
  for (const FlagInfo& flag : kFlagTable) {
    if (flag.name != flag_name(setting)) continue;
    const int64_t value = parse_setting(flag, setting, as_typed);
    std::visit([&]<typename T>(T Flags::*member) { flags.*member = static_cast<T>(value); }, flag.member);
    flags.given.emplace_back(flag.name);
    return true;
  }
  return false;
}

bool was_given(std::string_view flag) { return std::count(flags.given.begin(), flags.given.end(), flag) > 0; }

bool changes_nothing(std::string_view setting) {
  const auto* flag = std::ranges::find(kFlagTable, flag_name(setting), &FlagInfo::name);
  if (flag == std::end(kFlagTable)) {
    return look_up_foreign_flag(setting) == ForeignFlag::kQuiet;
  }
  if (flag->is_switch()) return setting == fmt::format("{}{}", value_of(*flag) != 0 ? '+' : '-', flag->name);
  return parse_quantity(setting.substr(setting.find('=') + 1), flag->unit()) == value_of(*flag);
}

ForeignFlag look_up_foreign_flag(std::string_view setting) {
  const std::string_view name = flag_name(setting);
  for (const auto& [word, section] : foreign_flags()) {
    if (word == name || (word.ends_with('*') && name.starts_with(word.substr(0, word.size() - 1)))) return section;
  }
  return ForeignFlag::kUnknown;
}

void refuse_flag(std::string_view setting) {
  const std::string_view name = flag_name(setting);
  std::vector<std::string_view> names;
  for (const FlagInfo& flag : kFlagTable) names.push_back(flag.name);
  // One that newvm does not model is suggested only if it is the likely meaning, and a family never is.
  const auto foreign = foreign_flags();
  if (!is_near(name, nearest(name, names))) {
    for (const auto& [word, section] : foreign) {
      if (!word.ends_with('*') && is_near(name, word)) names.push_back(word);
    }
  }
  throw UsageError("launcher:unknown-flag", {{"flag", printable(name)}, {"meant", nearest(name, names)}});
}

std::string describe_flags() {
  std::string text = "[Global flags]\n";
  for (const FlagInfo& flag : kFlagTable) {
    const int64_t number = value_of(flag);
    const std::string value = flag.is_switch() ? fmt::to_string(number != 0) : fmt::to_string(number / flag.unit());
    constexpr std::string_view kTypes[] = {"bool", "intx", "size_t"};
    text += fmt::format("{:>9} {:<34}{:>2} {:<11} {}\n", kTypes[flag.member.index()], flag.name,
                        was_given(flag.name) ? ":=" : "=", value, say(fmt::format("flag:{}", flag.name)));
  }
  return text;
}

}  // namespace newvm::tools
