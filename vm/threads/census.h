// How many java.lang.Threads there are and have been, for ThreadMXBean.
#pragma once

#include <cstdint>

namespace newvm::threads {

struct Census {
  int64_t started = 0;
  int32_t live = 0, daemons = 0, peak = 0;
};
Census census();
void reset_peak();

void count_start(bool is_daemon);
void count_end(bool is_daemon);

}  // namespace newvm::threads
