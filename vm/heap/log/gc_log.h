// HotSpot's logs of the heap: 8's lines for the Print flags, and 17's or 25's for -Xlog.
#pragma once

#include "vm/heap/log/records.h"

namespace newvm::gc_log {

// Reads the options and opens the files. Throws UsageError.
void start();
void set_verbose(bool verbose);
// The processor times are only read when a log shows them.
Times now();
void print_pause(const PauseRecord& pause);
// At exit.
void print_heap(const heap::Layout& layout);
// Of a thread that has taken a new TLAB.
void print_refill(const Tlab& tlab);

}  // namespace newvm::gc_log
