// When a value is live, and when a home is taken. A node at position p reads at p and writes at p + 1.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace newvm::jit {

struct Range {
  int start, end;
  bool operator<(const Range& other) const { return start < other.start; }
};

// In rising order.
using Ranges = List<Range>;

// False, with nothing changed, if the two overlap.
inline bool unite(Ranges& into, const Ranges& more) {
  Ranges both(into.size() + more.size());
  std::merge(into.begin(), into.end(), more.begin(), more.end(), both.begin());
  const auto overlap = [](Range first, Range second) { return first.end > second.start; };
  if (std::adjacent_find(both.begin(), both.end(), overlap) != both.end()) return false;
  into = std::move(both);
  return true;
}

// A bit for each position.
class Occupancy {
 public:
  // False, with nothing changed, if any of the positions is taken.
  bool take(const Ranges& ranges) {
    words_.resize(std::max<size_t>(words_.size(), ranges.back().end / kBits + 1));
    const auto is_free = [](const uint64_t& word, uint64_t mask) { return (word & mask) == 0; };
    return all_words(ranges, is_free) && all_words(ranges, [](uint64_t& word, uint64_t mask) { return word |= mask; });
  }

 private:
  static constexpr int kBits = 64;

  bool all_words(const Ranges& ranges, auto visit) {
    for (const auto& [start, end] : ranges) {
      for (int from = start; from < end; from = (from / kBits + 1) * kBits) {
        const int count = std::min(end - from, kBits - from % kBits);
        if (!visit(words_[from / kBits], ~uint64_t{0} >> (kBits - count) << from % kBits)) return false;
      }
    }
    return true;
  }

  List<uint64_t> words_;
};

}  // namespace newvm::jit
