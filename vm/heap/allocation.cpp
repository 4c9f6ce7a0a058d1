// Where an object goes when it does not fit the TLAB: a new TLAB, shared eden, the old space; and only then a
// collection. HotSpot has this in MemAllocator and the heap's mem_allocate.
#include <thread>

#include "vm/base/events.h"
#include "vm/base/statistics.h"
#include "vm/heap/collectors/pause.h"
#include "vm/heap/collectors/stress.h"
#include "vm/heap/generations.h"
#include "vm/heap/heap.h"
#include "vm/heap/log/gc_log.h"

namespace newvm {
namespace {

constexpr size_t kHugePagesAfter = 4 * kMB;

int64_t figure(size_t value) { return static_cast<int64_t>(value); }

// These steps are rare enough to be reported for creations that are not traced, too.
bool is_reported() { return events::tracing() || (events::enabled() && generations->main_started); }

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

void report_refill(const Tlab& retired, size_t wasted, const Tlab& tlab, Claim claim, size_t size) {
  Event event(EventKind::kTlabRefill);
  event.number("wasted", figure(wasted)).hex("start", tlab.start).hex("end", tlab.end);
  event.number("waste_limit", figure(retired.refill_waste_limit)).number("desired_size", figure(tlab.desired_size));
  event.hex("eden_top", claim.start + claim.size).number("retries", claim.retries).number("size", figure(size));
  if (wasted != 0) {
    event.hex("filler", retired.top).number("filler_size", figure(wasted));
    event.text("filler_class", Instance::at(retired.top)->klass()->source_name());
  }
  event.emit();
}

Memory take_new_tlab(Tlab& tlab, size_t size) {
  const Tlab retired = tlab;
  const size_t wasted = TlabPolicy::retire(tlab);
  tlab.recent.refill_waste += wasted;
  const size_t least = size + filler::smallest();
  const size_t most = std::min(tlab.desired_size + size, filler::kLargest);
  const Claim claim = least <= most ? claim_eden(least, most, generations->eden_limit) : Claim{};
  if (claim.start == 0) return {};
  TlabPolicy::refill(tlab, claim.start, claim.size);
  statistics.tlab_refills.fetch_add(1, std::memory_order_relaxed);
  if (generations->main_started) gc_log::print_refill(tlab);
  if (is_reported()) report_refill(retired, wasted, tlab, claim, size);
  return {tlab.allocate(size), Space::kTlab};
}

Message why_outside_tlab(const Tlab& tlab, bool collected) {
  if (!flags.UseTLAB) return Message("heap:tlabs-off");
  if (collected) return Message("heap:placed-after-collection");
  if (tlab.start == 0) return Message("heap:no-room-for-tlab");
  return Message("heap:tlab-kept", {{"limit", readable_size(tlab.refill_waste_limit)}});
}

Memory take_from_eden(Tlab& tlab, size_t size, bool collected) {
  if (is_pretenured(size)) return {};
  const Claim claim = claim_eden(size, size, collected ? generations->young.eden.end : generations->eden_limit);
  if (claim.start == 0) return {};
  tlab.allocated += size;
  ++tlab.eden_cas;
  if (is_reported()) {
    Event event(EventKind::kEdenCas);
    event.hex("top", claim.start).hex("new_top", claim.start + size).number("retries", claim.retries);
    event.reason("reason", why_outside_tlab(tlab, collected)).number("size", figure(size)).emit();
  }
  return {claim.start, Space::kEden};
}

Message compared(std::string_view code, size_t size, size_t room) {
  return Message(code, {{"size", readable_size(size, room)}, {"room", readable_size(room, size)}});
}

Message why_not_eden(size_t size) {
  const ContiguousSpace& eden = generations->young.eden;
  if (is_pretenured(size)) {
    return Message("heap:pretenured",
                   {{"size", readable_size(size)}, {"threshold", readable_size(flags.PretenureSizeThreshold)}});
  }
  if (size > eden.capacity()) return compared("heap:over-eden", size, eden.capacity());
  return size > eden.free() ? compared("heap:eden-full", size, eden.free()) : Message("heap:gc-stress");
}

bool may_start_old(size_t size) {
  return generations->history.tight || is_pretenured(size) || size > generations->young.eden.capacity();
}

Message why_collect(size_t size) {
  if (!may_start_old(size)) return why_not_eden(size);
  return Message("heap:gc-no-place",
                 {{"why", why_not_eden(size)}, {"free", readable_size(generations->old.free(), size)}});
}

void report_old(Chunk chunk, size_t size) {
  const OldGeneration& old = generations->old;
  Event event(EventKind::kOld);
  event.hex("address", chunk.start).reason("reason", why_not_eden(size)).number("size", figure(size));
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
  if (is_reported()) report_old(chunk, size);
  return {chunk.start, Space::kOld};
}

// The world is stopped, so nobody else can take the room that a collection makes.
Memory collect_and_take(Tlab& tlab, size_t size) {
  const auto after = [&](Plan plan, Message reason) {
    run_pause({.plan = plan, .cause = "Allocation Failure", .reason = std::move(reason), .wanted = size});
    const Memory memory = take_from_eden(tlab, size, true);
    return memory.address != 0 ? memory : take_outside_eden(tlab, size, true);
  };
  const OldGeneration& old = generations->old;
  const Plan first = generations->history.tight ? Plan::kFull : is_pretenured(size) ? Plan::kOldFirst : Plan::kYoung;
  Memory memory = after(first, why_collect(size));
  if (memory.address == 0 && old.has_free_lists() && old.available() >= size) {
    memory = after(Plan::kCompact, compared("heap:gc-fragmented", size, old.available()));
  }
  if (memory.address != 0) return memory;
  return after(Plan::kLastResort, Message("heap:gc-last-resort", {{"size", readable_size(size)}}));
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
        run_pause(stress::next_request());
        memory = take_from_eden(tlab, size, true);
      }
      if (memory.address == 0) memory = collect_and_take(tlab, size);
    });
    if (!collected) memory = allocate_in_eden(tlab, size);
  }
  return memory;
}

bool heap::refill_handles(Tlab& tlab) { return generations->handles->refill(tlab.handles); }

// Each collection is tried only if the cheaper one before it has freed none.
bool heap::collect_for_handles(Tlab& tlab) {
  Generations& heap = *generations;
  bool refilled = false;
  heap.host.stop_the_world([&] {
    refilled = refill_handles(tlab);  // another thread may have collected first
    const Message reason("heap:gc-no-handle", {{"count", heap.handles->capacity()}});
    for (const Plan plan : {heap.history.tight ? Plan::kFull : Plan::kYoung, Plan::kFull, Plan::kLastResort}) {
      if (refilled) return;
      run_pause({.plan = plan, .cause = "Allocation Failure", .reason = reason});
      refilled = refill_handles(tlab);
    }
  });
  return refilled;
}

void heap::keep_handle(Object* object) {
  const std::lock_guard lock(generations->mutex);
  generations->handles->keep(object, false);
}

}  // namespace newvm
