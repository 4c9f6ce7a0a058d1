#pragma once

#include <stdexcept>

namespace newvm {

// The user asked for something that cannot be done, and no Java code is running to be told. The command prints the
// message and exits with status 1.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace newvm
