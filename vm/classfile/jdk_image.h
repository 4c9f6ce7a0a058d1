// The JDK's lib/modules file, mapped: a hash table of uncompressed resources.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "vm/classfile/class_file.h"

namespace newvm {

// `wanted` if it is given, else the first JDK 17 found. Throws UsageError, saying where it looked.
std::string find_java_home(const std::string& wanted);

class JdkImage {
 public:
  struct Resource {
    Bytes bytes;
    std::string_view module;
  };

  // Throws UsageError.
  explicit JdkImage(const std::string& java_home);
  // `class_name` is like "java/lang/String", in whichever module has its package.
  [[nodiscard]] std::optional<Resource> find_class(std::string_view class_name) const;
  // `path` is like "/java.base/java/lang/uniName.dat".
  [[nodiscard]] std::optional<Resource> find(std::string_view path) const;
  [[nodiscard]] Bytes bytes() const { return image_; }

 private:
  Bytes image_;
};

}  // namespace newvm
