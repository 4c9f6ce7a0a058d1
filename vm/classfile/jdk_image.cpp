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
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <set>

#include "vm/base/errors.h"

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

bool is_jdk_17(const std::string& home) {
  std::ifstream release(home + "/release");
  for (std::string line; std::getline(release, line);) {
    if (line.starts_with("JAVA_VERSION=\"17")) return access((home + "/lib/modules").c_str(), R_OK) == 0;
  }
  return false;
}

}  // namespace

std::string find_java_home(const std::string& wanted) {
  if (!wanted.empty()) {
    if (is_jdk_17(wanted)) return wanted;
    throw UsageError(
        fmt::format("{} is not a JDK 17: newvm needs its lib/modules, and a release file that says 17", wanted));
  }
  // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread runs yet
  if (const char* home = std::getenv("JAVA_HOME"); home != nullptr && is_jdk_17(home)) return home;
  if (const char* debian = "/usr/lib/jvm/java-17-openjdk-amd64"; is_jdk_17(debian)) return debian;
  std::error_code ignored;
  std::set<std::string> installed;
  for (const auto& entry : std::filesystem::directory_iterator("/usr/lib/jvm", ignored)) installed.insert(entry.path());
  if (const auto found = std::find_if(installed.begin(), installed.end(), is_jdk_17); found != installed.end()) {
    return *found;
  }
  throw UsageError(
      "found no JDK 17 in JAVA_HOME or under /usr/lib/jvm: install openjdk-17-jdk-headless, or give --java-home=DIR");
}

// The mapping is never undone: classes point into it for as long as the process lives.
JdkImage::JdkImage(const std::string& java_home) {
  const std::string path = java_home + "/lib/modules";
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  struct stat status {};
  void* start = MAP_FAILED;
  if (file >= 0 && fstat(file, &status) == 0) start = mmap(nullptr, status.st_size, PROT_READ, MAP_PRIVATE, file, 0);
  const std::error_code error(errno, std::generic_category());
  if (file >= 0) close(file);
  if (start == MAP_FAILED) throw UsageError(fmt::format("cannot map {}: {}", path, error.message()));
  image_ = Bytes(static_cast<const uint8_t*>(start), status.st_size);

  const Header header = image_.size() < sizeof(Header) ? Header{} : read_at<Header>(image_, 0);
  if (header.magic != kMagic || header.table_length == 0 || header.resources() > image_.size()) {
    throw UsageError(fmt::format("{} is not a JDK's module image", path));
  }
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
    throw UsageError("the JDK's lib/modules is compressed or cut short: give --java-home=DIR of a full JDK 17");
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
