// Method.invoke and Constructor.newInstance end in a native, through which the JIT cannot see. So for a method that is
// often called that way, the VM writes an invoker, which has the native's parameters:
//
//   static Object invoke(Constructor c, Object[] args) {
//     if (args.length != 1 || !(args[0] instanceof Integer x)) return newInstance0(c, args);   // it widens, or throws
//     try { return new Point(x.intValue()); } catch (Throwable t) { throw new InvocationTargetException(t); }
//   }
//
// The library's reflection is shared by all its callers, so its profile says nothing. Instead a few of the calls are
// sampled, to learn which methods each place in the program calls. None of this happens without the JIT.
#pragma once

#include <vector>

#include "jit/ir/node.h"

namespace newvm::jit {

// Before its first call. If it is one of the two natives, it will be sampled, and use the invokers.
void watch_if_reflective(Method& method);

struct ReflectiveTarget {
  Method* method;
  Method* invoker;
};
// What the program has been seen to call by way of the native at this position.
std::vector<ReflectiveTarget> reflective_targets(const Position& position);

// For compiled code: the invoker of the klass's method with this index, or else the native.
Method* invoker_or_native(const Klass* holder, int32_t slot, Method* native);

}  // namespace newvm::jit
