#include "tools/launcher/output_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>

#include "tools/launcher/notices.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/types.h"

namespace newvm::tools {
namespace {

[[noreturn]] void cannot_write(const std::string& path, std::string_view cause) {
  throw UsageError("launcher:cannot-write", {{"file", printable(path)}, {"cause", cause}});
}

// A link is followed, so that the file it points to is replaced and it stays a link.
std::filesystem::path real_file(const std::string& path) {
  std::error_code error;
  const std::filesystem::path real = std::filesystem::weakly_canonical(path, error);
  return error ? std::filesystem::path(path) : real;
}

// In the same folder, since a rename does not cross file systems.
int create_beside(const std::string& path, std::string& name) {
  for (int attempt = 0;; ++attempt) {
    name = real_file(path).replace_filename(fmt::format(".newvm-{}-{}", getpid(), attempt));
    const int descriptor = open(name.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor >= 0) return descriptor;
    if (errno != EEXIST) cannot_write(path, system_cause(errno));
  }
}

// As for /dev/stdout when the shell has sent that to a file, which must be appended to and not replaced.
bool is_open_as(int descriptor, const struct stat& file) {
  struct stat open_file {};
  return fstat(descriptor, &open_file) == 0 && open_file.st_dev == file.st_dev && open_file.st_ino == file.st_ino;
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (path_.empty() || path_ == "-") {
    path_ = "/dev/stdout";
    return;
  }
  if (struct stat file{}; stat(path_.c_str(), &file) == 0) {
    if (is_open_as(STDOUT_FILENO, file)) return;
    if (is_open_as(STDERR_FILENO, file)) {
      descriptor_ = STDERR_FILENO;
      return;
    }
    if (!S_ISREG(file.st_mode)) {
      descriptor_ = open(path_.c_str(), O_WRONLY | O_CLOEXEC);
      if (descriptor_ < 0) cannot_write(path_, system_cause(errno));
      return;
    }
    if (access(path_.c_str(), W_OK) != 0) cannot_write(path_, system_cause(errno));
  }
  if (const auto kind = real_file(path_).extension(); kind == ".java" || kind == ".class" || kind == ".jar") {
    throw UsageError("launcher:report-named-as-program", {{"file", printable(path_)}});
  }
  std::string name;
  descriptor_ = create_beside(path_, name);
  unlink(name.c_str());
  staged_ = true;
}

OutputFile::~OutputFile() {
  if (descriptor_ > STDERR_FILENO) close(descriptor_);
}

void OutputFile::write(std::string_view text) {
  const std::lock_guard lock(mutex_);
  buffer_ += text;
  if (!staged_ || buffer_.size() >= 64 * kKB) flush();
}

void OutputFile::flush() {
  for (size_t done = 0; done < buffer_.size() && error_ == 0;) {
    const ssize_t count = ::write(descriptor_, buffer_.data() + done, buffer_.size() - done);
    if (count >= 0) done += count;
    if (count < 0 && errno != EINTR) error_ = errno;
  }
  buffer_.clear();
}

void OutputFile::commit() {
  const std::lock_guard lock(mutex_);
  flush();
  if (staged_ && error_ == 0) replace_file();
  // A reader that has seen enough, such as head, is no failure.
  if (error_ != 0 && error_ != EPIPE) cannot_write(path_, system_cause(error_));
}

void OutputFile::replace_file() {
  std::string name;
  const int copy = create_beside(path_, name);
  if (struct stat old{}; stat(path_.c_str(), &old) == 0) fchmod(copy, old.st_mode & 0777);
  off_t offset = 0;
  ssize_t count = 1;
  while (count > 0) count = sendfile(copy, descriptor_, &offset, kGB);
  if (count < 0 || fsync(copy) != 0 || rename(name.c_str(), real_file(path_).c_str()) != 0) {
    error_ = errno;
    unlink(name.c_str());
  }
  close(copy);
}

void OutputFile::keep_standard_output() {
  if (descriptor_ != STDOUT_FILENO) return;
  descriptor_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  if (descriptor_ < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) cannot_write(path_, system_cause(errno));
}

bool OutputFile::is_terminal() const { return isatty(descriptor_) != 0; }

bool OutputFile::wants_colour() const { return colour_suits(descriptor_); }

}  // namespace newvm::tools
