#pragma once

#include <mutex>
#include <string>
#include <string_view>

namespace newvm::tools {

// Where a command's result goes: standard output at once, or a file that is replaced whole by commit() or not at all.
// Devices and pipes are written directly. Any thread may write.
class OutputFile {
 public:
  // An empty path or "-" is standard output. Throws UsageError if the file could not be written later.
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  // Never throws, since events are written in the middle of creations: commit() reports a failure.
  void write(std::string_view text);
  // Throws UsageError.
  void commit();

  // If this is standard output, keeps that to itself: what else is printed goes to standard error.
  void keep_standard_output();

  [[nodiscard]] bool is_terminal() const;
  // Whether colour suits this destination.
  [[nodiscard]] bool wants_colour() const;

 private:
  void flush();
  void replace_file();

  std::string path_;
  int descriptor_ = 1;
  bool staged_ = false;  // the descriptor is a nameless file, so a process that is killed leaves nothing behind
  int error_ = 0;
  std::string buffer_;
  std::mutex mutex_;
};

}  // namespace newvm::tools
