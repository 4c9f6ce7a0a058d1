// Every write of a mark word by locking or hashing goes through here, so that a trace can list them all; and so does
// every lock and unlock that writes none.
#pragma once

#include <string_view>

#include "vm/base/events.h"
#include "vm/object/object.h"

namespace newvm {

// What the calling thread is doing. A lock is reported before its record is pushed, an unlock before it is popped.
enum class LockAction : uint8_t { kOther, kLock, kUnlock, kWait, kWake, kNotify, kHash };

// Compare-and-swap, and for a traced object the `mark-change` event, as one step: so events come in the true order.
// `cause` is only asked if there is an event.
bool change_mark(Object* object, MarkWord from, MarkWord to, FunctionRef<Message()> cause,
                 LockAction action = LockAction::kOther);
inline bool change_mark(Object* object, MarkWord from, MarkWord to, const char* code,
                        LockAction action = LockAction::kOther) {
  const auto cause = [code] { return Message(code); };
  return change_mark(object, from, to, cause, action);
}

// The `lock` event, for a traced object. But for a hash, the thread holds the lock.
void report_lock_event(const Object* object, LockAction action, std::string_view code);
inline void report_unwritten(const Object* object, LockAction action, std::string_view code) {
  if (events::enabled()) report_lock_event(object, action, code);
}

// Adds what those events say of a lock, for any object as it is now. The world is stopped.
void add_lock_fields(Event& event, const Object* object);

// The name of the thread in a biased mark, saying so if it has ended.
Message bias_owner(MarkWord mark);

}  // namespace newvm
