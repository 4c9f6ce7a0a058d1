#include "tools/launcher/source/rows.h"

#include <cstdlib>

#include "tools/text/strings.h"

namespace newvm::tools::compilation {

Rows Rows::parse(std::string_view bytes) {
  const std::vector<std::string> fields = split(bytes, '\0');
  Rows rows;
  for (auto next = fields.begin(); next != fields.end();) {
    const int64_t count = std::strtoll(next++->c_str(), nullptr, 10);
    if (count < 2 || count >= fields.end() - next) break;
    rows.emplace_back(next, next + count);
    next += count;
  }
  return rows;
}

std::string Rows::bytes() const {
  std::string bytes;
  for (const Row& row : *this) {
    bytes += std::to_string(row.size()) + '\0';
    for (const std::string& field : row) bytes += field + '\0';
  }
  return bytes;
}

std::vector<std::string> Rows::all(std::string_view tag) const {
  std::vector<std::string> values;
  for (const Row& row : *this) {
    if (row[0] == tag) values.push_back(row[1]);
  }
  return values;
}

std::string Rows::last(std::string_view tag) const {
  const std::vector<std::string> values = all(tag);
  return values.empty() ? "" : values.back();
}

}  // namespace newvm::tools::compilation
