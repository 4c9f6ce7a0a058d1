#include "jit/escape/verdicts.h"

#include <set>

namespace newvm::jit {
namespace {

// A line number means nothing without its method, if that is not the one with the allocation.
Message seen_from(const Position& allocation, const Cause& cause) {
  const std::optional<Position> from = allocation.in_user_code();
  const std::optional<Position> to = cause.where.method != nullptr ? cause.where.in_user_code() : std::nullopt;
  if (!from || !to || from->method == to->method) return cause.message();
  return Message("jit:in-method", {{"method", to->method->external_name()}, {"reason", cause.message()}});
}

}  // namespace

void Fates::never_virtual(const Node* allocation, Klass* klass, const Cause& cause) {
  born(allocation->position, klass, allocation);
  materialized(allocation, 0, cause);
}

void Fates::materialized(const Node* object, double frequency, const Cause& cause) {
  if (!is_wanted_) return;
  Fate& fate = objects_[object];
  if (!fate.cause.code.empty() && frequency <= fate.frequency) return;
  fate.frequency = frequency;
  fate.cause = cause;
}

std::vector<Verdict> Fates::verdicts() const {
  std::vector<Verdict> verdicts;
  for (const Birth& site : sites_) verdicts.push_back(verdict_on(site));
  return verdicts;
}

// Follows the object through every merge.
Verdict Fates::verdict_on(const Birth& site) const {
  const Fate* escape = nullptr;
  bool dies = false;
  std::set<const Node*> seen{site.object};
  for (std::vector<const Node*> work{site.object}; !work.empty();) {
    const auto found = objects_.find(work.back());
    work.pop_back();
    if (found == objects_.end()) continue;
    const Fate& fate = found->second;
    dies = dies || fate.dies;
    if (!fate.cause.code.empty() && (escape == nullptr || fate.frequency > escape->frequency)) escape = &fate;
    for (const Node* merged : fate.merged_into) {
      if (seen.insert(merged).second) work.push_back(merged);
    }
  }
  if (escape == nullptr) return {site.position, site.klass, Verdict::kRemoved, Message("jit:does-not-escape")};
  return {site.position, site.klass, dies ? Verdict::kPartial : Verdict::kAllocated,
          seen_from(site.position, escape->cause)};
}

}  // namespace newvm::jit
