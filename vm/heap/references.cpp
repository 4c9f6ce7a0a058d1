#include "vm/heap/references.h"

#include "vm/base/flags.h"
#include "vm/heap/gc_log.h"
#include "vm/heap/generations.h"

namespace newvm {
namespace {

Object* referent_of(const Object* reference) { return reference->reference_at(collector_offsets.referent); }
void set_referent(Object* reference, Object* value) { store_reference(reference, collector_offsets.referent, value); }

// The library's Reference Handler thread takes it from there to its queue.
void make_pending(Object* reference) {
  store_reference(reference, collector_offsets.discovered, std::exchange(generations->pending_references, reference));
}

// A soft reference may lie unused for a second for each free megabyte.
int64_t soft_allowance() {
  const size_t free = flags.MaxHeapSize - generations->history.used_after_full;
  return static_cast<int64_t>(free / kMB) * flags.SoftRefLRUPolicyMSPerMB;
}

}  // namespace

ReferenceProcessor::ReferenceProcessor(bool clear_all_soft)
    : longest_soft_idle_(clear_all_soft ? INT64_MIN : soft_allowance()) {}

// The clock only ticks at collections, so a reference that was used since the last one has been idle for no time.
bool ReferenceProcessor::is_worth_keeping(const Object* soft_reference) const {
  const int64_t last_used = soft_reference->field<int64_t>(collector_offsets.soft_timestamp);
  return generations->soft_clock - last_used <= longest_soft_idle_;
}

bool ReferenceProcessor::discover(Object* reference, Tracer& tracer) {
  const ReferenceType type = reference->klass()->reference_type;
  Object* referent = referent_of(reference);
  if (!discovering_ || type == ReferenceType::kNone || referent == nullptr) return false;
  if (tracer.survivor(referent) != nullptr) return false;
  if (type == ReferenceType::kSoft && is_worth_keeping(reference)) return false;
  // It has been queued before, and holds its object until finalize() has run.
  if (type == ReferenceType::kFinal && reference->reference_at(collector_offsets.next) != nullptr) return false;
  list(type).push_back(reference);
  return true;
}

void ReferenceProcessor::clear_dead(ReferenceType type, Tracer& tracer) {
  for (Object* reference : list(type)) {
    Object* referent = tracer.survivor(referent_of(reference));
    set_referent(reference, referent);
    if (referent == nullptr) make_pending(reference);
  }
}

// All are judged before any is revived: an object that only another finalizable one reaches is finalized with it.
void ReferenceProcessor::revive_finalizable(Tracer& tracer) {
  for (Object* reference : list(ReferenceType::kFinal)) {
    if (tracer.survivor(referent_of(reference)) != nullptr) continue;
    store_reference(reference, collector_offsets.next, reference);
    make_pending(reference);
  }
  for (Object* reference : list(ReferenceType::kFinal)) set_referent(reference, tracer.revive(referent_of(reference)));
}

void ReferenceProcessor::process(Tracer& tracer) {
  discovering_ = false;
  clear_dead(ReferenceType::kSoft, tracer);
  clear_dead(ReferenceType::kWeak, tracer);
  revive_finalizable(tracer);
  clear_dead(ReferenceType::kPhantom, tracer);
  generations->soft_clock = static_cast<int64_t>(uptime_seconds() * 1000);
}

}  // namespace newvm
