// Loader constraints (JVMS 5.3.4). When classes of two loaders share a field or a method, both loaders must mean the
// same class by each name in its descriptor, now and later. Without that, an object could pass for one of another type.
#pragma once

#include <string>
#include <string_view>

#include "vm/object/klass.h"
#include "vm/threads/thread.h"

namespace newvm {

// Returns the name on which the two loaders already disagree; empty if the constraints hold.
std::string_view add_loader_constraints(ClassLoaderData* one, ClassLoaderData* other, std::string_view descriptor);
// `user` uses or overrides the member of `holder`. Throws LinkageError.
[[noreturn]] void throw_constraint_violation(Thread& thread, const Klass& user, const Klass& holder,
                                             std::string_view member, std::string_view type);
// Before `loader` comes to know `klass` by its name. Throws LinkageError.
void check_loader_constraints(Thread& thread, ClassLoaderData* loader, const Klass& klass);

}  // namespace newvm
