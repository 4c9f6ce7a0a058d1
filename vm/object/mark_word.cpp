#include "vm/object/mark_word.h"

#include <fmt/format.h>

#include "vm/base/message.h"

namespace newvm {
namespace {

// Without the unused ones, from the highest down.
std::vector<MarkField> used_fields(MarkState state) {
  constexpr MarkField kTag{"tag", 0, 2}, kAge{"age", MarkWord::kAgeShift, 4};
  const MarkField third{hotspot.has_self_forwarded_bit ? "self-forwarded" : "biased", 2, 1};
  const auto pointer = [&](std::string_view name) { return std::vector<MarkField>{{name, 2, 62}, kTag}; };
  if (state == MarkState::kStackLocked || state == MarkState::kInflating) return pointer("lock-record");
  if (state == MarkState::kForwarded) return pointer("forwardee");
  if (state == MarkState::kInflated && !MarkWord::has_monitor_table()) return pointer("monitor");
  if (state == MarkState::kBiasable || state == MarkState::kBiased) {
    return {{"thread", MarkWord::kThreadShift, 54}, {"epoch", MarkWord::kEpochShift, 2}, kAge, third, kTag};
  }
  std::vector<MarkField> fields{{"hash", MarkWord::hash_shift(), MarkWord::kHashBits}, kAge, third, kTag};
  if (geometry.compact_headers) fields.insert(fields.begin(), {"klass", MarkWord::kKlassShift, 22});
  return fields;
}

}  // namespace

MarkState MarkWord::state() const {
  if (is_inflating()) return MarkState::kInflating;
  if (is_stack_locked()) return MarkState::kStackLocked;
  if (is_fast_locked()) return MarkState::kFastLocked;
  if (is_inflated()) return MarkState::kInflated;
  if (is_forwarded()) return MarkState::kForwarded;
  if (!has_bias_pattern()) return MarkState::kUnlocked;
  return biased_thread() == 0 ? MarkState::kBiasable : MarkState::kBiased;
}

Message MarkWord::meaning() const {
  const auto in_place = [this](std::string_view plain, std::string_view hashed) {
    if (hash() == 0) return Message(plain, {{"age", age()}});
    return Message(hashed, {{"hash", Hex{static_cast<uint64_t>(hash())}}, {"age", age()}});
  };
  switch (state()) {
    case MarkState::kInflating: return Message("heap:mark-inflating");
    case MarkState::kStackLocked: return Message("heap:mark-stack-locked", {{"record", Hex{pointer()}}});
    case MarkState::kFastLocked: return in_place("heap:mark-fast-locked", "heap:mark-fast-locked-hashed");
    case MarkState::kInflated:
      if (is_displaced()) return Message("heap:mark-inflated", {{"monitor", Hex{pointer()}}});
      return Message("heap:mark-inflated-in-table", {{"hash", Hex{static_cast<uint64_t>(hash())}}, {"age", age()}});
    case MarkState::kForwarded: return Message("heap:mark-forwarded", {{"address", Hex{pointer()}}});
    case MarkState::kBiasable: return Message("heap:mark-biasable", {{"epoch", epoch()}, {"age", age()}});
    case MarkState::kBiased:
      return Message("heap:mark-biased", {{"thread", Hex{biased_thread()}}, {"epoch", epoch()}, {"age", age()}});
    case MarkState::kUnlocked: break;
  }
  return in_place("heap:mark-unlocked", "heap:mark-unlocked-hashed");
}

std::string MarkWord::describe() const {
  if (is_inflating()) return "being inflated";
  if (is_stack_locked()) return fmt::format("stack-locked; lock record {:#x}", pointer());
  if (!locks_displace()) return voice.english(meaning());
  if (is_inflated()) return fmt::format("inflated; monitor {:#x}", pointer());
  if (is_forwarded()) return fmt::format("forwarded to {:#x}", pointer());
  if (has_bias_pattern()) {
    if (biased_thread() == 0) return fmt::format("biasable; epoch {}; age {}", epoch(), age());
    return fmt::format("biased; thread {:#x}; epoch {}; age {}", biased_thread(), epoch(), age());
  }
  if (hash() == 0) return fmt::format("unlocked; no hash; age {}", age());
  return fmt::format("unlocked; hash {:#x}; age {}", hash(), age());
}

std::string_view mark_state_name(MarkState state) {
#define NEWVM_MARK_STATE_NAME(state, name) name,
  constexpr std::string_view kNames[] = {NEWVM_MARK_STATES(NEWVM_MARK_STATE_NAME)};
#undef NEWVM_MARK_STATE_NAME
  return kNames[static_cast<size_t>(state)];
}

std::vector<MarkState> mark_states() {
  using enum MarkState;
  if (!MarkWord::locks_displace()) return {kUnlocked, kFastLocked, kInflated, kForwarded};
  return {kUnlocked, kBiasable, kBiased, kStackLocked, kInflating, kInflated, kForwarded};
}

std::vector<MarkField> mark_fields(MarkState state) {
  std::vector<MarkField> fields;
  int above = 64;
  for (const MarkField& field : used_fields(state)) {
    const int end = field.shift + field.width;
    if (end < above) fields.push_back({"unused", end, above - end});
    fields.push_back(field);
    above = field.shift;
  }
  return fields;
}

}  // namespace newvm
