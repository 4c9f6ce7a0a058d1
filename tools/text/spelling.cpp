#include "tools/text/spelling.h"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "tools/text/strings.h"
#include "vm/base/text.h"

namespace newvm::tools {
namespace {

// Levenshtein's, one row at a time, except that swapping two neighbours is one edit.
size_t edit_distance(std::string_view word, std::string_view candidate) {
  const std::string from = lower_case(word);
  const std::string to = lower_case(candidate);
  std::vector<size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<size_t> above = row;
  for (size_t i = 0; i < from.size(); ++i) {
    const std::vector<size_t> two_above = std::exchange(above, row);
    ++row[0];
    for (size_t j = 0; j < to.size(); ++j) {
      row[j + 1] = std::min({above[j + 1] + 1, row[j] + 1, above[j] + (from[i] == to[j] ? 0 : 1)});
      if (i > 0 && j > 0 && from[i] == to[j - 1] && from[i - 1] == to[j]) {
        row[j + 1] = std::min(row[j + 1], two_above[j - 1] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string_view nearest(std::string_view word, std::span<const std::string_view> candidates) {
  return *std::min_element(candidates.begin(), candidates.end(), [&](std::string_view a, std::string_view b) {
    return edit_distance(word, a) < edit_distance(word, b);
  });
}

bool is_near(std::string_view word, std::string_view candidate) {
  return edit_distance(word, candidate) <= (candidate.size() + 1) / 3;
}

}  // namespace newvm::tools
