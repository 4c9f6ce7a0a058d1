#pragma once

#include <string_view>

#include "vm/classfile/class_file.h"

namespace newvm {

// What the verifier must ask the class loader. Names are of classes, never of arrays. A class that cannot be loaded
// is reported by whatever exception the runtime throws, which passes through the verifier.
class ClassHierarchy {
 public:
  virtual ~ClassHierarchy() = default;
  virtual bool is_interface(std::string_view name) = 0;
  // Empty for java/lang/Object. The view outlives the verification.
  virtual std::string_view super_of(std::string_view name) = 0;
  // Is the member that `name`, a superclass, has or inherits protected, and declared in another run-time package than
  // the class being verified?
  virtual bool is_foreign_protected(std::string_view name, const MemberRef& member) = 0;
};

}  // namespace newvm
