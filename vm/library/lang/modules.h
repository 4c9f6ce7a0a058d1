// The library's module system and its built-in ClassLoader objects, started when a program first needs either.
//
// newvm loads the JDK and the class path by itself, so many programs never do. The few methods through which a Module
// or a built-in loader can be reached have stand-ins that call start_modules first.
#pragma once

#include "vm/library/native.h"

namespace newvm {

// Returns at once if they have started, or if this very thread is starting them.
void start_modules(Thread& thread);
// Null for the boot loader.
Object* class_loader_of(Thread& thread, const Klass* klass);
// The name of the klass's module if it is known without starting them, else null.
Object* module_name_string(Thread& thread, Klass* klass);

}  // namespace newvm
