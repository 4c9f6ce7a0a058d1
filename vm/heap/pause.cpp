// Which collector runs, and what is adjusted afterwards.
#include "vm/heap/pause.h"

#include <fmt/format.h>

#include "vm/base/events.h"
#include "vm/base/flags.h"
#include "vm/base/statistics.h"
#include "vm/heap/compaction.h"
#include "vm/heap/gc_log.h"
#include "vm/heap/generations.h"
#include "vm/heap/marking.h"
#include "vm/heap/stress.h"
#include "vm/heap/traced_objects.h"
#include "vm/heap/verifier.h"
#include "vm/heap/young_collector.h"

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

void add_bounds(Event& event) {
  const heap::Layout layout = heap::layout();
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
    PauseRecord record{.cause = request_.cause, .complete = request_.plan >= Plan::kFull};
    heap_.tlabs.before_collection(flags.PrintTLAB && heap_.main_started);
    if (stressed) verify_heap("before a collection");
    const heap::Layout before = heap::layout();

    std::string reason = request_.reason;
    if (request_.plan == Plan::kYoung || request_.plan == Plan::kPromoteAll) {
      record.young = collect_young();
      reason = why_young_is_not_enough(*record.young);
    }
    if (!record.young || !reason.empty()) record.full = collect_full(reason);

    ++heap_.history.pauses;
    heap_.eden_limit = heap_.young.eden.end;
    heap_.tlabs.after_collection();
    heap_.replace_small_pages();
    if (stressed) {
      spoil_freed_memory(before);
      verify_heap("after a collection");
      stress::after_pause();
    }
    if (heap_.main_started) gc_log::print_pause(record);
    heap_.host.collection_finished(heap_.soft_clock);
  }

 private:
  CollectionRecord collect_young() {
    CollectionRecord record = CollectionRecord::begin(heap_.history.collections++);
    const size_t old_used = heap_.old.used();
    if (!young_collection_is_safe(heap_)) {
      record.outcome = Outcome::kSkipped;
    } else if (const std::optional<AgeTable> ages = evacuate_young(request_.plan == Plan::kPromoteAll)) {
      heap_.young.adapt_threshold(*ages);
      record.tenuring = {heap_.young.tenuring_threshold(), heap_.young.desired_survivor_size(), *ages};
    } else {
      record.outcome = Outcome::kPromotionFailed;
    }
    expected_promotion_ = heap_.history.promoted.padded();
    heap_.history.promoted.sample(static_cast<float>(heap_.old.used() - old_used));
    record.end();
    if (record.outcome == Outcome::kSkipped) return record;
    ++statistics.young_collections;
    summarize(heap::Collection::kYoung, record);
    report("young", request_.reason, record);
    return record;
  }

  // Empty if it was enough.
  [[nodiscard]] std::string why_young_is_not_enough(const CollectionRecord& young) const {
    const OldGeneration& old = heap_.old;
    if (young.outcome == Outcome::kSkipped) {
      return fmt::format(
          "a young collection is not safe: the old space can take {}, which is less than the {} in the young "
          "generation, and less than the {} that past promotions suggest (their mean plus three deviations)",
          readable_size(old.available()), readable_size(young.before.young_used()), readable_size(expected_promotion_));
    }
    if (young.outcome == Outcome::kPromotionFailed) {
      return fmt::format("promotion failed: the old space's largest free piece is {}",
                         readable_size(old.largest_available()));
    }
    if (request_.plan == Plan::kPromoteAll) return "";
    if (request_.wanted > heap_.young.eden.free()) {
      return fmt::format("eden still has no room for {}", readable_size(request_.wanted));
    }
    if (old.free() < kOldNearlyFull) return fmt::format("the old space has only {} free", readable_size(old.free()));
    if (young.after.old_capacity > young.before.old_capacity) {
      return fmt::format("the old space had to grow from {} to {}", readable_size(young.before.old_capacity),
                         readable_size(young.after.old_capacity));
    }
    return "";
  }

  CollectionRecord collect_full(const std::string& reason) {
    CollectionRecord record = CollectionRecord::begin(heap_.history.collections++);
    std::optional<Marking> live;
    const auto mark = [&] {
      live.emplace(request_.plan == Plan::kLastResort);
      record.end_phase("Mark live objects");
    };
    mark();
    if (may_sweep(*live)) {
      sweep_old(*live);
      record.end_phase("Sweep the old space");
      record.outcome = evacuate_young(true) ? Outcome::kSwept : Outcome::kDone;
      record.end_phase("Promote young objects");
      // Fragmentation: there was room for them all, but not in pieces that fit.
      if (record.outcome != Outcome::kSwept) mark();
    }
    if (record.outcome != Outcome::kSwept) {
      compact(*live, allowed_dead_bytes(), [&](const char* phase) { record.end_phase(phase); });
    }
    heap_.old.resize();
    heap_.young.resize(heap_.old.space.capacity(), heap_.host.non_daemon_threads());
    heap_.history.tight = !heap_.young.eden.is_empty() && !young_collection_is_safe(heap_);
    heap_.history.used_after_full = heap_.used();
    record.end();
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

  void report(const char* kind, const std::string& reason, const CollectionRecord& record) const {
    if (events::enabled() && heap_.main_started) {
      Event event(EventKind::kGc);
      event.text("kind", kind).text("cause", request_.cause).text("reason", reason).number("number", record.number);
      event.flag("promotion_failed", record.outcome == Outcome::kPromotionFailed);
      event.flag("swept", record.outcome == Outcome::kSwept);
      event.number("used_before", static_cast<int64_t>(record.before.used()));
      event.number("used_after", static_cast<int64_t>(record.after.used()));
      event.number("threshold", heap_.young.tenuring_threshold());
      add_bounds(event);
      event.emit();
    }
    traced_objects::report_fates();
  }

  void summarize(heap::Collection kind, const CollectionRecord& record) const {
    std::unique_lock lock(heap_.mutex);
    heap::CollectionSummary& last = heap_.history.last[static_cast<size_t>(kind)];
    last = {kind,
            request_.cause,
            last.count + 1,
            last.total_seconds + record.ended.real - record.started.real,
            record.started.real,
            record.ended.real,
            heap_.pools(record.before),
            heap_.pools(record.after)};
    lock.unlock();
    if (heap::after_collection != nullptr && heap_.main_started) heap::after_collection(last);
  }

  const PauseRequest& request_;
  Generations& heap_;
  size_t expected_promotion_ = 0;
};

}  // namespace

void run_pause(const PauseRequest& request) { Pause(request).run(); }

}  // namespace newvm
