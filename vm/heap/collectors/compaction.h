// The two ways to be rid of the dead, once marking has found the living.
#pragma once

#include "vm/heap/collectors/marking.h"

namespace newvm {

// Slides all live objects together, young ones into the old space as far as they fit. Up to `allowed_dead` bytes of
// garbage may stay at the bottom.
void compact(const Marking& live, size_t allowed_dead, Moves& moves, FunctionRef<void(const char*)> phase_ended);

// Moves nothing: each run of dead objects in the old space becomes one free chunk.
void sweep_old(const Marking& live);

}  // namespace newvm
