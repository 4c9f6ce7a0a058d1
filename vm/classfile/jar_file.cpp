#include "vm/classfile/jar_file.h"

#include <dlfcn.h>
#include <fmt/format.h>
#include <strings.h>
#include <zip.h>

#include <algorithm>

#include "vm/classfile/format_check.h"

namespace newvm {
namespace {

constexpr const char* kUnreadable = "java/lang/NoClassDefFoundError";

// libzip brings libcrypto with it. Linking them would cost every run time and memory, so the first jar loads them.
void* libzip_function(const char* name) {
  static void* const library = dlopen(NEWVM_LIBZIP, RTLD_LAZY);
  void* function = library == nullptr ? nullptr : dlsym(library, name);
  if (function == nullptr) throw ClassFileError(kUnreadable, "reading a jar needs " NEWVM_LIBZIP ": install libzip");
  return function;
}

template <typename Function>
Function* libzip(const char* name) {
  return reinterpret_cast<Function*>(libzip_function(name));
}

#define LIBZIP(function) libzip<decltype(function)>(#function)

}  // namespace

JarFile::JarFile(std::string path) : path_(std::move(path)), close_(LIBZIP(zip_discard)) {
  int code = 0;
  archive_ = LIBZIP(zip_open)(path_.c_str(), ZIP_RDONLY, &code);
  if (archive_ != nullptr) return;
  zip_error_t error;
  LIBZIP(zip_error_init_with_code)(&error, code);
  const std::string reason = LIBZIP(zip_error_strerror)(&error);
  LIBZIP(zip_error_fini)(&error);
  throw ClassFileError(kUnreadable, fmt::format("cannot open {} as a jar: {}", path_, reason));
}

JarFile::~JarFile() { close_(archive_); }

std::optional<std::vector<uint8_t>> JarFile::read(const std::string& name) const {
  zip_stat_t status;
  if (LIBZIP(zip_stat)(archive_, name.c_str(), 0, &status) != 0) return std::nullopt;
  const std::string source = fmt::format("{} in {}", name, path_);
  check_file_size(status.size, source);
  zip_file_t* entry = LIBZIP(zip_fopen_index)(archive_, status.index, 0);
  if (entry == nullptr) {
    throw ClassFileError(kUnreadable, fmt::format("cannot read {}: {}", source, LIBZIP(zip_strerror)(archive_)));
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

std::optional<std::string> JarFile::attribute(std::string_view name) const {
  const std::vector<uint8_t> manifest = read("META-INF/MANIFEST.MF").value_or(std::vector<uint8_t>());
  std::string_view rest(reinterpret_cast<const char*>(manifest.data()), manifest.size());
  const std::string key = fmt::format("{}:", name);
  std::optional<std::string> value;
  while (!rest.empty()) {
    const std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
    rest.remove_prefix(line.size());
    rest.remove_prefix(rest.starts_with("\r\n") ? 2 : std::min<size_t>(rest.size(), 1));
    // A line that starts with a space continues the one before, and an empty one ends the main section.
    if (line.empty() || (value && line.front() != ' ')) break;
    if (value) {
      value->append(line.substr(1));
    } else if (line.size() >= key.size() && strncasecmp(line.data(), key.data(), key.size()) == 0) {
      value = line.substr(key.size());
    }
  }
  if (value) value->erase(value->find_last_not_of(' ') + 1).erase(0, value->find_first_not_of(' '));
  return value;
}

}  // namespace newvm
