// Resolution's way up to vm/invoke, which defines these.
//
// For each bootstrap method that javac uses, the VM writes a small class of plain
// bytecode, so no method handle is ever made: start-up stays short, traces stay clean, and the JIT inlines the result
// like any other code. All else is linked by the library's java.lang.invoke.
// Each of these gives a static method that takes all that the call pops.
#pragma once

#include "vm/object/klass.h"
#include "vm/threads/thread.h"

namespace newvm {

struct CallSite {
  Method* method;
  bool shared;  // it has no identity or state, so it serves every invokedynamic that names the entry
};
// `index` is an InvokeDynamic entry. Throws BootstrapMethodError, or the error of an entry that it needs.
CallSite link_call_site(Thread& thread, Klass& from, int index);

// The methods of VarHandle and MethodHandle that take whatever descriptor a call gives them (JVMS 2.9.3).
// Null for any other.
Method* signature_polymorphic(const Klass& named, std::string_view name);
Method* link_polymorphic_call(Thread& thread, Klass& from, Klass& named, const MemberRef& member);

// What `ldc` pushes for a MethodType, MethodHandle or Dynamic entry.
Object* link_constant(Thread& thread, Klass& from, int index);

}  // namespace newvm
