#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "vm/classfile/manifest.h"

struct zip;

namespace newvm {

// A jar, read through libzip by one thread at a time. Where a zip file can be read in two ways, it is the JDK's way:
// anything may come before or after the archive, and of two entries with one name the later wins.
class JarFile {
 public:
  // Throws UsageError if the file is no jar, and ClassFileError if its manifest cannot be unpacked.
  explicit JarFile(std::string path);

  // Throws ClassFileError for an entry that is damaged or too large.
  [[nodiscard]] std::optional<std::vector<uint8_t>> read(const std::string& name) const;
  // Without attributes if there is none.
  [[nodiscard]] const Manifest& manifest() const { return manifest_; }

 private:
  std::string path_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::unordered_map<std::string, uint64_t> indexes_;
  Manifest manifest_;
};

}  // namespace newvm
