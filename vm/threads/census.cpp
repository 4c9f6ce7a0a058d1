#include "vm/threads/census.h"

#include <algorithm>
#include <mutex>

namespace newvm::threads {
namespace {

std::mutex census_mutex;
Census counts;

}  // namespace

Census census() {
  const std::lock_guard lock(census_mutex);
  return counts;
}

void reset_peak() {
  const std::lock_guard lock(census_mutex);
  counts.peak = counts.live;
}

void count_start(bool is_daemon) {
  const std::lock_guard lock(census_mutex);
  ++counts.started;
  counts.daemons += static_cast<int>(is_daemon);
  counts.peak = std::max(counts.peak, ++counts.live);
}

void count_end(bool is_daemon) {
  const std::lock_guard lock(census_mutex);
  counts.daemons -= static_cast<int>(is_daemon);
  --counts.live;
}

}  // namespace newvm::threads
