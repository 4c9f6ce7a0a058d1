// The stepper's commands that only look. Each returns whole lines, or throws UsageError with a hint.
#pragma once

#include <string>

#include "tools/step/expressions.h"
#include "tools/text/terminal.h"
#include "tools/trace/listing.h"

namespace newvm::tools {

class Inspector {
 public:
  // `now` is the step at which `thread` stands. Other threads are only looked at if it is `at_safepoint`.
  Inspector(const Painter& paint, Tracer& tracer, Thread& thread, const Step& now, bool at_safepoint)
      : paint_(paint),
        names_(tracer, thread, now.creation()),
        thread_(thread),
        now_(now),
        at_safepoint_(at_safepoint) {}

  [[nodiscard]] const Expressions& names() const { return names_; }

  [[nodiscard]] std::string where() const;
  [[nodiscard]] std::string threads() const;
  [[nodiscard]] std::string stack() const;
  [[nodiscard]] std::string locals() const;
  [[nodiscard]] std::string list(Sources& sources, const std::string& line) const;
  [[nodiscard]] std::string print(const std::string& expression) const;
  // An object as `inspect` shows it, and anything else as `print` does.
  [[nodiscard]] std::string dump(const std::string& expression) const;
  [[nodiscard]] std::string inspect(const std::string& expression) const;
  [[nodiscard]] std::string memory(const std::string& address, const std::string& count) const;
  [[nodiscard]] std::string klass(const std::string& pattern) const;
  [[nodiscard]] std::string tlab() const;
  [[nodiscard]] std::string heap() const;

 private:
  [[nodiscard]] std::string row(std::string_view label_code, std::string_view text) const;
  [[nodiscard]] std::string slot_row(std::string_view label, std::string_view text) const;
  [[nodiscard]] std::string words_at(Address start, uint64_t count) const;

  const Painter& paint_;
  const Expressions names_;
  Thread& thread_;
  const Step& now_;
  const bool at_safepoint_;
};

}  // namespace newvm::tools
