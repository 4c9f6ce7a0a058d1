// Method handles. The library turns each handle into a LambdaForm, a static method of bytecode, and leaves two things
// to the VM: entering a handle's form (invokeBasic), and calling the method that a MemberName names (linkToStatic and
// its kin). HotSpot has hand-written machine code for them. Here they are bytecode too, so neither tier knows of them:
//
//   static int linkToStatic(Object a, int b, Object member) {
//     Entry$LI$I entry = member.method.direct;       // made at the first call
//     return entry.invoke(a, b);
//   }
//   final class Target extends Entry$LI$I {          // one class, and one object, for each method called this way
//     int invoke(Object a, int b) { return String.indexOf(a, b); }
//   }
//
// Where the handle is a constant, so is the entry, and the JIT inlines its way to the target.
#pragma once

#include <string>
#include <string_view>

#include "vm/object/klass.h"
#include "vm/threads/roots.h"

namespace newvm {

constexpr std::string_view kMethodHandleClass = "java/lang/invoke/MethodHandle";
constexpr std::string_view kVarHandleClass = "java/lang/invoke/VarHandle";

// handle_linkers.cpp

// Every reference becomes Object, and every small integer int. Forms are shared by all types with one basic type.
std::string basic_descriptor(std::string_view method_descriptor);
// The static method that does what invokeBasic or a linkTo method does; null for any other name.
Method* handle_linker(Thread& thread, std::string_view name, std::string_view descriptor);
// The java.lang.invoke.ResolvedMethodName of a method, which holds its entries.
Object* resolved_method_name(Thread& thread, Method& method);
// In a field that the VM adds to a MemberName: its Method or Field, once it is resolved.
void*& vm_target_of(const Object* member_name);

// library_linkage.cpp: what the VM asks of java.lang.invoke.MethodHandleNatives. The first call starts that package.

// These two give a static method that takes all that the call pops.
Method* link_site_by_library(Thread& thread, Klass& from, int index);
Method* link_call_by_library(Thread& thread, Klass& from, Klass& named, std::string_view name,
                             std::string_view descriptor);

}  // namespace newvm
