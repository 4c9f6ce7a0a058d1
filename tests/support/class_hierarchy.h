// A class hierarchy for testing the verifier without a VM.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "vm/classfile/class_path.h"
#include "vm/classfile/jdk_image.h"
#include "vm/classfile/verifier.h"

namespace newvm::test {

inline const JdkImage& test_jdk() {
  static const JdkImage image(find_java_home(""));
  return image;
}

// Knows the JDK's classes, those on a class path, and the one being verified. Any other is a NoClassDefFoundError.
class TestHierarchy final : public ClassHierarchy {
 public:
  explicit TestHierarchy(const std::vector<std::string>& class_path = {}) : class_path_(class_path) {}

  void verify(const ClassFile& file) {
    subject_ = &file;
    // The VM refuses a class that is its own ancestor before it gets as far as verifying.
    for (std::string_view name = file.super_name; !name.empty(); name = super_of(name)) {
      if (name == file.name) throw ClassFileError("java/lang/ClassCircularityError", std::string(name));
    }
    verify_class(file, *this);
  }

  bool is_interface(std::string_view name) override { return (load(name).access & kAccInterface) != 0; }
  std::string_view super_of(std::string_view name) override { return load(name).super_name; }

  bool is_foreign_protected(std::string_view name, const MemberRef& member) override {
    const auto package = [](std::string_view of) { return of.substr(0, of.rfind('/') + 1); };
    for (; !name.empty(); name = super_of(name)) {
      for (const MemberInfo& declared : member.descriptor.starts_with('(') ? load(name).methods : load(name).fields) {
        if (declared.name != member.name || declared.descriptor != member.descriptor) continue;
        return (declared.access & kAccProtected) != 0 && package(name) != package(subject_->name);
      }
    }
    return false;
  }

 private:
  const ClassFile& load(std::string_view name) {
    if (name == subject_->name) return *subject_;
    if (const auto known = loaded_.find(name); known != loaded_.end()) return *known->second;
    std::unique_ptr<ClassFile> file;
    if (const auto resource = test_jdk().find_class(name)) {
      file = ClassFile::parse_trusted(resource->bytes);
    } else if (auto found = class_path_.find_class(name)) {
      file = ClassFile::parse(std::move(found->bytes), name);
    } else {
      throw ClassFileError("java/lang/NoClassDefFoundError", std::string(name));
    }
    return *loaded_.emplace(name, std::move(file)).first->second;
  }

  ClassPath class_path_;
  const ClassFile* subject_ = nullptr;
  std::map<std::string, std::unique_ptr<ClassFile>, std::less<>> loaded_;
};

}  // namespace newvm::test
