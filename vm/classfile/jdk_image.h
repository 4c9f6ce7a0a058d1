// The installed JDKs, and one's lib/modules file, mapped: a hash table of uncompressed resources.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vm/base/message.h"
#include "vm/classfile/class_file.h"

namespace newvm {

// Those for which vm/library has tables.
inline constexpr std::array kSupportedReleases = {17, 25};

struct Jdk {
  std::string home;
  std::string version;  // such as "17.0.15"
  int release = 0;      // 0 if the folder holds no JDK
  bool has_javac = false;
  Message fault;  // why newvm cannot run on its class library; empty if it can
};

Jdk inspect_jdk(const std::string& home);
// Of whatever release: JAVA_HOME's, then those in /usr/lib/jvm (or $NEWVM_JVM_DIR), then that of the java on PATH.
std::vector<Jdk> installed_jdks();

struct JdkNeeds {
  int preferred = kSupportedReleases.front();
  int at_least = 0;  // what the program's class files or language ask for
  bool javac = false;
};
// The JDK in `wanted` if that is given, whatever its release. Else the first installed one of the preferred release
// that serves, or of another. Throws UsageError, saying what it found and why that will not do.
Jdk choose_jdk(const std::string& wanted, const JdkNeeds& needs = {});
inline std::string find_java_home(const std::string& wanted) { return choose_jdk(wanted).home; }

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
  [[nodiscard]] int release() const { return release_; }

 private:
  std::string path_;
  Bytes image_;
  int release_ = 0;
};

}  // namespace newvm
