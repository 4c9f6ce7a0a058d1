#include "jit/escape/verdicts.h"

#include <fmt/format.h>

#include <set>

#include "vm/base/text.h"
#include "vm/classfile/bytecodes.h"

namespace newvm::jit {
namespace {

// A line number means nothing without its method, if that is not the one with the allocation.
std::string change_of_method(const Position& allocation, const Position& escape) {
  const std::optional<Position> from = allocation.in_user_code();
  const std::optional<Position> to = escape.in_user_code();
  return from && to && from->method != to->method ? "in " + to->method->external_name() + ", " : "";
}

}  // namespace

void Fates::never_virtual(const Node* allocation, std::string reason) {
  born(allocation, allocation);
  materialized(allocation, 0, allocation->position, std::move(reason));
}

void Fates::materialized(const Node* object, double frequency, const Position& position, std::string reason) {
  Fate& fate = objects_[object];
  if (!fate.reason.empty() && frequency <= fate.frequency) return;
  fate.frequency = frequency;
  fate.position = position;
  fate.reason = std::move(reason);
}

std::vector<Verdict> Fates::verdicts() const {
  std::vector<Verdict> verdicts;
  for (const auto& [allocation, first] : sites_) {
    const Fate* escape = nullptr;
    bool dies = false;
    std::set<const Node*> seen{first};
    for (std::vector<const Node*> work{first}; !work.empty();) {
      const auto found = objects_.find(work.back());
      work.pop_back();
      if (found == objects_.end()) continue;
      const Fate& fate = found->second;
      dies = dies || fate.dies;
      if (!fate.reason.empty() && (escape == nullptr || fate.frequency > escape->frequency)) escape = &fate;
      for (const Node* merged : fate.merged_into) {
        if (seen.insert(merged).second) work.push_back(merged);
      }
    }
    const Verdict::Outcome outcome = escape == nullptr ? Verdict::kRemoved
                                     : dies            ? Verdict::kPartial
                                                       : Verdict::kAllocated;
    verdicts.push_back({allocation->position, allocation->klass, outcome,
                        escape != nullptr ? change_of_method(allocation->position, escape->position) + escape->reason
                                          : "it does not escape on any path that has run"});
  }
  return verdicts;
}

std::string place_of(const Position& position) {
  const auto line_of = [](const Position& at) {
    const int bci = std::max(at.bci, 0);
    const int line = at.method->code().line_at(bci);
    return line >= 0 ? fmt::format("line {}", line) : fmt::format("bci {}", bci);
  };
  const std::optional<Position> user = position.in_user_code();
  if (!user) return " in " + position.method->external_name();
  if (user->method == position.method) return ", " + line_of(position);
  return fmt::format(" in {}, called at {}", position.method->external_name(), line_of(*user));
}

std::string why_it_escapes(const Node& user) {
  const std::string place = place_of(user.position);
  switch (user.op) {
    case Op::kCall:
      return fmt::format("passed to {}{}, not inlined: {}", user.method->external_name(), place,
                         user.reason != nullptr ? voice.english(*user.reason) : *user.note);
    case Op::kStore:
      if (user.field == nullptr) return "stored to an element of an array on the heap" + place;
      return fmt::format("stored to {}field {}.{}{}", user.field->is_static() ? "static " : "",
                         user.field->holder->external_name(), to_utf8(user.field->name), place);
    case Op::kCheckpoint: {
      const Method& method = *user.position.method;
      if (read_bytecode(method.code().bytes, user.position.bci).op == Opcode::kAthrow) return "thrown" + place;
      return "returned from " + method.external_name() + place;
    }
    case Op::kArrayCopy: return "copied by System.arraycopy or clone" + place;
    case Op::kMonitorEnter:
    case Op::kMonitorExit: return "its lock is needed" + place;
    default: return fmt::format("used by the operation {}{}", name_of(user.op), place);
  }
}

}  // namespace newvm::jit
