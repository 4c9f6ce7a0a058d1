// Every write of a mark word by locking or hashing goes through here, so that a trace can list them all.
#pragma once

#include <string>

#include "vm/base/events.h"
#include "vm/object/object.h"

namespace newvm {

// Compare-and-swap, and for a traced object the `mark-change` event, as one step: so events come in the true order.
// `cause` is only asked if there is an event.
bool change_mark(Object* object, MarkWord from, MarkWord to, FunctionRef<std::string()> cause);
inline bool change_mark(Object* object, MarkWord from, MarkWord to, const char* cause) {
  return change_mark(object, from, to, [cause] { return std::string(cause); });
}

// The name of the thread in a biased mark, saying so if it has ended.
std::string bias_owner_name(MarkWord mark);

}  // namespace newvm
