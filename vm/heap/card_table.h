// One byte for each 512 bytes of heap, made dirty by every store of a reference. A young collection finds the old
// objects that point into the young generation by looking under dirty cards alone.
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

inline void store_reference(Object* object, int64_t offset, Object* value) {
  object->set_reference_raw(offset, value);
  card_table.mark(object->address() + offset);
}

inline void store_element(Object* array, int32_t index, Object* value) {
  store_reference(array, Object::element_offset(index), value);
}

}  // namespace newvm
