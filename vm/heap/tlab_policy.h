// How large TLABs are. At a collection each is half used on average, so to waste 1% of eden a thread should get through
// 50 of them between collections: its TLAB is a fiftieth of its share of eden, and that share is a running average.
#pragma once

#include <map>
#include <mutex>
#include <vector>

#include "vm/heap/space.h"
#include "vm/heap/tlab.h"

namespace newvm {

class TlabPolicy {
 public:
  explicit TlabPolicy(const ContiguousSpace& eden);

  // Kept back at the end of each buffer, so that a filler's header always fits.
  static size_t reserve();
  static size_t largest();

  // Pads what is left of the buffer with a filler and gives it up. Returns the bytes lost.
  static size_t retire(Tlab& tlab);
  static void refill(Tlab& tlab, Address start, size_t size);
  // Each object that passes the TLAB by raises the limit, so that a thread does not keep a nearly full one for ever.
  static void count_slow_allocation(Tlab& tlab);

  void attach(Tlab& tlab);
  void detach(Tlab& tlab);

  // While the world is stopped.
  void before_collection(bool print);
  void after_collection();
  void restart();
  uint64_t allocated_by_all();
  void hand_in_counts();
  // The start and end of what is left of each buffer, which holds no object.
  std::map<Address, Address> unused_ranges();

 private:
  void start_sizing(Tlab& tlab) const;
  void sample_share(Tlab& tlab) const;

  const ContiguousSpace& eden_;
  std::mutex mutex_;  // threads come and go while the world is stopped too
  std::vector<Tlab*> tlabs_;
  WeightedAverage allocating_threads_;
  size_t eden_capacity_;  // as of the last collection's end, for threads that attach during one
  uint64_t allocated_by_detached_ = 0;
  uint64_t allocated_by_startup_ = 0;
};

}  // namespace newvm
