// One byte for each 512 bytes of heap, made dirty by every store of a reference. A young collection finds the old
// objects that point into the young generation by looking under dirty cards alone.
// HotSpot calls the store that dirties a card the write barrier.
#pragma once

#include "vm/object/object.h"

namespace newvm {

struct CardTable {
  static constexpr int kShift = 9;
  static constexpr size_t kCardSize = size_t{1} << kShift;
  static constexpr uint8_t kClean = 0;  // so that untouched pages of the table are clean
  static constexpr uint8_t kDirty = 1;

  Address biased_base = 0;  // the card of address 0, were there one

  // `address` is that of the field or element, not of its object.
  void mark(Address address) const { std::atomic_ref(*card_of(address)).store(kDirty, std::memory_order_relaxed); }
  void mark_range(Address start, size_t size) const;

  // The rest is for the collectors.
  [[nodiscard]] uint8_t* card_of(Address address) const {
    return reinterpret_cast<uint8_t*>(biased_base + (address >> kShift));
  }
  // Only the cards that lie wholly between the two addresses.
  void clean(Address start, Address end) const;
  // Cleans each run of dirty cards, then shows the part of it that is in the range. `start` is a card's first byte.
  void take_dirty_runs(Address start, Address end, FunctionRef<void(Address, Address)> visit) const;
};

inline CardTable card_table;

// The write barrier. Every store of a reference into an object is one of these, or compiled code's copy of the first.
[[gnu::always_inline]] inline void store_reference(Instance* instance, int64_t offset, Object* value) {
  instance->set_reference_raw(offset, value);
  card_table.mark(instance->address() + offset);
}
inline void store_reference(Object* object, int64_t offset, Object* value) {
  store_reference(object->instance(), offset, value);
}
inline void store_element(Object* array, int32_t index, Object* value) {
  store_reference(array, Object::element_offset(index), value);
}
// Compare-and-swap. Returns what was there.
Object* exchange_reference(Instance* instance, int64_t offset, Object* expected, Object* value);
// After references have been copied in bulk into these bytes.
inline void references_copied(Instance* instance, int64_t offset, size_t size) {
  card_table.mark_range(instance->address() + offset, size);
}

// A field or element of any type, as a slot holds it.
[[gnu::always_inline]] inline void store_value(Instance* instance, int64_t offset, BasicType type, Slot value) {
  if (type == BasicType::kObject) return store_reference(instance, offset, value.ref);
  instance->store_bits(offset, geometry.size_of(type), type == BasicType::kBoolean ? value.j & 1 : value.j);
}
Slot load_value(const Instance* instance, int64_t offset, BasicType type);

}  // namespace newvm
