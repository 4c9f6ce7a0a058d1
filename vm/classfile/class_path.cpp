#include "vm/classfile/class_path.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <deque>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <set>
#include <sstream>

#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"
#include "vm/classfile/format_check.h"
#include "vm/classfile/jar_file.h"
#include "vm/classfile/jdk_image.h"

namespace newvm {
namespace {

namespace fs = std::filesystem;

// A place to search. One that a manifest names is a folder if it ends in '/', and else a jar, whatever the disk holds.
struct NamedEntry {
  std::string path;
  bool is_from_manifest = false;
};

std::string without_escapes(std::string_view url) {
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

// In lower case; empty for a relative URL.
std::string scheme_of(std::string_view url) {
  const std::string lower = lower_case(url);
  const size_t end = lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789+-.");
  return end != std::string::npos && lower[end] == ':' && lower[0] >= 'a' ? lower.substr(0, end) : "";
}

// A word of Class-Path is a URL, relative to its jar's. Empty unless it names a file of this machine.
std::string path_of_url(std::string_view url, const fs::path& jar) {
  const std::string scheme = scheme_of(url);
  if (!scheme.empty() && scheme != "file") {
    for (const char* known : {"ftp", "http", "https", "jar", "jmod", "jrt", "mailto"}) {
      if (scheme == known) return "";
    }
    // As C:/lib/a.jar is. The JDK then gives up the jar that names it.
    throw UsageError("launcher:bad-class-path-url", {{"jar", jar.native()}, {"url", url}});
  }
  url = url.substr(0, url.find('#')).substr(scheme.empty() ? 0 : scheme.size() + 1);
  if (url.starts_with("//") && !url.starts_with("////")) {
    const std::string host = lower_case(url.substr(2, url.find('/', 2) - 2));
    if (!host.empty() && host != "localhost") return "";
    url.remove_prefix(2 + host.size());
  }
  return url.empty() ? "" : (jar.parent_path() / without_escapes(url)).lexically_normal().native();
}

std::string_view given_jar_property(std::string_view name) {
  const auto found = std::ranges::find_if(flags.properties, [&](const auto& each) { return each.first == name; });
  return found == flags.properties.end() ? std::string_view() : found->second;
}

constexpr int kOldestVersionInJar = 8;

// The newest folder of META-INF/versions that counts; 0 if none does.
int version_for_jars() {
  if (given_jar_property("jdk.util.jar.enableMultiRelease") == "false") return 0;
  const int library = flags.java_home.empty() ? kSupportedReleases.front() : inspect_jdk(flags.java_home).release;
  int version = library;
  const std::string_view wanted = given_jar_property("jdk.util.jar.version");
  std::from_chars(wanted.begin(), wanted.end(), version);
  return version > kOldestVersionInJar ? std::min(version, library) : 0;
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

void require_sound(const Manifest& manifest, const std::string& jar) {
  if (!manifest.fault().empty()) throw UsageError("launcher:bad-manifest", {{"jar", jar}, {"fault", manifest.fault()}});
}

}  // namespace

struct ClassPathEntry {
  std::string path;
  std::unique_ptr<JarFile> jar;  // null for a folder
  int version = 0;               // in a multi-release jar

  [[nodiscard]] std::optional<std::vector<uint8_t>> read(const std::string& file) const {
    if (jar == nullptr) return read_class_file(fs::path(path) / file);
    for (int release = version; release >= kOldestVersionInJar; release--) {
      if (auto bytes = jar->read(fmt::format("META-INF/versions/{}/{}", release, file))) return bytes;
    }
    return jar->read(file);
  }
};

// An entry is opened when a search first gets as far as it.
struct ClassPath::Entries {
  std::mutex mutex;
  std::deque<NamedEntry> unopened;
  std::vector<ClassPathEntry> opened;
  std::set<fs::path> seen;  // jars may name each other
  std::vector<std::string> problems;

  void open_next() {
    const NamedEntry next = unopened.front();
    unopened.pop_front();
    ClassPathEntry entry{next.path.empty() ? "." : next.path};
    std::error_code error;
    const fs::path real = fs::canonical(entry.path, error);
    if (error) return;
    const bool is_jar = fs::is_regular_file(real, error);
    if ((next.is_from_manifest && is_jar == next.path.ends_with('/')) || !seen.insert(real).second) return;
    // As in `java`, the search goes on after a bad jar.
    try {
      if (is_jar) open_jar(entry, next.is_from_manifest ? fs::path(next.path) : real);
      opened.push_back(std::move(entry));
    } catch (const std::runtime_error& problem) {
      problems.emplace_back(problem.what());
    }
  }

  void open_jar(ClassPathEntry& entry, const fs::path& location) {
    entry.jar = std::make_unique<JarFile>(entry.path);
    const Manifest& manifest = entry.jar->manifest();
    const std::optional<std::string> class_path = manifest.attribute("Class-Path");
    if (class_path) require_sound(manifest, entry.path);  // the JDK reads it this early for no other reason
    if (lower_case(manifest.attribute("Multi-Release").value_or("")) == "true") entry.version = version_for_jars();
    std::istringstream urls(class_path.value_or(""));
    std::vector<NamedEntry> named;
    for (std::string url; urls >> url;) {
      if (std::string path = path_of_url(url, location); !path.empty()) named.push_back({std::move(path), true});
    }
    unopened.insert(unopened.begin(), named.begin(), named.end());
  }
};

ClassPath::ClassPath(const std::vector<std::string>& entries) : entries_(std::make_unique<Entries>()) {
  for (const std::string& entry : entries) entries_->unopened.push_back({entry});
}

ClassPath::~ClassPath() = default;

void ClassPath::append(std::string entry) {
  const std::lock_guard lock(entries_->mutex);
  entries_->unopened.push_back({std::move(entry)});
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

Manifest manifest_of(const std::string& jar) {
  Manifest manifest;
  try {
    manifest = JarFile(jar).manifest();
  } catch (const std::runtime_error& error) {
    throw UsageError("launcher:bad-jar", {{"jar", jar}, {"cause", error.what()}});
  }
  require_sound(manifest, jar);
  return manifest;
}

std::optional<std::string> manifest_attribute(const std::string& jar, std::string_view name) {
  std::optional<std::string> value = manifest_of(jar).attribute(name);
  if (value) value->erase(value->find_last_not_of(" \t") + 1).erase(0, value->find_first_not_of(" \t"));
  return value;
}

}  // namespace newvm
