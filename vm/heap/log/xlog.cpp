#include "vm/heap/log/xlog.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <charconv>
#include <chrono>
#include <deque>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "vm/base/errors.h"
#include "vm/base/text.h"
#include "vm/heap/log/log_file.h"

namespace newvm::xlog {
namespace {

using Words = std::vector<std::string>;

constexpr std::array<std::string_view, 14> kTagSets = {
    "gc",     "gc,init", "gc,start",     "gc,heap", "gc,metaspace",    "gc,cpu",    "gc,promotion",
    "gc,age", "gc,tlab", "gc,heap,exit", "gc,exit", "gc,phases,start", "gc,phases", "class,load"};
constexpr std::array<std::string_view, 6> kLevels = {"trace", "debug", "info", "warning", "error", "off"};

// In the order in which a line shows them.
enum Decorator : uint8_t {
  kTime,
  kUtcTime,
  kUptime,
  kTimeMillis,
  kUptimeMillis,
  kTimeNanos,
  kUptimeNanos,
  kHostname,
  kPid,
  kTid,
  kLevel,
  kTags,
  kDecorators
};
constexpr std::array<std::string_view, kDecorators> kDecoratorNames = {
    "time",        "utctime",  "uptime", "timemillis", "uptimemillis", "timenanos",
    "uptimenanos", "hostname", "pid",    "tid",        "level",        "tags"};
constexpr std::array<std::string_view, kDecorators> kDecoratorLetters = {"t",  "utc", "u", "tm", "um", "tn",
                                                                         "un", "hn",  "p", "ti", "l",  "tg"};

struct Output {
  std::string name;
  std::optional<LogFile> file;
  std::array<LogLevel, kTagSets.size()> levels;
  std::bitset<kDecorators> decorators = 1 << kUptime | 1 << kLevel | 1 << kTags;
  std::array<size_t, kDecorators> widths{};  // each is padded to the longest so far
};

struct Outputs {
  std::mutex mutex;
  std::deque<Output> all;
};
// Null in a run without -Xlog. Never destroyed at exit: other threads may still be logging.
Outputs* outputs = nullptr;

template <size_t kSize>
size_t place_in(const std::array<std::string_view, kSize>& names, std::string_view name) {
  return std::ranges::find(names, name) - names.begin();
}

// A separator between double quotes is text.
Words split_at(std::string_view text, char separator) {
  Words parts(1);
  bool quoted = false;
  for (const char letter : text) {
    if (letter == '"') {
      quoted = !quoted;
    } else if (letter == separator && !quoted) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

std::string known_selections() {
  std::string names = fmt::format("{}", fmt::join(kTagSets, " "));
  std::ranges::replace(names, ',', '+');
  return names;
}

// TAG[+TAG...][*][=LEVEL], or all[=LEVEL]. Gives the level to the tag sets that match, and says whether any does.
bool select(const std::string& option, const std::string& selection, std::vector<std::optional<LogLevel>>& levels) {
  const size_t equals = selection.find('=');
  const std::string level_name = equals == std::string::npos ? "info" : selection.substr(equals + 1);
  const size_t level = place_in(kLevels, level_name);
  if (level == kLevels.size()) throw UsageError("heap:log-bad-level", {{"level", level_name}, {"option", option}});
  std::string tags = selection.substr(0, equals);
  const bool is_open = tags == "all" || tags.ends_with('*');
  if (tags.ends_with('*')) tags.pop_back();
  const Words wanted = tags == "all" ? Words() : split_at(tags, '+');
  bool any = false;
  for (size_t set = 0; set < kTagSets.size(); ++set) {
    const Words own = split_at(kTagSets[set], ',');
    const auto is_own = [&](const std::string& tag) { return std::ranges::find(own, tag) != own.end(); };
    if (!std::ranges::all_of(wanted, is_own) || (!is_open && own.size() != wanted.size())) continue;
    levels[set] = static_cast<LogLevel>(level);
    any = true;
  }
  return any || static_cast<LogLevel>(level) >= LogLevel::kWarning;
}

std::bitset<kDecorators> decorators_in(const std::string& option, const std::string& names) {
  std::bitset<kDecorators> chosen;
  for (const std::string& name : names == "none" ? Words() : split_at(names, ',')) {
    const size_t decorator = std::min(place_in(kDecoratorNames, name), place_in(kDecoratorLetters, name));
    if (decorator == kDecorators) throw UsageError("heap:log-bad-decorator", {{"name", name}, {"option", option}});
    chosen.set(decorator);
  }
  return chosen;
}

LogFile::Rotation rotation_in(const std::string& option, const std::string& settings) {
  constexpr size_t kMostFiles = 1000;
  LogFile::Rotation rotation;
  for (const std::string& setting : settings.empty() ? Words() : split_at(settings, ',')) {
    const std::string_view value = std::string_view(setting).substr(setting.find('=') + 1);
    uint32_t number = 0;
    const auto [rest, error] = std::from_chars(value.begin(), value.end(), number);
    const size_t scale = place_in<4>({"", "k", "m", "g"}, std::string_view(rest, value.end()));
    if (error == std::errc() && setting.starts_with("filecount=") && scale == 0 && number <= kMostFiles) {
      rotation.count = number;
    } else if (error == std::errc() && setting.starts_with("filesize=") && scale < 4) {
      rotation.size = size_t{number} << 10 * scale;
    } else if (!setting.starts_with("foldmultilines=")) {  // no message here has two lines
      throw UsageError("heap:log-bad-setting", {{"setting", setting}, {"option", option}});
    }
  }
  return rotation;
}

Output& output_named(std::string name, LogFile::Rotation rotation) {
  const bool is_file = !name.empty() && name != "stdout" && name != "stderr" && name != "#0" && name != "#1";
  if (!is_file) name = name == "stderr" || name == "#1" ? "stderr" : "stdout";
  if (is_file && !name.starts_with("file=")) name.insert(0, "file=");
  if (outputs == nullptr) outputs = new Outputs;
  const auto known = std::ranges::find(outputs->all, name, &Output::name);
  if (known != outputs->all.end()) return *known;
  Output& output = outputs->all.emplace_back();
  output.name = name;
  output.levels.fill(LogLevel::kOff);
  is_file ? output.file.emplace(name.substr(name.find('=') + 1), rotation)
          : output.file.emplace(name == "stdout" ? stdout : stderr);
  return output;
}

template <typename Unit, typename Clock>
int64_t since_epoch() {
  return std::chrono::duration_cast<Unit>(Clock::now().time_since_epoch()).count();
}

std::string decoration(Decorator decorator, double uptime, LogLevel level, std::string_view tags) {
  const auto millis = since_epoch<std::chrono::milliseconds, std::chrono::system_clock>;
  std::array<char, 256> host{};
  switch (decorator) {
    case kTime:
    case kUtcTime:
      return time_as(fmt::format("%Y-%m-%dT%H:%M:%S.{:03}%z", millis() % 1000).c_str(), decorator == kUtcTime);
    case kUptime: return fmt::format("{:.3f}s", uptime);
    case kTimeMillis: return fmt::format("{}ms", millis());
    case kUptimeMillis: return fmt::format("{:.0f}ms", uptime * 1e3);
    case kTimeNanos: return fmt::format("{}ns", since_epoch<std::chrono::nanoseconds, std::chrono::steady_clock>());
    case kUptimeNanos: return fmt::format("{:.0f}ns", uptime * 1e9);
    case kHostname: gethostname(host.data(), host.size() - 1); return host.data();
    case kPid: return std::to_string(getpid());
    case kTid: return std::to_string(gettid());
    case kLevel: return std::string(kLevels[static_cast<size_t>(level)]);
    default: return std::string(tags);
  }
}

}  // namespace

void reset() { delete std::exchange(outputs, nullptr); }

void configure(const std::string& option) {
  Words parts = split_at(option, ':');
  if (parts[0] != "-Xlog" || parts.size() > 5) throw UsageError("heap:log-bad-option", {{"option", option}});
  parts.resize(5);
  if (parts[1] == "disable") return reset();
  if (parts[1] == "async") return;  // the same lines, only written sooner
  if (parts[1] == "help") throw UsageError("heap:log-help", {{"tags", known_selections()}});

  // All is checked before a file is touched.
  std::vector<std::optional<LogLevel>> levels(kTagSets.size());
  for (const std::string& selection : split_at(parts[1].empty() ? "all" : lower_case(parts[1]), ',')) {
    if (!select(option, selection, levels)) {
      warn("heap:log-not-modelled", {{"selection", selection}, {"tags", known_selections()}});
    }
  }
  const auto decorators = decorators_in(option, parts[3].empty() ? "none" : lower_case(parts[3]));
  Output& output = output_named(parts[2], rotation_in(option, lower_case(parts[4])));
  if (!parts[3].empty()) output.decorators = decorators;
  for (size_t set = 0; set < levels.size(); ++set) output.levels[set] = levels[set].value_or(output.levels[set]);
}

bool is_used() { return outputs != nullptr; }

bool is_on(LogLevel level, std::string_view tags) {
  const auto takes_it = [&](const Output& output) { return level >= output.levels.at(place_in(kTagSets, tags)); };
  return is_used() && std::ranges::any_of(outputs->all, takes_it);
}

void print(double uptime, LogLevel level, std::string_view tags, std::string_view text) {
  if (!is_used()) return;
  const std::lock_guard lock(outputs->mutex);
  for (Output& output : outputs->all) {
    if (level < output.levels.at(place_in(kTagSets, tags))) continue;
    std::string line;
    for (size_t decorator = 0; decorator < kDecorators; ++decorator) {
      if (!output.decorators[decorator]) continue;
      const std::string value = decoration(static_cast<Decorator>(decorator), uptime, level, tags);
      size_t& width = output.widths[decorator];
      width = std::max(width, value.size());
      line += fmt::format("[{:{}}]", value, width);
    }
    output.file->write(fmt::format("{}{}{}\n", line, line.empty() ? "" : " ", text));
  }
}

}  // namespace newvm::xlog
