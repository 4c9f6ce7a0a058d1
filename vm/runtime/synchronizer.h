// Locking, and the identity hash that shares the mark word with it.
//
// Compiled code has its own copy of the uncontended cases, and leaves all else to these functions:
//   enter  biased to this thread in the klass's epoch: push a record. Neutral: push a record holding the mark, and CAS
//          its address into the object. Pointing into this thread's lock stack: push a record holding 0.
//   exit   if the top record is the object's and the one below it is no hole: with the bias pattern, or a record
//          holding 0, pop; with a mark that points at the record, CAS the displaced mark back and pop.
// So a record for an inflated lock never holds 0, and the record below lock_base has a non-null object.
#pragma once

#include "vm/runtime/handles.h"

namespace newvm::synchronizer {

// The same uncontended cases, for the interpreter. They never block, collect or throw; false means nothing was done.
bool try_enter(Thread& thread, Object* object);
bool try_exit(Thread& thread, Object* object);

// May block and so collect. Throws StackOverflowError when the lock stack is full.
void enter(Thread& thread, Handle object);
// Never blocks or collects. False if this thread does not hold the lock.
[[nodiscard]] bool exit(Thread& thread, Object* object);

int32_t identity_hash(Thread& thread, Handle object);

// Called at the end of start-up: makes classes biasable, now or after BiasedLockingStartupDelay.
void start_biased_locking(Thread& thread);
// The prototype header for a class that is being defined.
MarkWord initial_prototype_header();
// The objects of inflated monitors.
void visit_weak_roots(RootVisitor visit);

}  // namespace newvm::synchronizer
