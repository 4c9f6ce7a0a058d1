// What is on the heap, as jmap reports it. Both stop the world, and make no Java object. With `live` they collect
// first.
#pragma once

#include <string>

#include "vm/base/message.h"
#include "vm/threads/thread.h"

namespace newvm::management {

// The table of `jmap -histo`.
std::string class_histogram(Thread& thread, bool live);

struct HeapDumpResult {
  Message error;             // empty if the file is there
  std::string system_error;  // its cause, as strerror has it
  uint64_t bytes = 0;
};
// Writes an HPROF file, whole or not at all, and never in place of another file.
HeapDumpResult dump_heap(Thread& thread, const std::string& path, bool live);

}  // namespace newvm::management
