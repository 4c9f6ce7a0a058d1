// The way up to vm/creation, which defines these: loading a class makes objects, as making an object loads classes.
// They are never traced, run no constructor, and may collect and throw. The klass is initialised, or the caller knows
// better.
#pragma once

#include <span>

#include "vm/object/klass.h"
#include "vm/threads/thread.h"

namespace newvm {

Object* new_instance(Thread& thread, Klass* klass);
Object* new_array(Thread& thread, Klass* array_klass, int32_t length);
Object* new_multi_array(Thread& thread, Klass* array_klass, std::span<const Slot> counts);
// A java.lang.Class of `size` bytes, which leaves room for static fields.
Object* new_mirror(Thread& thread, size_t size);

}  // namespace newvm
