#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vm/classfile/manifest.h"

namespace newvm {

// Folders and jars, searched in order; a jar's Class-Path entries follow it. Any thread may search.
class ClassPath {
 public:
  struct Found {
    std::vector<uint8_t> bytes;
    std::string entry;  // the folder or jar
  };

  explicit ClassPath(const std::vector<std::string>& entries);
  ~ClassPath();
  void append(std::string entry);
  // `class_name` is like "demo/Main". Throws ClassFileError for a file that is there but unreadable or too large.
  [[nodiscard]] std::optional<Found> find_class(std::string_view class_name) const;
  // Why searches have passed over files on the path: the likely cause when a class is not found.
  [[nodiscard]] std::vector<std::string> problems() const;

 private:
  struct Entries;
  std::unique_ptr<Entries> entries_;
};

// Throws UsageError if the file is no jar, or the JDK would refuse its manifest.
Manifest manifest_of(const std::string& jar);
// One main attribute of that, such as "Main-Class", without the spaces around it.
std::optional<std::string> manifest_attribute(const std::string& jar, std::string_view name);

}  // namespace newvm
