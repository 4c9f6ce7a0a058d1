// Where a log goes: a standard stream, or a file that is rotated as HotSpot rotates it.
#pragma once

#include <cstdio>
#include <string>
#include <string_view>

#include "vm/base/types.h"

namespace newvm {

class LogFile {
 public:
  struct Rotation {
    size_t count = 5;        // of the older files, NAME.0 and so on, that are kept; with 0 the file is overwritten
    size_t size = 20 * kMB;  // at which the file becomes one of those; 0 is never
  };

  explicit LogFile(FILE* stream) : stream_(stream) {}
  // In the name, %p is the process id and %t the time. A file that is there already is rotated. Throws UsageError.
  LogFile(std::string_view name, Rotation rotation);
  ~LogFile();
  LogFile(const LogFile&) = delete;
  LogFile& operator=(const LogFile&) = delete;

  // The program may write to the same stream without a buffer, so nothing waits in ours.
  void write(std::string_view text);

 private:
  // False if it cannot be opened.
  bool open_afresh();
  [[nodiscard]] std::string archive_name() const;

  FILE* stream_ = nullptr;
  std::string path_;
  Rotation rotation_;
  size_t written_ = 0;
};

// In strftime's format.
std::string time_as(const char* format, bool utc);

}  // namespace newvm
