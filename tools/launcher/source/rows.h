// Rows of text fields: a job for javac, its report, and what the cache keeps of that. A row's first field is its tag.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace newvm::tools::compilation {

using Row = std::vector<std::string>;

struct Rows : std::vector<Row> {
  // Each row is its number of fields and then those, all ended by a zero byte. A row that is cut short is left out.
  static Rows parse(std::string_view bytes);
  [[nodiscard]] std::string bytes() const;

  // The second field of each row with this tag.
  [[nodiscard]] std::vector<std::string> all(std::string_view tag) const;
  // That of the last such row; empty if there is none.
  [[nodiscard]] std::string last(std::string_view tag) const;
};

}  // namespace newvm::tools::compilation
