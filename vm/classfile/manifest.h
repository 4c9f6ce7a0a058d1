// A jar's manifest, by the rules of java.util.jar.Manifest.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "vm/base/message.h"

namespace newvm {

class Manifest {
 public:
  Manifest() = default;
  explicit Manifest(std::string_view text);

  // Of the main section. Letter case does not count, and the last of a name wins. Spaces around the value are kept.
  [[nodiscard]] std::optional<std::string> attribute(std::string_view name) const;
  // Why the JDK would refuse it; empty if it would not. The attributes are those before the fault.
  [[nodiscard]] const Message& fault() const { return fault_; }
  // The JDK drops a last line that has no line end, without a word.
  [[nodiscard]] bool lost_last_line() const { return lost_last_line_; }

 private:
  std::map<std::string, std::string> attributes_;  // by names in lower case
  Message fault_;
  bool lost_last_line_ = false;
};

}  // namespace newvm
