// The verifier's reference types. Where paths meet, a reference's type becomes the set of the classes that it may have,
// not their common superclass, so merging loads no class; one is loaded only to prove that a use is legal.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "vm/classfile/class_hierarchy.h"

namespace newvm {

class ReferenceTypes {
 public:
  explicit ReferenceTypes(ClassHierarchy& hierarchy) : hierarchy_(hierarchy) {}

  // Types are numbers, and equal types have equal numbers.
  int named(std::string_view class_name);
  int either(int a, int b);
  // The classes and array classes that the type stands for.
  std::vector<std::string_view> names(int type);
  bool is_assignable(int type, std::string_view class_name);
  // A rough count of the steps taken so far.
  [[nodiscard]] size_t work() const { return work_; }

 private:
  using BitSet = std::vector<uint64_t>;  // of the numbers of named types
  struct Type {
    std::string_view name;
    const BitSet* members;  // null for a named type
  };

  bool is_assignable(std::string_view from, std::string_view to);

  ClassHierarchy& hierarchy_;
  std::vector<Type> types_;
  std::map<std::string, int, std::less<>> by_name_;
  std::map<BitSet, int> by_members_;
  std::map<std::pair<int, int>, bool> assignable_;
  size_t work_ = 0;
};

}  // namespace newvm
