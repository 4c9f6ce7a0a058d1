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
  const Klass* klass;  // a dead object's memory may be gone by the time it is reported
  size_t size;
};

struct Table {
  std::mutex mutex;
  std::map<int64_t, Entry> by_creation;
  std::unordered_map<const Object*, int64_t> by_address;
  std::vector<Event> fates;
};

Table& table() {
  static auto* const instance = new Table;
  return *instance;
}

Event describe(int64_t creation, const Entry& entry, const Fate& fate) {
  const Klass& klass = *entry.klass;
  Event event(fate.now != nullptr ? EventKind::kMove : EventKind::kDeath, creation);
  event.hex("from", entry.object->address()).hex("to", reinterpret_cast<Address>(fate.now)).text("cause", fate.cause);
  event.text("class", klass.source_name());
  event.number("size", static_cast<int64_t>(entry.size));
  event.text("from_space", generations->space_name(entry.object->address()));
  if (fate.now != nullptr) event.text("to_space", generations->space_name(fate.now->address()));
  return event;
}

}  // namespace

void add(Object* object, int64_t creation) {
  const std::lock_guard lock(table().mutex);
  table().by_creation[creation] = {object, object->klass(), size_of(object)};
  table().by_address[object] = creation;
}

int64_t creation_of(const Object* object) {
  const std::lock_guard lock(table().mutex);
  const auto found = table().by_address.find(object);
  return found != table().by_address.end() ? found->second : 0;
}

Object* find(int64_t creation) {
  const std::lock_guard lock(table().mutex);
  const auto found = table().by_creation.find(creation);
  return found != table().by_creation.end() ? found->second.object : nullptr;
}

void follow(FunctionRef<Fate(Object*)> fate_of) {
  auto& [mutex, by_creation, by_address, fates] = table();
  const std::lock_guard lock(mutex);
  by_address.clear();
  for (auto next = by_creation.begin(); next != by_creation.end();) {
    auto& [creation, entry] = *next;
    const Fate fate = fate_of(entry.object);
    if (fate.now != entry.object) fates.push_back(describe(creation, entry, fate));
    entry.object = fate.now;
    if (fate.now != nullptr) by_address[fate.now] = creation;
    next = fate.now != nullptr ? std::next(next) : by_creation.erase(next);
  }
}

void report_fates() {
  for (Event& event : std::exchange(table().fates, {})) event.emit();
}

void clear() {
  table().by_creation.clear();
  table().by_address.clear();
}

}  // namespace newvm::traced_objects
