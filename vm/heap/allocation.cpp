// Where an object goes when it does not fit the TLAB: a new TLAB, shared eden, the old space; and only then a
// collection.
#include <fmt/format.h>

#include <thread>

#include "vm/base/events.h"
#include "vm/base/flags.h"
#include "vm/base/statistics.h"
#include "vm/heap/generations.h"
#include "vm/heap/pause.h"
#include "vm/heap/stress.h"

namespace newvm {
namespace {

constexpr size_t kHugePagesAfter = 4 * kMB;

int64_t figure(size_t value) { return static_cast<int64_t>(value); }

struct Claim {
  Address start = 0;  // 0: eden has no room
  size_t size = 0;
  int retries = 0;
};

// Eden belongs to all threads, so its top moves by compare-and-swap. A thread that loses the race looks again.
Claim claim_eden(size_t least, size_t most, Address limit) {
  std::atomic<Address>& eden_top = generations->young.eden.top;
  Address top = eden_top.load(std::memory_order_relaxed);
  for (int retries = 0; top + least <= limit; ++retries) {
    const size_t size = std::min(most, limit - top);
    // The race is a few nanoseconds wide, too little to show in a short trace, so a traced creation dawdles.
    if (retries == 0 && events::tracing()) std::this_thread::yield();
    if (eden_top.compare_exchange_strong(top, top + size, std::memory_order_relaxed)) return {top, size, retries};
  }
  return {};
}

bool is_pretenured(size_t size) {
  return flags.PretenureSizeThreshold != 0 && size / kWordSize >= flags.PretenureSizeThreshold / kWordSize;
}

// The refill rule: a TLAB is thrown away only if little of it is left. On HotSpot `main` starts with the TLAB that
// start-up left, and keeps it when an object is too large for it; here that TLAB went with the rest of eden.
bool keeps_tlab(const Tlab& tlab, size_t size) {
  return tlab.free() > tlab.refill_waste_limit ||
         (tlab.emptied_by_startup && is_pretenured(size) && size > tlab.desired_size);
}

Memory take_new_tlab(Tlab& tlab, size_t size) {
  const size_t wasted = TlabPolicy::retire(tlab);
  tlab.recent.refill_waste += wasted;
  const size_t least = size + TlabPolicy::reserve();
  const size_t most = std::min(tlab.desired_size + size, TlabPolicy::largest());
  const Claim claim = least <= most ? claim_eden(least, most, generations->eden_limit) : Claim{};
  if (claim.start == 0) return {};
  const size_t waste_limit = tlab.refill_waste_limit;
  TlabPolicy::refill(tlab, claim.start, claim.size);
  statistics.tlab_refills.fetch_add(1, std::memory_order_relaxed);
  if (events::tracing()) {
    Event event(EventKind::kTlabRefill);
    event.number("wasted", figure(wasted)).hex("start", tlab.start).hex("end", tlab.end);
    event.number("waste_limit", figure(waste_limit)).number("desired_size", figure(tlab.desired_size));
    event.hex("eden_top", claim.start + claim.size).number("retries", claim.retries).emit();
  }
  return {tlab.allocate(size), Space::kTlab};
}

std::string why_outside_tlab(const Tlab& tlab, bool collected) {
  if (!flags.UseTLAB) return "TLABs are off";
  if (collected) return "the object that caused a collection is placed before any new TLAB";
  if (tlab.start == 0) return "eden has no room for a new TLAB around it";
  return fmt::format("the TLAB is kept: what is left of it is over the waste limit of {}",
                     readable_size(tlab.refill_waste_limit));
}

Memory take_from_eden(Tlab& tlab, size_t size, bool collected) {
  if (is_pretenured(size)) return {};
  const Claim claim = claim_eden(size, size, collected ? generations->young.eden.end : generations->eden_limit);
  if (claim.start == 0) return {};
  tlab.allocated += size;
  ++tlab.eden_cas;
  if (events::tracing()) {
    Event event(EventKind::kEdenCas);
    event.hex("top", claim.start).hex("new_top", claim.start + size).number("retries", claim.retries);
    event.text("reason", why_outside_tlab(tlab, collected)).emit();
  }
  return {claim.start, Space::kEden};
}

std::string why_not_eden(size_t size) {
  const ContiguousSpace& eden = generations->young.eden;
  if (is_pretenured(size)) {
    return fmt::format("its {} reach the PretenureSizeThreshold of {}", readable_size(size),
                       readable_size(flags.PretenureSizeThreshold));
  }
  if (size > eden.capacity()) {
    return fmt::format("its {} exceed eden's whole capacity of {}", readable_size(size),
                       readable_size(eden.capacity()));
  }
  return fmt::format("eden has {} free, too little for {}", readable_size(eden.free()), readable_size(size));
}

bool may_start_old(size_t size) {
  return generations->history.tight || is_pretenured(size) || size > generations->young.eden.capacity();
}

std::string why_collect(size_t size) {
  if (!may_start_old(size)) return why_not_eden(size);
  return fmt::format("an object finds no place in eden, for {}, nor in the old space, which has {} free",
                     why_not_eden(size), readable_size(generations->old.free()));
}

void report_old(Chunk chunk, size_t size) {
  const OldGeneration& old = generations->old;
  Event event(EventKind::kOld);
  event.hex("address", chunk.start).text("reason", why_not_eden(size));
  event.hex("old_top", old.space.top).hex("old_end", old.space.end);
  if (old.has_free_lists()) {
    event.hex("chunk", chunk.start).number("chunk_size", figure(chunk.size));
    event.number("remainder", figure(chunk.size - old.block_size(size)));
  }
  event.emit();
}

// Growing is only for a pause.
Memory take_outside_eden(Tlab& tlab, size_t size, bool may_grow) {
  Generations& heap = *generations;
  std::unique_lock lock(heap.mutex);
  if (heap.history.tight && !is_pretenured(size)) {
    if (const Address address = heap.young.from().allocate(size)) {
      tlab.allocated += size;
      return {address, Space::kSurvivor};
    }
  }
  Chunk chunk = heap.old.allocate(size);
  if (chunk.start == 0 && may_grow) chunk = heap.old.grow_and_allocate(size);
  if (chunk.start == 0) return {};
  lock.unlock();
  tlab.allocated += size;
  if (events::tracing()) report_old(chunk, size);
  return {chunk.start, Space::kOld};
}

// The world is stopped, so nobody else can take the room that a collection makes.
Memory collect_and_take(Tlab& tlab, size_t size) {
  const auto after = [&](Plan plan, std::string reason) {
    run_pause({.plan = plan, .cause = "Allocation Failure", .reason = std::move(reason), .wanted = size});
    const Memory memory = take_from_eden(tlab, size, true);
    return memory.address != 0 ? memory : take_outside_eden(tlab, size, true);
  };
  const OldGeneration& old = generations->old;
  const Plan first = generations->history.tight ? Plan::kFull : is_pretenured(size) ? Plan::kOldFirst : Plan::kYoung;
  Memory memory = after(first, why_collect(size));
  if (memory.address == 0 && old.has_free_lists() && old.available() >= size) {
    memory = after(Plan::kCompact, fmt::format("the old space has {} free, but no chunk of {}",
                                               readable_size(old.available()), readable_size(size)));
  }
  if (memory.address != 0) return memory;
  return after(Plan::kLastResort, fmt::format("no space has room for {}, so soft references go", readable_size(size)));
}

}  // namespace

Memory heap::allocate_in_eden(Tlab& tlab, size_t size) {
  if (tlab.allocated + size > kHugePagesAfter) generations->prefer_huge_pages();
  if (!flags.UseTLAB) return take_from_eden(tlab, size, false);
  if (!keeps_tlab(tlab, size)) {
    const Memory memory = take_new_tlab(tlab, size);
    return memory.address != 0 ? memory : take_from_eden(tlab, size, false);
  }
  const Memory memory = take_from_eden(tlab, size, false);
  if (memory.address != 0) TlabPolicy::count_slow_allocation(tlab);
  return memory;
}

std::optional<heap::SharedEden> heap::shared_eden_for(size_t size) {
  if (flags.UseTLAB || is_pretenured(size)) return std::nullopt;
  return SharedEden{&generations->young.eden.top, &generations->eden_limit};
}

Memory heap::allocate_or_collect(Tlab& tlab, size_t size) {
  Generations& heap = *generations;
  if (tlab.free() > tlab.refill_waste_limit) TlabPolicy::count_slow_allocation(tlab);
  Memory memory;
  for (bool collected = false; !collected && memory.address == 0;) {
    if (may_start_old(size)) {
      memory = take_outside_eden(tlab, size, false);
      if (memory.address != 0) break;
    }
    const uint64_t pauses = heap.history.pauses;
    heap.host.stop_the_world([&] {
      // Threads run out of eden together. One collects; the others find that there is room again.
      if (heap.history.pauses != pauses) return;
      collected = true;
      if (stress::is_due(size)) {
        stress::collect();
        memory = take_from_eden(tlab, size, true);
      }
      if (memory.address == 0) memory = collect_and_take(tlab, size);
    });
    if (!collected) memory = allocate_in_eden(tlab, size);
  }
  return memory;
}

}  // namespace newvm
