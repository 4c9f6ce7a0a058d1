#include "vm/classfile/class_path.h"

#include <fmt/format.h>

#include <charconv>
#include <deque>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <set>
#include <sstream>

#include "vm/base/errors.h"
#include "vm/base/text.h"
#include "vm/classfile/format_check.h"
#include "vm/classfile/jar_file.h"

namespace newvm {
namespace {

namespace fs = std::filesystem;

// An entry of Class-Path is a URL.
std::string path_of_url(std::string_view url) {
  if (url.starts_with("file:")) url.remove_prefix(5);
  std::string path;
  for (size_t i = 0; i < url.size(); i++) {
    uint8_t byte = 0;
    const char* digits = url.data() + i + 1;
    const bool escaped =
        url[i] == '%' && i + 2 < url.size() && std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    path += escaped ? static_cast<char>(byte) : url[i];
    if (escaped) i += 2;
  }
  return path;
}

std::optional<std::vector<uint8_t>> read_class_file(const fs::path& path) {
  std::error_code error;
  const size_t size = fs::file_size(path, error);  // fails for all but regular files, so no pipe can block us
  if (error) return std::nullopt;
  check_file_size(size, path.native());
  std::vector<uint8_t> bytes(size);
  if (!std::ifstream(path, std::ios::binary).read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes))) {
    throw ClassFileError("java/lang/NoClassDefFoundError",
                         fmt::format("cannot read {}: {}", path.native(), std::generic_category().message(errno)));
  }
  return bytes;
}

}  // namespace

struct ClassPathEntry {
  std::string path;
  std::unique_ptr<JarFile> jar;  // null for a folder
  bool multi_release = false;

  [[nodiscard]] std::optional<std::vector<uint8_t>> read(const std::string& file) const {
    if (jar == nullptr) return read_class_file(fs::path(path) / file);
    for (int release = 17; multi_release && release >= 9; release--) {
      if (auto bytes = jar->read(fmt::format("META-INF/versions/{}/{}", release, file))) return bytes;
    }
    return jar->read(file);
  }
};

// An entry is opened when a search first gets as far as it.
struct ClassPath::Entries {
  std::mutex mutex;
  std::deque<std::string> unopened;
  std::vector<ClassPathEntry> opened;
  std::set<fs::path> seen;  // jars may name each other
  std::vector<std::string> problems;

  void open_next() {
    ClassPathEntry entry{unopened.front().empty() ? "." : unopened.front()};
    unopened.pop_front();
    std::error_code error;
    const fs::path real = fs::canonical(entry.path, error);
    if (error || !seen.insert(real).second) return;
    try {
      if (fs::is_regular_file(real, error)) open_jar(entry, real.parent_path());
      opened.push_back(std::move(entry));
    } catch (const ClassFileError& problem) {
      problems.emplace_back(problem.what());  // as in `java`, the search goes on
    }
  }

  void open_jar(ClassPathEntry& entry, const fs::path& folder) {
    entry.jar = std::make_unique<JarFile>(entry.path);
    entry.multi_release = entry.jar->attribute("Multi-Release") == "true";
    std::istringstream urls(entry.jar->attribute("Class-Path").value_or(""));
    std::vector<std::string> named;
    for (std::string url; urls >> url;) named.push_back(folder / path_of_url(url));
    unopened.insert(unopened.begin(), named.begin(), named.end());
  }
};

ClassPath::ClassPath(const std::vector<std::string>& entries) : entries_(std::make_unique<Entries>()) {
  entries_->unopened.assign(entries.begin(), entries.end());
}

ClassPath::~ClassPath() = default;

void ClassPath::append(std::string entry) {
  const std::lock_guard lock(entries_->mutex);
  entries_->unopened.push_back(std::move(entry));
}

std::optional<ClassPath::Found> ClassPath::find_class(std::string_view class_name) const {
  const std::string name = to_utf8(class_name);
  // No class has such a name, and it could lead out of the folder.
  if (name.starts_with('/') || name.find_first_of(std::string_view(".\0", 2)) != std::string::npos) return std::nullopt;
  const std::string file = name + ".class";
  const std::lock_guard lock(entries_->mutex);
  for (size_t i = 0;; i++) {
    while (i == entries_->opened.size()) {
      if (entries_->unopened.empty()) return std::nullopt;
      entries_->open_next();
    }
    if (auto bytes = entries_->opened[i].read(file)) return Found{std::move(*bytes), entries_->opened[i].path};
  }
}

std::vector<std::string> ClassPath::problems() const {
  const std::lock_guard lock(entries_->mutex);
  return entries_->problems;
}

std::optional<std::string> manifest_attribute(const std::string& jar, std::string_view name) {
  try {
    return JarFile(jar).attribute(name);
  } catch (const ClassFileError& error) {
    throw UsageError(error.what());
  }
}

}  // namespace newvm
