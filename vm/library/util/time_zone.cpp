// java.util.TimeZone's default. /etc/timezone plays no part: nothing keeps it up to date.
#include "vm/library/util/time_zone.h"

#include <fmt/format.h>

#include <fstream>
#include <set>

#include "vm/classes/strings.h"
#include "vm/library/native.h"

namespace newvm {
namespace {

namespace fs = std::filesystem;

std::string zone_data(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

std::string zone_of_link(const fs::path& path) {
  constexpr std::string_view kFolder = "zoneinfo/";
  const size_t at = path.native().find(kFolder);
  return at == std::string::npos ? "" : path.native().substr(at + kFolder.size());
}

// Many names may have the same rules. The two commonest come first, then those that are not mere aliases.
std::string zone_of_copy(const fs::path& localtime, const fs::path& zones) {
  const std::string wanted = zone_data(localtime);
  if (wanted.empty()) return {};
  for (const char* name : {"UTC", "GMT"}) {
    if (zone_data(zones / name) == wanted) return name;
  }
  std::set<std::pair<bool, std::string>> matches;
  std::error_code error;
  std::error_code ignored;
  for (fs::recursive_directory_iterator entry(zones, error); !error && entry != end(entry); entry.increment(error)) {
    const std::string name = entry->path().lexically_relative(zones);
    if (name == "localtime" || name == "posixrules" || name == "ROC") continue;  // which Java does not know
    if (entry->file_size(ignored) == wanted.size() && zone_data(entry->path()) == wanted) {
      matches.emplace(entry->is_symlink(ignored), name);
    }
  }
  return matches.empty() ? "" : matches.begin()->second;
}

Object* system_zone_id(Thread& thread) {
  const std::string zone = system_time_zone(std::getenv("TZ"));  // NOLINT(concurrency-mt-unsafe): nothing sets one
  return zone.empty() ? nullptr : new_string(thread, zone);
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

const NativeClass kTimeZoneNatives = {
    "java/util/TimeZone",
    native<system_zone_id>("getSystemTimeZoneID"),
    native<system_gmt_offset>("getSystemGMTOffsetID"),
};

}  // namespace

std::string system_time_zone(const char* variable, const fs::path& localtime, const fs::path& zones) {
  std::string zone = variable != nullptr ? variable : "";
  std::error_code ignored;
  // The link's own text first, for a zone may itself be a link to one with another name.
  if (zone.empty()) zone = zone_of_link(fs::read_symlink(localtime, ignored).lexically_normal());
  if (zone.empty()) zone = zone_of_link(fs::canonical(localtime, ignored));
  if (zone.empty()) zone = zone_of_copy(localtime, zones);
  if (zone.starts_with(':')) zone.erase(0, 1);
  if (zone.starts_with('/') && !zone_of_link(zone).empty()) zone = zone_of_link(zone);
  if (zone.starts_with("posix/")) zone.erase(0, zone.find('/') + 1);
  return zone;
}

}  // namespace newvm
