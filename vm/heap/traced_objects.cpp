#include "vm/heap/traced_objects.h"

#include <map>
#include <mutex>
#include <unordered_map>
#include <vector>

#include "vm/base/events.h"
#include "vm/heap/generations.h"

namespace newvm::traced_objects {
namespace {

struct Entry {
  Object* object;
  Instance* instance;
  const Klass* klass;  // a dead object's memory may be gone by the time it is reported
  size_t size;
  std::vector<Event> reference_fates;  // which come just before its own
};

struct Table {
  std::mutex mutex;
  std::map<int64_t, Entry> by_creation;
  std::unordered_map<const Object*, int64_t> by_reference;
  std::vector<Event> fates;
};

Table& table() {
  static auto* const instance = new Table;
  return *instance;
}

Event describe(int64_t creation, const Entry& entry, const Fate& fate) {
  const Address from = entry.instance->address(), to = reinterpret_cast<Address>(fate.now);
  Event event(to != 0 ? EventKind::kMove : EventKind::kDeath, creation);
  event.hex("from", from).hex("to", to).reason("cause", fate.cause).text("class", entry.klass->source_name());
  event.number("size", static_cast<int64_t>(entry.size)).text("from_space", generations->space_name(from));
  if (to != 0) event.text("to_space", generations->space_name(to)).number("age", fate.age);
  if (geometry.handles) event.hex("handle", entry.object->bits());
  return event;
}

}  // namespace

void add(Object* object, int64_t creation) {
  const std::lock_guard lock(table().mutex);
  table().by_creation[creation] = {object, object->instance(), object->klass(), size_of(object)};
  table().by_reference[object] = creation;
}

int64_t creation_of(const Object* object) {
  const std::lock_guard lock(table().mutex);
  const auto found = table().by_reference.find(object);
  return found != table().by_reference.end() ? found->second : 0;
}

Object* find(int64_t creation) {
  const std::lock_guard lock(table().mutex);
  const auto found = table().by_creation.find(creation);
  return found != table().by_creation.end() ? found->second.object : nullptr;
}

void note_reference(const Object* referent, ReferenceType type, bool cleared, FunctionRef<Message()> cause) {
  const int64_t creation = events::enabled() ? creation_of(referent) : 0;
  if (creation == 0) return;
  constexpr const char* kStrengths[] = {"strong", "soft", "weak", "final", "phantom"};
  const std::lock_guard lock(table().mutex);
  Entry& entry = table().by_creation.at(creation);
  Event& event = entry.reference_fates.emplace_back(EventKind::kReference, creation);
  event.text("class", entry.klass->source_name()).text("strength", kStrengths[static_cast<size_t>(type)]);
  event.flag("cleared", cleared).reason("cause", cause());
}

void follow(FunctionRef<Fate(Object* object, Instance* was)> fate_of) {
  auto& [mutex, by_creation, by_reference, fates] = table();
  const std::lock_guard lock(mutex);
  by_reference.clear();
  for (auto next = by_creation.begin(); next != by_creation.end();) {
    auto& [creation, entry] = *next;
    for (Event& event : std::exchange(entry.reference_fates, {})) fates.push_back(std::move(event));
    const Fate fate = fate_of(entry.object, entry.instance);
    if (fate.now != entry.instance) fates.push_back(describe(creation, entry, fate));
    if (fate.now == nullptr) {
      next = by_creation.erase(next);
      continue;
    }
    entry.instance = fate.now;
    if (!geometry.handles) entry.object = Object::at(fate.now->address());
    by_reference[entry.object] = creation;
    ++next;
  }
}

void report_fates() {
  for (Event& event : std::exchange(table().fates, {})) event.emit();
}

void clear() {
  table().by_creation.clear();
  table().by_reference.clear();
}

}  // namespace newvm::traced_objects
