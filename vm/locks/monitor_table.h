// Finds an object's monitor when its mark cannot point to it: HotSpot's ObjectMonitorTable. Objects move, so the key is
// the identity hash, and that is why inflating a compact header gives it one.
#pragma once

#include "vm/locks/monitor.h"

namespace newvm {
namespace monitor_table {

// Null if there is none.
Monitor* find(const Object* object, int32_t hash);
// Returns the monitor that the object has now: another, if a rival came first.
Monitor& add(Monitor& monitor, int32_t hash);
void remove(const Monitor& monitor, int32_t hash);

}  // namespace monitor_table

// Of an object with this inflated mark, with the table or without.
inline Monitor& monitor_of(const Object* object, MarkWord mark) {
  return uses_monitor_table() ? *monitor_table::find(object, mark.hash()) : *Monitor::at(mark);
}

}  // namespace newvm
