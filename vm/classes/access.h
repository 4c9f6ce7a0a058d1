// Who may use a class or a member (JVMS 5.4.4).
#pragma once

#include "vm/classes/packages.h"
#include "vm/object/klass.h"
#include "vm/threads/thread.h"

namespace newvm {

// The klass itself if it names no host, or one that cannot be loaded or does not list it.
Klass* nest_host_of(Thread& thread, Klass* klass);
bool are_nestmates(Thread& thread, Klass* one, Klass* other);

bool can_access_class(const Klass* from, const Klass* target);
// A member of `holder` with these access flags, reached through the class `named`. Without a thread no nest host
// is loaded, and the answer is no where that would be needed.
bool can_access_member(Thread* thread, Klass* from, const Klass* named, Klass* holder, uint16_t access);

}  // namespace newvm
