// A large TLAB needs few refills, and a small one wastes little of eden; tlab_policy.h has the balance. These are the
// sizing rules of HotSpot's ThreadLocalAllocBuffer. A desired size always holds MinTLABSize and a filler, and is never
// more than one filler can cover.
#include "vm/heap/tlab_policy.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "vm/base/flags.h"
#include "vm/base/statistics.h"
#include "vm/heap/filler.h"

namespace newvm {
namespace {

void reset_waste_limit(Tlab& tlab) {
  tlab.refill_waste_limit = tlab.desired_size / kWordSize / flags.TLABRefillWasteFraction * kWordSize;
}

void set_desired_words(Tlab& tlab, size_t words) {
  const size_t least = align_down(flags.MinTLABSize, kWordSize) + filler::smallest();
  const size_t size = std::min(std::max(words * kWordSize, least), filler::kLargest);
  tlab.desired_size = align_up(size, geometry.alignment);
  reset_waste_limit(tlab);
}

}  // namespace

TlabPolicy::TlabPolicy(const ContiguousSpace& eden, HandlePool* handles)
    : eden_(eden), handles_(handles), eden_capacity_(eden.capacity()) {
  allocating_threads_.sample(1, flags.TLABAllocationWeight);
}

size_t TlabPolicy::target_refills() { return std::max<size_t>(1, 100 / (2 * flags.TLABWasteTargetPercent)); }

size_t TlabPolicy::retire(Tlab& tlab) {
  if (tlab.start == 0) return 0;
  const size_t waste = tlab.free() + filler::smallest();
  filler::fill(tlab.top, waste);
  tlab.allocated += tlab.top - tlab.start;
  tlab.start = tlab.top = tlab.end = 0;
  return waste;
}

void TlabPolicy::refill(Tlab& tlab, Address start, size_t size) {
  if (flags.ZeroTLAB) std::memset(reinterpret_cast<void*>(start), 0, size);
  tlab.start = tlab.top = start;
  tlab.end = start + size - filler::smallest();
  tlab.emptied_by_startup = false;
  ++tlab.recent.refills;
  reset_waste_limit(tlab);
}

void TlabPolicy::count_slow_allocation(Tlab& tlab) {
  tlab.refill_waste_limit += flags.TLABWasteIncrement * kWordSize;
  ++tlab.recent.slow_allocations;
}

void TlabPolicy::start_sizing(Tlab& tlab) const {
  const size_t eden_words = eden_capacity_ / kWordSize;
  const size_t threads = std::max(1L, std::lround(allocating_threads_.value()));
  set_desired_words(tlab, flags.TLABSize != 0 ? flags.TLABSize / kWordSize : eden_words / (threads * target_refills()));
  const size_t expected_words = tlab.desired_size / kWordSize * target_refills();
  tlab.share_of_eden = {};
  tlab.share_of_eden.sample(static_cast<float>(expected_words) / static_cast<float>(eden_words),
                            flags.TLABAllocationWeight);
  tlab.allocated_at_last_collection = tlab.allocated;
}

void TlabPolicy::attach(Tlab& tlab) {
  const std::lock_guard lock(mutex_);
  start_sizing(tlab);
  tlabs_.push_back(&tlab);
}

void TlabPolicy::detach(Tlab& tlab) {
  const std::lock_guard lock(mutex_);
  retire(tlab);
  if (handles_ != nullptr) handles_->retire(tlab.handles);
  allocated_by_detached_ += tlab.allocated;
  statistics.eden_cas += std::exchange(tlab.eden_cas, 0);
  std::erase(tlabs_, &tlab);
}

void TlabPolicy::for_each(FunctionRef<void(Tlab&)> visit) {
  const std::lock_guard lock(mutex_);
  for (Tlab* tlab : tlabs_) visit(*tlab);
}

// A collection that comes early, such as System.gc(), says little about who fills eden.
void TlabPolicy::sample_share(Tlab& tlab) const {
  const auto bytes = static_cast<double>(tlab.allocated - tlab.allocated_at_last_collection);
  tlab.allocated_at_last_collection = tlab.allocated;
  if (tlab.recent.refills == 0 || eden_.used() <= eden_.capacity() / 2) return;
  tlab.share_of_eden.sample(static_cast<float>(std::min(1.0, bytes / static_cast<double>(eden_.used()))),
                            flags.TLABAllocationWeight);
}

std::vector<TlabRecord> TlabPolicy::before_collection() {
  const std::lock_guard lock(mutex_);
  std::vector<TlabRecord> records;
  int allocating = 0;
  for (Tlab* tlab : tlabs_) {
    sample_share(*tlab);
    const size_t waste = retire(*tlab);
    if (flags.UseTLAB) records.push_back({*tlab, waste});
    allocating += tlab->recent.refills > 0;
    tlab->recent = {};
    tlab->handles = {};
    tlab->emptied_by_startup = false;
  }
  if (allocating > 0) allocating_threads_.sample(static_cast<float>(allocating), flags.TLABAllocationWeight);
  return records;
}

std::vector<TlabResize> TlabPolicy::after_collection() {
  const std::lock_guard lock(mutex_);
  eden_capacity_ = eden_.capacity();
  std::vector<TlabResize> resizes;
  if (!flags.ResizeTLAB) return resizes;
  const size_t eden_words = eden_capacity_ / kWordSize;
  for (Tlab* tlab : tlabs_) {
    const size_t former_size = tlab->desired_size;
    const auto share = static_cast<size_t>(tlab->share_of_eden.value() * static_cast<float>(eden_words));
    set_desired_words(*tlab, share / target_refills());
    if (flags.UseTLAB) resizes.push_back({*tlab, former_size});
  }
  return resizes;
}

void TlabPolicy::restart() {
  allocated_by_startup_ += allocated_by_all();
  const std::lock_guard lock(mutex_);
  allocating_threads_ = {};
  allocating_threads_.sample(1, flags.TLABAllocationWeight);
  for (Tlab* tlab : tlabs_) {
    start_sizing(*tlab);
    tlab->emptied_by_startup = true;
  }
}

void TlabPolicy::hand_in_counts() {
  const std::lock_guard lock(mutex_);
  for (Tlab* tlab : tlabs_) statistics.eden_cas += std::exchange(tlab->eden_cas, 0);
}

uint64_t TlabPolicy::allocated_by_all() {
  const std::lock_guard lock(mutex_);
  uint64_t total = allocated_by_detached_;
  for (const Tlab* tlab : tlabs_) total += tlab->allocated_so_far();
  return total - allocated_by_startup_;
}

}  // namespace newvm
