#include "vm/locks/monitor_table.h"

#include <mutex>
#include <unordered_map>

namespace newvm::monitor_table {
namespace {

std::mutex table_mutex;
std::unordered_multimap<int32_t, Monitor*> table;

Monitor* look_up(const Object* object, int32_t hash) {
  for (auto [entry, end] = table.equal_range(hash); entry != end; ++entry) {
    if (entry->second->object == object) return entry->second;
  }
  return nullptr;
}

}  // namespace

Monitor* find(const Object* object, int32_t hash) {
  const std::lock_guard lock(table_mutex);
  return look_up(object, hash);
}

Monitor& add(Monitor& monitor, int32_t hash) {
  const std::lock_guard lock(table_mutex);
  Monitor* earlier = look_up(monitor.object, hash);
  return earlier != nullptr ? *earlier : *table.emplace(hash, &monitor)->second;
}

void remove(const Monitor& monitor, int32_t hash) {
  const std::lock_guard lock(table_mutex);
  auto entry = table.equal_range(hash).first;
  while (entry->second != &monitor) ++entry;
  table.erase(entry);
}

}  // namespace newvm::monitor_table
