#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

struct zip;

namespace newvm {

// A jar, read through libzip by one thread at a time.
class JarFile {
 public:
  // Throws ClassFileError if the file is no jar.
  explicit JarFile(std::string path);
  ~JarFile();
  JarFile(const JarFile&) = delete;
  JarFile& operator=(const JarFile&) = delete;

  // Throws ClassFileError for an entry that is damaged or too large.
  [[nodiscard]] std::optional<std::vector<uint8_t>> read(const std::string& name) const;
  // A main attribute of the manifest.
  [[nodiscard]] std::optional<std::string> attribute(std::string_view name) const;

 private:
  std::string path_;
  void (*close_)(zip*);
  zip* archive_ = nullptr;
};

}  // namespace newvm
