#pragma once

#include <string>
#include <utility>

#include "vm/base/errors.h"

namespace newvm::tools {

// An error followed by lines that must not be wrapped, such as javac's.
class DetailedError : public UsageError {
 public:
  DetailedError(const Message& message, std::string details) : UsageError(message), details(std::move(details)) {}
  std::string details;  // whole lines, already harmless
};

}  // namespace newvm::tools
