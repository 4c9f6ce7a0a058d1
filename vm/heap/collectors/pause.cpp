// Which collector runs, and what is adjusted afterwards.
#include "vm/heap/collectors/pause.h"

#include "vm/base/events.h"
#include "vm/base/flags.h"
#include "vm/base/statistics.h"
#include "vm/heap/collectors/compaction.h"
#include "vm/heap/collectors/marking.h"
#include "vm/heap/collectors/stress.h"
#include "vm/heap/collectors/verifier.h"
#include "vm/heap/collectors/young_collector.h"
#include "vm/heap/generations.h"
#include "vm/heap/instruments.h"
#include "vm/heap/log/gc_log.h"
#include "vm/heap/traced_objects.h"

namespace newvm {
namespace {

constexpr size_t kOldNearlyFull = 10000;
// HotSpot's MarkSweepAlwaysCompactCount and MarkSweepDeadRatio.
constexpr int kCompactFullyEvery = 4;
constexpr size_t kDeadPercent = 5;

// The promotion guarantee: the old space can take all that is young, or at least what is likely to be promoted.
bool young_collection_is_safe(Generations& heap) {
  const size_t available = heap.old.available();
  return heap.young.to().is_empty() && (available >= heap.history.promoted.padded() || available >= heap.young_used());
}

int64_t signed_size(size_t size) { return static_cast<int64_t>(size); }

std::vector<Event::Record> age_records(const CollectionRecord& record) {
  std::vector<Event::Record> records;
  for (int64_t age = 1; record.tenuring && age <= MarkWord::kMaxAge; ++age) {
    const auto bytes = signed_size(record.tenuring->ages[age]);
    if (bytes != 0) records.push_back({{"age", age}, {"bytes", bytes}});
  }
  return records;
}

void add_bounds(Event& event, const heap::Layout& layout) {
  event.hex("eden_bottom", layout.eden.bottom).hex("eden_top", layout.eden.top).hex("eden_end", layout.eden.end);
  event.hex("from_bottom", layout.from.bottom).hex("from_top", layout.from.top).hex("from_end", layout.from.end);
  event.hex("to_bottom", layout.to.bottom).hex("to_top", layout.to.top).hex("to_end", layout.to.end);
  event.hex("old_bottom", layout.old.bottom).hex("old_top", layout.old.top).hex("old_end", layout.old.end);
}

class Pause {
 public:
  explicit Pause(const PauseRequest& request) : request_(request), heap_(*generations) {}

  void run() {
    const bool stressed = flags.stress_gc && heap_.main_started;
    PauseRecord record{.cause = request_.cause,
                       .complete = request_.plan >= Plan::kFull,
                       .earlier = heap_.history.pauses,
                       .earlier_fulls = last(heap::Collection::kFull).count,
                       .tlabs = heap_.tlabs.before_collection()};
    if (stressed) verify_heap("heap:corrupt-before");
    if (heap_.handles != nullptr) heap_.handles->release_claims();

    Message reason = request_.reason;
    if (request_.plan == Plan::kYoung || request_.plan == Plan::kPromoteAll) {
      record.young = collect_young();
      reason = why_young_is_not_enough(*record.young);
    }
    if (!record.young || !reason.empty()) record.full = collect_full(reason);

    ++heap_.history.pauses;
    heap_.eden_limit = heap_.young.eden.end;
    record.resizes = heap_.tlabs.after_collection();
    heap_.replace_small_pages();
    if (stressed) {
      spoil_freed_memory(record.first().before);
      verify_heap("heap:corrupt-after");
      stress::after_pause();
    }
    if (heap_.main_started) gc_log::print_pause(record);
    heap_.host.collection_finished(heap_.soft_clock);
  }

 private:
  CollectionRecord begin() { return {heap_.history.collections++, gc_log::now(), heap_.layout()}; }
  void end(CollectionRecord& record) {
    record.ended = gc_log::now();
    record.after = heap_.layout();
  }
  [[nodiscard]] heap::CollectionSummary& last(heap::Collection kind) const {
    return heap_.history.last[static_cast<size_t>(kind)];
  }

  CollectionRecord collect_young() {
    CollectionRecord record = begin();
    const size_t old_used = heap_.old.used();
    if (!young_collection_is_safe(heap_)) {
      record.outcome = Outcome::kSkipped;
      if (!hotspot.counts_skipped_collections) --heap_.history.collections;
    } else if (const std::optional<AgeTable> ages = evacuate_young(request_.plan == Plan::kPromoteAll, record.moves)) {
      heap_.young.adapt_threshold(*ages);
      record.tenuring = {heap_.young.tenuring_threshold(), heap_.young.desired_survivor_size(), *ages};
    } else {
      record.outcome = Outcome::kPromotionFailed;
    }
    expected_promotion_ = heap_.history.promoted.padded();
    heap_.history.promoted.sample(static_cast<float>(heap_.old.used() - old_used));
    end(record);
    if (record.outcome == Outcome::kSkipped) return record;
    ++statistics.young_collections;
    summarize(heap::Collection::kYoung, record);
    report("young", request_.reason, record);
    return record;
  }

  // Empty if it was enough.
  [[nodiscard]] Message why_young_is_not_enough(const CollectionRecord& young) const {
    const OldGeneration& old = heap_.old;
    if (young.outcome == Outcome::kSkipped) {
      const size_t room = old.available(), used = young.before.young_used();
      return Message("heap:gc-not-safe", {{"room", readable_size(room, std::min(used, expected_promotion_))},
                                          {"young", readable_size(used, room)},
                                          {"expected", readable_size(expected_promotion_, room)}});
    }
    if (young.outcome == Outcome::kPromotionFailed) {
      return Message("heap:gc-promotion-failed", {{"size", readable_size(old.largest_available())}});
    }
    if (request_.plan == Plan::kPromoteAll) return {};
    if (request_.wanted > heap_.young.eden.free()) {
      return Message("heap:gc-still-no-room", {{"size", readable_size(request_.wanted)}});
    }
    if (old.free() < kOldNearlyFull) return Message("heap:gc-old-nearly-full", {{"free", readable_size(old.free())}});
    const size_t from = young.before.old.capacity(), to = young.after.old.capacity();
    if (to > from)
      return Message("heap:gc-old-grew", {{"from", readable_size(from, to)}, {"to", readable_size(to, from)}});
    return {};
  }

  CollectionRecord collect_full(const Message& reason) {
    CollectionRecord record = begin();
    const auto end_phase = [&](const char* name) { record.phases.push_back({name, heap::uptime_seconds()}); };
    std::optional<Marking> live;
    const auto mark = [&] {
      live.emplace(request_.plan == Plan::kLastResort);
      end_phase("Mark live objects");
    };
    mark();
    if (may_sweep(*live)) {
      sweep_old(*live);
      end_phase("Sweep the old space");
      record.outcome = evacuate_young(true, record.moves) ? Outcome::kSwept : Outcome::kDone;
      end_phase("Promote young objects");
      // Fragmentation: there was room for them all, but not in pieces that fit.
      if (record.outcome != Outcome::kSwept) mark();
    }
    if (record.outcome != Outcome::kSwept) compact(*live, allowed_dead_bytes(), record.moves, end_phase);
    heap_.old.resize();
    heap_.young.resize(heap_.old.space.capacity(), heap_.host.non_daemon_threads());
    heap_.history.tight = !heap_.young.eden.is_empty() && !young_collection_is_safe(heap_);
    heap_.history.used_after_full = heap_.used();
    end(record);
    ++statistics.full_collections;
    summarize(heap::Collection::kFull, record);
    report("full", reason, record);
    return record;
  }

  // A sweep is of no use unless eden can then be emptied.
  [[nodiscard]] bool may_sweep(const Marking& live) const {
    return heap_.old.has_free_lists() && request_.plan < Plan::kCompact && heap_.young.to().is_empty() &&
           live.bytes() <= heap_.old.max_size();
  }

  // A little garbage at the bottom of the old space is cheaper than moving all that lies above it.
  size_t allowed_dead_bytes() {
    const bool fully = ++heap_.history.compactions % kCompactFullyEvery == 0 || request_.plan >= Plan::kCompact;
    return fully || heap_.old.has_free_lists() ? 0 : heap_.old.space.capacity() * kDeadPercent / 100;
  }

  void report(const char* kind, const Message& reason, const CollectionRecord& record) const {
    if (events::enabled() && heap_.main_started) {
      Event event(EventKind::kGc);
      event.text("kind", kind).text("cause", request_.cause).reason("reason", reason).number("number", record.number);
      event.flag("promotion_failed", record.outcome == Outcome::kPromotionFailed);
      event.flag("swept", record.outcome == Outcome::kSwept);
      event.number("used_before", signed_size(record.before.used()));
      event.number("used_after", signed_size(record.after.used()));
      event.number("threshold", heap_.young.tenuring_threshold());
      add_bounds(event, record.after);
      event.number("eden_before", signed_size(record.before.eden.used()));
      event.number("from_before", signed_size(record.before.from.used()));
      event.number("old_before", signed_size(record.before.old_used));
      event.flag("swapped", (record.before.from.bottom < record.before.to.bottom) !=
                                (record.after.from.bottom < record.after.to.bottom));
      event.number("pointers_updated", signed_size(record.moves.pointers_updated));
      event.number("moved", signed_size(record.moves.objects));
      event.number("promoted", signed_size(record.moves.promoted_bytes)).records("ages", age_records(record));
      event.emit();
    }
    traced_objects::report_fates();
  }

  void summarize(heap::Collection kind, const CollectionRecord& record) const {
    std::unique_lock lock(heap_.mutex);
    const heap::CollectionSummary summary = {
        .kind = kind,
        .cause = request_.cause,
        .count = last(kind).count + 1,
        .total_seconds = last(kind).total_seconds + record.ended.real - record.started.real,
        .started = record.started.real,
        .ended = record.ended.real,
        .before = heap_.pools(record.before),
        .after = heap_.pools(record.after)};
    last(kind) = summary;
    lock.unlock();
    if (heap::after_collection != nullptr && heap_.main_started) heap::after_collection(summary);
  }

  const PauseRequest& request_;
  Generations& heap_;
  size_t expected_promotion_ = 0;
};

}  // namespace

void run_pause(const PauseRequest& request) { Pause(request).run(); }

}  // namespace newvm
