#pragma once

#include <stdexcept>

#include "vm/base/message.h"

namespace newvm {

// The user asked for something that cannot be done, and no Java code is running to be told. The command prints the
// message and exits with status 1.
class UsageError : public std::runtime_error {
 public:
  explicit UsageError(const Message& message) : std::runtime_error(voice.say(message)) {}
  UsageError(std::string_view code, std::initializer_list<Fact> facts) : UsageError(Message(code, facts)) {}
};

inline void warn(std::string_view code, std::initializer_list<Fact> facts = {}) { voice.warn(Message(code, facts)); }

}  // namespace newvm
