// What the fast path of new.h falls back on, and the ways into creation other than the bytecode `new`.
#pragma once

#include <span>

#include "vm/classfile/bytecodes.h"
#include "vm/creation/report.h"

namespace newvm {

constexpr int32_t kNotAnArray = -1;

// Resolve, load, link, initialise, allocate, collect, throw.
template <bool kWatched>
Object* new_slow_path(Thread& thread, Klass& from, int index, SlowReason why);

// Any of the four creating bytecodes, down to the push of the reference. `counts` are an array's lengths, outermost
// first.
template <bool kWatched>
void execute_creation(Thread& thread, Klass& from, const Bytecode& bytecode, std::span<const Slot> counts, Slot& top);

// For natives that make an object on a program's behalf: traced, with `how` such as "clone". An instance's klass is
// checked and initialised as by `new`, but the exception for an abstract one is InstantiationException.
Object* create_for_native(Thread& thread, Klass* klass, int32_t length, const char* how);

}  // namespace newvm
