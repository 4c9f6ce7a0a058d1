// How large TLABs are. At a collection each is half used on average, so to waste 1% of eden a thread should get through
// 50 of them between collections: its TLAB is a fiftieth of its share of eden, and that share is a running average.
#pragma once

#include <mutex>
#include <vector>

#include "vm/heap/handle_pool.h"
#include "vm/heap/space.h"
#include "vm/heap/tlab.h"

namespace newvm {

// A buffer as a collection found it, and what was lost by retiring it.
struct TlabRecord {
  Tlab tlab;
  size_t collection_waste;
};
struct TlabResize {
  Tlab tlab;
  size_t former_size;
};

class TlabPolicy {
 public:
  // `handles` may be null.
  TlabPolicy(const ContiguousSpace& eden, HandlePool* handles);

  // Between two collections.
  static size_t target_refills();

  // Pads what is left of the buffer with a filler and gives it up. Returns the bytes lost.
  static size_t retire(Tlab& tlab);
  static void refill(Tlab& tlab, Address start, size_t size);
  // Each object that passes the TLAB by raises the limit, so that a thread does not keep a nearly full one for ever.
  static void count_slow_allocation(Tlab& tlab);

  void attach(Tlab& tlab);
  void detach(Tlab& tlab);
  void for_each(FunctionRef<void(Tlab&)> visit);

  // While the world is stopped. Both tell of each thread, for the log.
  std::vector<TlabRecord> before_collection();
  std::vector<TlabResize> after_collection();
  void restart();
  uint64_t allocated_by_all();
  void hand_in_counts();

 private:
  void start_sizing(Tlab& tlab) const;
  void sample_share(Tlab& tlab) const;

  const ContiguousSpace& eden_;
  HandlePool* handles_;
  std::mutex mutex_;  // threads come and go while the world is stopped too
  std::vector<Tlab*> tlabs_;
  WeightedAverage allocating_threads_;
  size_t eden_capacity_;  // as of the last collection's end, for threads that attach during one
  uint64_t allocated_by_detached_ = 0;
  uint64_t allocated_by_startup_ = 0;
};

}  // namespace newvm
