#include "tools/text/spelling.h"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "tools/text/strings.h"

namespace newvm::tools {
namespace {

// Levenshtein's, one row at a time.
size_t edit_distance(std::string_view word, std::string_view candidate) {
  const std::string to = lower_case(candidate);
  std::vector<size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : lower_case(word)) {
    size_t diagonal = row[0]++;
    for (size_t i = 1; i < row.size(); ++i) {
      const size_t best = std::min({row[i] + 1, row[i - 1] + 1, diagonal + (letter == to[i - 1] ? 0 : 1)});
      diagonal = std::exchange(row[i], best);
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
