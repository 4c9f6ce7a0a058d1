// HotSpot's ReferenceProcessor. A referent that only References lead to is judged after all else has been traced: soft,
// weak, final, then phantom. So a weak reference is cleared before finalize() can revive its object, and a phantom one
// only once nothing can.
#include "vm/heap/collectors/references.h"

#include "vm/base/flags.h"
#include "vm/heap/generations.h"
#include "vm/heap/traced_objects.h"

namespace newvm {
namespace {

// A Reference that a promotion failure has left in place keeps its klass, in every kind of header.
ReferenceType type_of(const Instance* reference) { return reference->klass()->reference_type; }
Object* referent_of(const Instance* reference) { return reference->reference_at(collector_offsets.referent); }

void set_referent(Instance* reference, Object* now, Tracer& tracer) {
  Object* referent = referent_of(reference);
  tracer.redirect(referent, now);
  store_reference(reference, collector_offsets.referent, referent);
}

// The library's Reference Handler thread takes it from there to its queue.
void make_pending(Object* reference) {
  store_reference(reference, collector_offsets.discovered, std::exchange(generations->pending_references, reference));
}

// A soft reference may lie unused for a second for each free megabyte.
int64_t soft_allowance() {
  const size_t free = flags.MaxHeapSize - generations->history.used_after_full;
  return static_cast<int64_t>(free / kMB) * flags.SoftRefLRUPolicyMSPerMB;
}

// The clock only ticks at collections, so a reference that was used since the last one has been idle for no time.
int64_t idle_time(const Instance* soft_reference) {
  return generations->soft_clock - soft_reference->field<int64_t>(collector_offsets.soft_timestamp);
}

}  // namespace

ReferenceProcessor::ReferenceProcessor(bool clear_all_soft)
    : clear_all_soft_(clear_all_soft), longest_soft_idle_(soft_allowance()) {}

bool ReferenceProcessor::may_defer(const Instance* reference, Tracer& tracer) const {
  Object* referent = referent_of(reference);
  return discovering_ && type_of(reference) != ReferenceType::kNone && referent != nullptr &&
         tracer.survivor(referent) == nullptr;
}

bool ReferenceProcessor::discover(Object* reference, Tracer& tracer) {
  Instance* instance = reference->instance();
  if (!may_defer(instance, tracer)) return false;
  const ReferenceType type = type_of(instance);
  const bool used_lately =
      type == ReferenceType::kSoft && !clear_all_soft_ && idle_time(instance) <= longest_soft_idle_;
  // It has been queued before, and holds its object until finalize() has run.
  const bool queued = type == ReferenceType::kFinal && instance->reference_at(collector_offsets.next) != nullptr;
  if (used_lately || queued) {
    kept_.push_back({instance, false});
  } else {
    list(type).push_back(reference);
  }
  return true;
}

bool ReferenceProcessor::keep_for_old(Instance* reference, Tracer& tracer) {
  if (!may_defer(reference, tracer)) return false;
  kept_.push_back({reference, true});
  return true;
}

Message ReferenceProcessor::why_kept(Kept kept) const {
  if (kept.is_old) return Message("heap:reference-is-old");
  if (type_of(kept.reference) == ReferenceType::kFinal) return Message("heap:awaits-finalize");
  return Message("heap:soft-kept", {{"idle", idle_time(kept.reference)}, {"allowance", longest_soft_idle_}});
}

Message ReferenceProcessor::why_cleared(const Instance* reference) const {
  if (type_of(reference) == ReferenceType::kWeak) return Message("heap:weak-cleared");
  if (type_of(reference) == ReferenceType::kPhantom) return Message("heap:phantom-cleared");
  if (clear_all_soft_) return Message("heap:soft-last-resort");
  return Message("heap:soft-idle", {{"idle", idle_time(reference)}, {"allowance", longest_soft_idle_}});
}

// Following one may discover more.
void ReferenceProcessor::follow_kept(Tracer& tracer) {
  while (!kept_.empty()) {
    const Kept kept = kept_.back();
    kept_.pop_back();
    Object* referent = referent_of(kept.reference);
    if (tracer.survivor(referent) == nullptr) {
      traced_objects::note_reference(referent, type_of(kept.reference), false, [&] { return why_kept(kept); });
    }
    set_referent(kept.reference, tracer.revive(referent), tracer);
  }
}

void ReferenceProcessor::clear_dead(ReferenceType type, Tracer& tracer) {
  for (Object* reference : list(type)) {
    Instance* instance = reference->instance();
    Object* referent = referent_of(instance);
    Object* now = tracer.survivor(referent);
    set_referent(instance, now, tracer);
    if (now != nullptr) continue;
    traced_objects::note_reference(referent, type, true, [&] { return why_cleared(instance); });
    make_pending(reference);
  }
}

// All are judged before any is revived: an object that only another finalizable one reaches is finalized with it.
void ReferenceProcessor::revive_finalizable(Tracer& tracer) {
  for (Object* reference : list(ReferenceType::kFinal)) {
    Object* referent = referent_of(reference->instance());
    if (tracer.survivor(referent) != nullptr) continue;
    traced_objects::note_reference(referent, ReferenceType::kFinal, false, [] { return Message("heap:to-finalize"); });
    store_reference(reference, collector_offsets.next, reference);
    make_pending(reference);
  }
  for (const Object* reference : list(ReferenceType::kFinal)) {
    set_referent(reference->instance(), tracer.revive(referent_of(reference->instance())), tracer);
  }
}

void ReferenceProcessor::process(Tracer& tracer) {
  follow_kept(tracer);
  discovering_ = false;
  clear_dead(ReferenceType::kSoft, tracer);
  clear_dead(ReferenceType::kWeak, tracer);
  revive_finalizable(tracer);
  clear_dead(ReferenceType::kPhantom, tracer);
  generations->soft_clock = static_cast<int64_t>(heap::uptime_seconds() * 1000);
}

}  // namespace newvm
