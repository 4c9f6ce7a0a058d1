// Why an object has to be allocated. A cause costs nothing to make: it becomes a message only if someone asks.
#pragma once

#include "jit/ir/node.h"

namespace newvm::jit {

struct Cause {
  std::string_view code;  // in the catalogue; empty for none
  Position where;         // no method, if it holds wherever the object is used
  const Node* user = nullptr;
  int64_t limit = 0, count = 0;
  const Method* method = nullptr;
  const Message* detail = nullptr;
  // The program really lets the object out. Otherwise it stays only because the compiler goes no further.
  bool escapes = false;

  const Klass* holder = nullptr;  // of the new object that holds it, if the cause is that one's
  bool is_box = false;

  [[nodiscard]] Message message() const;
};

// Why an operand of this node must be a real object.
Cause cause_of_use(const Node& user);

// Beside an array on the heap, a longer copy is faster in bulk than as loads and stores.
constexpr int kLongestFollowedCopy = 8;

}  // namespace newvm::jit
