// The image starts with a header and four tables, in the machine's byte order: redirects and offsets, which together
// are a perfect hash of the paths; locations, which describe the resources; and strings. The resources follow.
#include "vm/classfile/jdk_image.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

#include "vm/base/errors.h"
#include "vm/base/function_ref.h"

namespace newvm {
namespace {

struct Header {
  uint32_t magic, version, flags, resource_count, table_length, locations_size, strings_size;

  [[nodiscard]] size_t offsets() const { return sizeof(Header) + size_t{4} * table_length; }
  [[nodiscard]] size_t locations() const { return offsets() + size_t{4} * table_length; }
  [[nodiscard]] size_t strings() const { return locations() + locations_size; }
  [[nodiscard]] size_t resources() const { return strings() + strings_size; }
};

enum LocationField { kLast, kModuleName, kParent, kBase, kExtension, kOffset, kCompressedSize, kSize, kFieldCount };

constexpr uint32_t kMagic = 0xCAFEDADA;
constexpr uint32_t kHashMultiplier = 0x01000193;

template <typename T>
T read_at(Bytes bytes, size_t offset) {
  T value;
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

std::string_view string_at(Bytes image, size_t offset) {
  return reinterpret_cast<const char*>(&image[read_at<Header>(image, 0).strings() + offset]);
}

uint32_t hash(std::string_view path, uint32_t seed) {
  for (const char byte : path) seed = seed * kHashMultiplier ^ static_cast<uint8_t>(byte);
  return seed & INT32_MAX;
}

// Each field is a byte with its kind and length, then a big-endian value.
std::array<size_t, kFieldCount> read_location(const uint8_t* at) {
  std::array<size_t, kFieldCount> fields{};
  while (*at >> 3 != kLast) {
    size_t& field = fields[(*at >> 3) % kFieldCount];
    for (int left = *at++ & 7; left >= 0; left--) field = field << 8 | *at++;
  }
  return fields;
}

// Such as "17.0.15" or "1.8.0_402"; empty if the folder has no release file.
std::string version_in(const std::string& home) {
  constexpr std::string_view kKey = "JAVA_VERSION=\"";
  std::ifstream file(home + "/release");
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with(kKey)) return line.substr(kKey.size(), line.rfind('"') - kKey.size());
  }
  return {};
}

int release_of(std::string_view version) {
  if (version.starts_with("1.")) version.remove_prefix(2);
  int release = 0;
  std::from_chars(version.data(), version.data() + version.size(), release);
  return release;
}

std::string supported_releases() { return fmt::format("{}", fmt::join(kSupportedReleases, ", ")); }

// 0, and a fault, if it cannot be read.
int release_of_image(const std::string& home, Message& fault) {
  try {
    const JdkImage image(home);
    munmap(const_cast<uint8_t*>(image.bytes().data()), image.bytes().size());
    return image.release();
  } catch (const UsageError& error) {
    fault = Message("library:unreadable-image", {{"cause", error.what()}});
    return 0;
  }
}

// Some builds, such as conda's, have no release file.
bool looks_like_jdk(const std::string& home) {
  return !version_in(home).empty() || access((home + "/lib/modules").c_str(), F_OK) == 0;
}

std::string_view variable(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing sets one
  return value == nullptr ? "" : value;
}

std::string jvm_folder() {
  return std::string(variable("NEWVM_JVM_DIR").empty() ? "/usr/lib/jvm" : variable("NEWVM_JVM_DIR"));
}

// Stops when `visit` returns true, and most starts need to look no further than the first or second.
void for_each_home(int preferred, FunctionRef<bool(const std::string&)> visit) {
  namespace fs = std::filesystem;
  if (const std::string home(variable("JAVA_HOME")); !home.empty() && visit(home)) return;
  if (visit(fmt::format("{}/java-{}-openjdk-amd64", jvm_folder(), preferred))) return;
  std::error_code ignored;
  std::set<std::string> homes;
  for (const auto& entry : fs::directory_iterator(jvm_folder(), ignored)) homes.insert(entry.path());
  if (std::ranges::any_of(homes, visit) || !variable("NEWVM_JVM_DIR").empty()) return;
  std::istringstream path{std::string(variable("PATH"))};
  for (std::string folder; std::getline(path, folder, ':');) {
    const fs::path java = fs::canonical(fs::path(folder) / "java", ignored);
    if (!java.empty() && visit(java.parent_path().parent_path())) return;
  }
}

// Empty if it serves.
Message shortfall(const Jdk& jdk, const JdkNeeds& needs) {
  if (!jdk.fault.empty()) return jdk.fault;
  if (needs.javac && !jdk.has_javac) return Message("library:no-javac", {{"home", jdk.home}});
  if (jdk.release >= needs.at_least) return {};
  return Message("library:too-old", {{"home", jdk.home}, {"release", jdk.release}, {"needed", needs.at_least}});
}

}  // namespace

Jdk inspect_jdk(const std::string& home) {
  Jdk jdk{home, version_in(home)};
  jdk.has_javac = access((home + "/bin/javac").c_str(), X_OK) == 0;
  if (!looks_like_jdk(home)) {
    jdk.fault = Message("library:not-a-jdk", {{"home", home}});
    return jdk;
  }
  jdk.release = release_of_image(home, jdk.fault);
  if (jdk.release == 0) jdk.release = release_of(jdk.version);
  if (jdk.version.empty()) jdk.version = std::to_string(jdk.release);
  if (jdk.release != 0 && std::ranges::count(kSupportedReleases, jdk.release) == 0) {
    jdk.fault = Message("library:unsupported-release",
                        {{"home", home}, {"release", jdk.release}, {"supported", supported_releases()}});
  }
  return jdk;
}

std::vector<Jdk> installed_jdks() {
  std::vector<Jdk> found;
  std::set<std::filesystem::path> seen;
  for_each_home(kSupportedReleases.front(), [&](const std::string& home) {
    std::error_code ignored;
    if (looks_like_jdk(home) && seen.insert(std::filesystem::canonical(home, ignored)).second) {
      found.push_back(inspect_jdk(home));
    }
    return false;
  });
  return found;
}

Jdk choose_jdk(const std::string& wanted, const JdkNeeds& needs) {
  Jdk chosen;
  if (!wanted.empty()) {
    chosen = inspect_jdk(wanted);
    if (const Message fault = shortfall(chosen, {.javac = needs.javac}); !fault.empty()) throw UsageError(fault);
    return chosen;
  }
  for_each_home(needs.preferred, [&](const std::string& home) {
    if (Jdk jdk = inspect_jdk(home); shortfall(jdk, needs).empty()) {
      if (chosen.release == 0 || jdk.release == needs.preferred) chosen = std::move(jdk);
    }
    return chosen.release == needs.preferred;
  });
  if (chosen.release != 0) return chosen;

  std::string found;
  for (const Jdk& jdk : installed_jdks()) found += "\n  " + voice.say(shortfall(jdk, needs));
  std::vector<int> enough;
  std::ranges::copy_if(kSupportedReleases, std::back_inserter(enough),
                       [&](int each) { return each >= needs.at_least; });
  if (enough.empty()) {
    throw UsageError("library:too-new", {{"needed", needs.at_least}, {"supported", supported_releases()}});
  }
  throw UsageError("library:no-jdk", {{"folder", jvm_folder()},
                                      {"supported", fmt::format("{}", fmt::join(enough, ", "))},
                                      {"release", enough.front()},
                                      {"found", found}});
}

// The mapping is never undone: classes point into it for as long as the process lives.
JdkImage::JdkImage(const std::string& java_home)
    : path_(java_home + "/lib/modules"), release_(release_of(version_in(java_home))) {
  const int file = open(path_.c_str(), O_RDONLY | O_CLOEXEC);
  struct stat status {};
  void* start = MAP_FAILED;
  if (file >= 0 && fstat(file, &status) == 0) start = mmap(nullptr, status.st_size, PROT_READ, MAP_PRIVATE, file, 0);
  const std::error_code error(errno, std::generic_category());
  if (file >= 0) close(file);
  if (start == MAP_FAILED) throw UsageError("library:cannot-map", {{"path", path_}, {"cause", error.message()}});
  image_ = Bytes(static_cast<const uint8_t*>(start), status.st_size);

  const Header header = image_.size() < sizeof(Header) ? Header{} : read_at<Header>(image_, 0);
  if (header.magic != kMagic || header.table_length == 0 || header.resources() > image_.size()) {
    throw UsageError("library:not-an-image", {{"path", path_}});
  }
  constexpr size_t kMajorVersionByte = 7;
  constexpr int kVersionAboveRelease = 44;
  const std::optional<Resource> root = find_class("java/lang/Object");
  if (!root || root->bytes.size() <= kMajorVersionByte) throw UsageError("library:not-an-image", {{"path", path_}});
  if (release_ == 0) release_ = root->bytes[kMajorVersionByte] - kVersionAboveRelease;
}

std::optional<JdkImage::Resource> JdkImage::find(std::string_view path) const {
  const auto header = read_at<Header>(image_, 0);
  const size_t bucket = hash(path, kHashMultiplier) % header.table_length;
  // Negative: the index itself. Positive: several paths share the bucket, and this seed parts them.
  const auto redirect = read_at<int32_t>(image_, sizeof(Header) + 4 * bucket);
  if (redirect == 0) return std::nullopt;
  const size_t index = redirect < 0 ? -1 - redirect : hash(path, redirect) % header.table_length;
  const auto location =
      read_location(&image_[header.locations() + read_at<uint32_t>(image_, header.offsets() + 4 * index)]);

  // A path that is not in the image hashes to some other resource.
  std::string found;
  const auto append = [&](std::string_view before, LocationField field, std::string_view after) {
    const std::string_view part = string_at(image_, location[field]);
    if (!part.empty()) found.append(before).append(part).append(after);
  };
  append("/", kModuleName, "/");
  append("", kParent, "/");
  append("", kBase, "");
  append(".", kExtension, "");
  if (found != path) return std::nullopt;

  const size_t start = header.resources() + location[kOffset];
  if (location[kCompressedSize] != 0 || start + location[kSize] > image_.size()) {
    throw UsageError("library:compressed-image", {{"path", path_}});
  }
  return Resource{image_.subspan(start, location[kSize]), string_at(image_, location[kModuleName])};
}

std::optional<JdkImage::Resource> JdkImage::find_class(std::string_view class_name) const {
  const size_t slash = class_name.rfind('/');
  if (slash == std::string_view::npos) return std::nullopt;
  const auto find_in = [&](std::string_view module) { return find(fmt::format("/{}/{}.class", module, class_name)); };
  if (auto found = find_in("java.base")) return found;

  std::string package(class_name.substr(0, slash));
  std::replace(package.begin(), package.end(), '/', '.');
  // A package's entry has two words for each module with such a folder: whether it is empty there, and its name.
  const std::optional<Resource> modules = find("/packages/" + package);
  for (size_t at = 0; modules && at + 8 <= modules->bytes.size(); at += 8) {
    if (auto found = find_in(string_at(image_, read_at<uint32_t>(modules->bytes, at + 4)))) return found;
  }
  return std::nullopt;
}

}  // namespace newvm
