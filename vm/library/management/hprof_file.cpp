#include "vm/library/management/hprof_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <system_error>

#include "vm/base/types.h"

namespace newvm::management {
namespace {

[[noreturn]] void fail_with(int error) { throw std::system_error(error, std::generic_category()); }

}  // namespace

HprofFile::HprofFile(std::string path)
    : path_(std::move(path)), temporary_(std::filesystem::path(path_).replace_filename(".hprof-XXXXXX")) {
  struct stat status {};
  if (path_.empty() || path_.find('\0') != std::string::npos) fail_with(ENOENT);
  if (lstat(path_.c_str(), &status) == 0) fail_with(EEXIST);
  descriptor_ = mkostemp(temporary_.data(), O_CLOEXEC);
  if (descriptor_ < 0) fail_with(errno);
}

HprofFile::~HprofFile() {
  close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

HprofFile& HprofFile::put(int width, uint64_t bits) {
  const uint64_t swapped = __builtin_bswap64(bits);
  return text({reinterpret_cast<const char*>(&swapped) + sizeof swapped - width, static_cast<size_t>(width)});
}

HprofFile& HprofFile::text(std::string_view bytes) {
  if (buffer_.size() >= kMB) flush();
  if (bytes.size() < kMB) {
    buffer_ += bytes;
    return *this;
  }
  flush();
  write_at(flushed_, bytes);
  flushed_ += bytes.size();
  return *this;
}

HprofFile& HprofFile::record(uint8_t tag) {
  end_record();
  u1(tag).u4(0).u4(0);
  record_start_ = size();
  return *this;
}

// Only now is its length known.
void HprofFile::end_record() {
  if (record_start_ == 0) return;
  const uint32_t length = __builtin_bswap32(record_size());
  const std::string_view bytes(reinterpret_cast<const char*>(&length), sizeof length);
  const uint64_t at = record_start_ - sizeof length;
  if (at < flushed_) return write_at(at, bytes);
  buffer_.replace(at - flushed_, bytes.size(), bytes);
}

uint64_t HprofFile::finish() {
  end_record();
  flush();
  if (fdatasync(descriptor_) != 0) fail_with(errno);
  // Neither call replaces a file that has appeared meanwhile. Some file systems have only one of them.
  if (renameat2(AT_FDCWD, temporary_.c_str(), AT_FDCWD, path_.c_str(), RENAME_NOREPLACE) == 0) {
    temporary_.clear();
  } else if (link(temporary_.c_str(), path_.c_str()) != 0) {
    fail_with(errno);
  }
  return flushed_;
}

void HprofFile::flush() {
  write_at(flushed_, buffer_);
  flushed_ += buffer_.size();
  buffer_.clear();
}

void HprofFile::write_at(uint64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) fail_with(errno);
    offset += written;
    bytes.remove_prefix(written);
  }
}

}  // namespace newvm::management
