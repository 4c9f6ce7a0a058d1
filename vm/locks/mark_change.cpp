#include "vm/locks/mark_change.h"

#include <fmt/format.h>

#include <mutex>

#include "vm/heap/traced_objects.h"
#include "vm/threads/thread.h"

namespace newvm {
namespace {

std::mutex order;

// MarkWord::describe knows a thread only by its address.
std::string describe(MarkWord mark) {
  if (!mark.has_bias_pattern() || mark.biased_thread() == 0) return mark.describe();
  return fmt::format("biased to {}; epoch {}; age {}", bias_owner_name(mark), mark.epoch(), mark.age());
}

}  // namespace

bool change_mark(Object* object, MarkWord from, MarkWord to, FunctionRef<std::string()> cause) {
  const int64_t creation = events::enabled() ? traced_objects::creation_of(object) : 0;
  if (creation == 0) return object->cas_mark(from, to);

  const std::lock_guard lock(order);
  if (!object->cas_mark(from, to)) return false;
  Event(EventKind::kMarkChange, creation)
      .hex("from", from.bits)
      .hex("to", to.bits)
      .text("from_state", describe(from))
      .text("to_state", describe(to))
      .text("cause", cause())
      .emit();
  return true;
}

std::string bias_owner_name(MarkWord mark) {
  const auto* owner = reinterpret_cast<const Thread*>(mark.biased_thread());
  return owner->has_ended() ? owner->name() + " (ended)" : owner->name();
}

}  // namespace newvm
