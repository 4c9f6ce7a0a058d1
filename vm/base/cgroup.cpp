#include "vm/base/cgroup.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <climits>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace newvm::cgroup {
namespace {

// Empty if it cannot be read. Every run comes here, and a stream would cost it the set-up of a locale.
std::string contents(const std::string& path) {
  std::string text;
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return text;
  std::array<char, 4096> buffer;
  for (ssize_t count = 0; (count = read(file, buffer.data(), buffer.size())) > 0;) text.append(buffer.data(), count);
  close(file);
  return text;
}

std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view part = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

bool lists(std::string_view names, std::string_view name) {
  while (!names.empty()) {
    if (take_until(names, ',') == name) return true;
  }
  return false;
}

// Nothing for "max" and for -1, which are the two versions' ways to say that there is no limit.
std::optional<size_t> number_in(std::string_view text) {
  size_t number = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc()) return std::nullopt;
  return number;
}

struct Membership {
  std::string_view path;
  bool is_version_1 = false;
};

// Each line is ID:CONTROLLERS:PATH. Version 2's names no controller, and has those that version 1 has not taken.
Membership membership_in(std::string_view lines, std::string_view controller) {
  Membership unified;
  while (!lines.empty()) {
    std::string_view line = take_until(lines, '\n');
    take_until(line, ':');
    const std::string_view controllers = take_until(line, ':');
    if (lists(controllers, controller)) return {line, true};
    if (controllers.empty()) unified.path = line;
  }
  return unified;
}

// The folders of the process's group and of each one above it, as far as they are mounted.
std::vector<std::string> folders_of(const std::string& proc, std::string_view controller) {
  const std::string groups = contents(proc + "/cgroup"), mounts = contents(proc + "/mountinfo");
  const Membership group = membership_in(groups, controller);
  std::vector<std::string> folders;
  for (std::string_view lines = mounts; !lines.empty();) {
    // ID PARENT DEVICE ROOT MOUNT-POINT ... - TYPE SOURCE OPTIONS
    std::string_view line = take_until(lines, '\n');
    const bool matches = group.is_version_1 ? line.find(" - cgroup ") != std::string_view::npos &&
                                                  lists(line.substr(line.rfind(' ') + 1), controller)
                                            : line.find(" - cgroup2 ") != std::string_view::npos;
    if (!matches) continue;
    for (int skipped = 0; skipped < 3; ++skipped) take_until(line, ' ');
    const std::string_view root = take_until(line, ' ');
    folders.emplace_back(take_until(line, ' '));
    // A container has its own group mounted as the root.
    std::string_view below = group.path.starts_with(root) ? group.path.substr(root.size()) : "";
    while (!below.empty()) {
      const std::string_view name = take_until(below, '/');
      if (!name.empty()) folders.push_back(folders.back() + "/" + std::string(name));
    }
  }
  return folders;
}

}  // namespace

size_t memory_limit(const std::string& proc) {
  size_t limit = SIZE_MAX;
  for (const std::string& folder : folders_of(proc, "memory")) {
    const std::string text = contents(folder + "/memory.max") + contents(folder + "/memory.limit_in_bytes");
    limit = std::min(limit, number_in(text).value_or(SIZE_MAX));
  }
  return limit;
}

int processor_limit(const std::string& proc) {
  size_t limit = INT_MAX;
  for (const std::string& folder : folders_of(proc, "cpu")) {
    std::string text = contents(folder + "/cpu.max");
    if (text.empty()) text = contents(folder + "/cpu.cfs_quota_us") + " " + contents(folder + "/cpu.cfs_period_us");
    std::string_view rest = text;
    const size_t quota = number_in(take_until(rest, ' ')).value_or(0), period = number_in(rest).value_or(0);
    if (quota != 0 && period != 0) limit = std::min(limit, (quota + period - 1) / period);
  }
  return static_cast<int>(limit);
}

}  // namespace newvm::cgroup
