#include "vm/heap/log/log_file.h"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <ctime>
#include <filesystem>
#include <utility>

#include "vm/base/errors.h"

namespace newvm {
namespace {

void replace_once(std::string& text, std::string_view marker, const std::string& value) {
  if (const size_t at = text.find(marker); at != std::string::npos) text.replace(at, marker.size(), value);
}

std::string last_error() { return std::generic_category().message(errno); }

}  // namespace

std::string time_as(const char* format, bool utc) {
  const time_t now = std::time(nullptr);
  tm parts{};
  utc ? gmtime_r(&now, &parts) : localtime_r(&now, &parts);
  std::array<char, 64> text{};
  return {text.data(), std::strftime(text.data(), text.size(), format, &parts)};
}

LogFile::LogFile(std::string_view name, Rotation rotation) : path_(name), rotation_(rotation) {
  replace_once(path_, "%p", std::to_string(getpid()));
  replace_once(path_, "%t", time_as("%Y-%m-%d_%H-%M-%S", false));
  if (!open_afresh()) throw UsageError("heap:log-cannot-open", {{"path", path_}, {"error", last_error()}});
}

LogFile::~LogFile() {
  if (!path_.empty() && stream_ != nullptr) std::fclose(stream_);
}

// The first number that is free, or else the oldest file's.
std::string LogFile::archive_name() const {
  const size_t digits = std::to_string(rotation_.count - 1).size();
  std::string oldest;
  auto oldest_time = std::filesystem::file_time_type::max();
  for (size_t number = 0; number < rotation_.count; ++number) {
    std::string name = fmt::format("{}.{:0{}}", path_, number, digits);
    std::error_code missing;
    const auto time = std::filesystem::last_write_time(name, missing);
    if (missing) return name;
    if (time < oldest_time) std::tie(oldest, oldest_time) = std::pair(name, time);
  }
  return oldest;
}

bool LogFile::open_afresh() {
  std::error_code ignored;
  // A device or a link, such as /dev/stdout, is only written to.
  const bool is_plain = std::filesystem::is_regular_file(std::filesystem::symlink_status(path_, ignored));
  if (is_plain && rotation_.count != 0 && std::rename(path_.c_str(), archive_name().c_str()) != 0) return false;
  FILE* fresh = std::fopen(path_.c_str(), is_plain ? "we" : "ae");
  if (fresh == nullptr) return false;
  if (FILE* former = std::exchange(stream_, fresh)) std::fclose(former);
  written_ = 0;
  return true;
}

void LogFile::write(std::string_view text) {
  if (text.empty() || stream_ == nullptr) return;
  bool fine = std::fwrite(text.data(), 1, text.size(), stream_) == text.size() && std::fflush(stream_) == 0;
  if (path_.empty()) return;
  written_ += text.size();
  if (fine && rotation_.count != 0 && rotation_.size != 0 && written_ >= rotation_.size) fine = open_afresh();
  if (fine) return;
  warn("heap:log-cannot-write", {{"path", path_}, {"error", last_error()}});
  std::fclose(std::exchange(stream_, nullptr));
}

}  // namespace newvm
