#include "vm/classfile/jar_file.h"

#include <dlfcn.h>
#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <cstring>
#include <fstream>

#include "vm/base/errors.h"
#include "vm/base/text.h"
#include "vm/classfile/format_check.h"

namespace newvm {
namespace {

constexpr const char* kUnreadable = "java/lang/NoClassDefFoundError";

// libzip brings libcrypto with it. Linking them would cost every run time and memory, so the first jar loads them.
void* libzip_function(const char* name) {
  static void* const library = dlopen(NEWVM_LIBZIP, RTLD_LAZY);
  void* function = library == nullptr ? nullptr : dlsym(library, name);
  if (function == nullptr) throw UsageError("launcher:no-libzip", {{"library", NEWVM_LIBZIP}});
  return function;
}

template <typename Function>
Function* libzip(const char* name) {
  return reinterpret_cast<Function*>(libzip_function(name));
}

#define LIBZIP(function) libzip<decltype(function)>(#function)

// The part of a file that is the archive. A length of 0 is all of it.
struct ArchiveExtent {
  int64_t start = 0;
  int64_t length = 0;
};

// The record that ends an archive says how far from the archive's start its directory is, and how long. A script that
// was put before the archive, to make the jar a command, is what those two do not account for.
ArchiveExtent find_archive(const std::string& path) {
  constexpr int64_t kEndSize = 22;
  constexpr int64_t kLongestComment = 0xffff;
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  const auto bytes_at = [&](int64_t offset, int64_t count) {
    std::string bytes(count, '\0');
    file.seekg(offset).read(bytes.data(), count);
    return bytes;
  };
  const int64_t size = std::max<int64_t>(file.tellg(), 0);
  const int64_t tail_start = std::max<int64_t>(size - kEndSize - kLongestComment, 0);
  const std::string tail = bytes_at(tail_start, size - tail_start);
  for (int64_t at = std::ssize(tail) - kEndSize; at >= 0; --at) {
    if (tail.compare(at, 4, "PK\5\6") != 0) continue;
    const auto number = [&](int offset, int width) {
      int64_t value = 0;
      std::memcpy(&value, &tail[at + offset], width);
      return value;
    };
    const int64_t directory = tail_start + at - number(12, 4);
    const int64_t start = directory - number(16, 4);
    const int64_t end = std::min(tail_start + at + kEndSize + number(20, 2), size);
    if (start >= 0 && bytes_at(directory, 4) == "PK\1\2") return {start, end - start};
    if (end == size) break;  // ZIP64, whose offsets the JDK too takes from the start of the file
  }
  return {};
}

zip_t* open_archive(const std::string& path) {
  const ArchiveExtent extent = find_archive(path);
  zip_error_t error;
  LIBZIP(zip_error_init)(&error);
  zip_source_t* source = LIBZIP(zip_source_file_create)(path.c_str(), extent.start, extent.length, &error);
  zip_t* archive = source == nullptr ? nullptr : LIBZIP(zip_open_from_source)(source, ZIP_RDONLY, &error);
  const std::string cause = LIBZIP(zip_error_strerror)(&error);
  LIBZIP(zip_error_fini)(&error);
  if (archive != nullptr) return archive;
  LIBZIP(zip_source_free)(source);
  throw UsageError("launcher:cannot-open-jar", {{"jar", path}, {"cause", cause}});
}

}  // namespace

JarFile::JarFile(std::string path) : path_(std::move(path)), archive_(nullptr, LIBZIP(zip_discard)) {
  archive_.reset(open_archive(path_));
  auto* const name_of = LIBZIP(zip_get_name);
  constexpr std::string_view kManifest = "meta-inf/manifest.mf";
  std::string manifest_name;
  for (int64_t index = 0, count = LIBZIP(zip_get_num_entries)(archive_.get(), 0); index < count; ++index) {
    const char* name = name_of(archive_.get(), index, ZIP_FL_ENC_RAW);  // UTF-8 in a jar, whatever its flag says
    if (name == nullptr) continue;
    indexes_[name] = index;
    if (std::strlen(name) == kManifest.size() && lower_case(name) == kManifest) manifest_name = name;
  }
  if (manifest_name.empty()) return;
  const std::vector<uint8_t> text = read(manifest_name).value_or(std::vector<uint8_t>());
  manifest_ = Manifest({reinterpret_cast<const char*>(text.data()), text.size()});
}

std::optional<std::vector<uint8_t>> JarFile::read(const std::string& name) const {
  const auto found = indexes_.find(name);
  zip_t* archive = archive_.get();
  zip_stat_t status;
  if (found == indexes_.end() || LIBZIP(zip_stat_index)(archive, found->second, 0, &status) != 0) return std::nullopt;
  const std::string source = fmt::format("{} in {}", name, path_);
  check_file_size(status.size, source);
  zip_file_t* entry = LIBZIP(zip_fopen_index)(archive, status.index, 0);
  if (entry == nullptr) {
    throw ClassFileError(kUnreadable, fmt::format("cannot read {}: {}", source, LIBZIP(zip_strerror)(archive)));
  }
  // The checksum is compared only on reading past the end, which also exposes a stated size that is too small.
  std::vector<uint8_t> bytes(status.size + 1);
  const bool whole = LIBZIP(zip_fread)(entry, bytes.data(), bytes.size()) == static_cast<zip_int64_t>(status.size) &&
                     LIBZIP(zip_fread)(entry, &bytes.back(), 1) == 0;
  LIBZIP(zip_fclose)(entry);
  if (!whole) throw ClassFileError(kUnreadable, fmt::format("cannot read {}: the jar is damaged", source));
  bytes.pop_back();
  return bytes;
}

}  // namespace newvm
