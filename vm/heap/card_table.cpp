#include "vm/heap/card_table.h"

#include <algorithm>
#include <array>
#include <cstring>

namespace newvm {
namespace {

// Nearly all cards are clean, so they are passed over a cache line at a time: 32 KB of heap in each step.
uint8_t* skip_clean(uint8_t* card, const uint8_t* end) {
  std::array<uint64_t, 8> words;
  for (; card + sizeof(words) <= end; card += sizeof(words)) {
    std::memcpy(words.data(), card, sizeof(words));
    if ((words[0] | words[1] | words[2] | words[3] | words[4] | words[5] | words[6] | words[7]) != 0) break;
  }
  while (card < end && *card == CardTable::kClean) ++card;
  return card;
}

}  // namespace

void CardTable::mark_range(Address start, size_t size) const {
  if (size == 0) return;
  for (Address card = align_down(start, kCardSize); card < start + size; card += kCardSize) mark(card);
}

void CardTable::clean(Address start, Address end) const {
  uint8_t* first = card_of(align_up(start, kCardSize));
  if (first < card_of(end)) std::fill(first, card_of(end), kClean);
}

void CardTable::take_dirty_runs(Address start, Address end, FunctionRef<void(Address, Address)> visit) const {
  uint8_t* const first = card_of(start);
  const uint8_t* const last = card_of(align_up(end, kCardSize));
  for (uint8_t* card = skip_clean(first, last); card < last; card = skip_clean(card, last)) {
    const Address run = start + (card - first) * kCardSize;
    while (card < last && *card != kClean) *card++ = kClean;
    visit(run, std::min(end, start + (card - first) * kCardSize));
  }
}

Object* exchange_reference(Instance* instance, int64_t offset, Object* expected, Object* value) {
  card_table.mark(instance->address() + offset);
  if (!geometry.compressed_oops) {
    std::atomic_ref(instance->field<Object*>(offset)).compare_exchange_strong(expected, value);
    return expected;
  }
  NarrowOop found = geometry.encode(expected);
  std::atomic_ref(instance->field<NarrowOop>(offset)).compare_exchange_strong(found, geometry.encode(value));
  return geometry.decode(found);
}

Slot load_value(const Instance* instance, int64_t offset, BasicType type) {
  if (type == BasicType::kObject) return instance->reference_at(offset);
  const int width = geometry.size_of(type);
  const int spare = type == BasicType::kChar ? 0 : 64 - 8 * width;  // all but char are signed
  return static_cast<int64_t>(instance->load_bits(offset, width) << spare) >> spare;
}

}  // namespace newvm
