// The stepper's commands that only look. Each returns whole lines, or throws UsageError with a hint.
#pragma once

#include <string>

#include "tools/text/terminal.h"
#include "tools/trace/tracer.h"

namespace newvm::tools {

class Inspector {
 public:
  // `now` is the step at which `thread` stands.
  Inspector(const Painter& paint, Tracer& tracer, Thread& thread, const Step& now)
      : paint_(paint), tracer_(tracer), thread_(thread), now_(now) {}

  [[nodiscard]] std::string where() const;
  // The others are only looked at if the world may be stopped.
  [[nodiscard]] std::string threads(bool at_safepoint) const;
  [[nodiscard]] std::string stack() const;
  [[nodiscard]] std::string locals() const;
  [[nodiscard]] std::string inspect(const std::string& expression) const;
  [[nodiscard]] std::string memory(const std::string& address, const std::string& count) const;
  [[nodiscard]] std::string klass(const std::string& pattern) const;
  [[nodiscard]] std::string tlab() const;
  [[nodiscard]] std::string heap() const;

  // `#3`, a local's name, `local2`, `stack0`, an address or Class.field, then any number of `.field` and `[index]`.
  // Nothing means the object on the screen.
  [[nodiscard]] ObjectSite find_object(const std::string& expression) const;

 private:
  [[nodiscard]] std::string row(std::string_view label, std::string_view text) const;
  [[nodiscard]] ObjectSite numbered_object(int64_t creation) const;
  [[nodiscard]] const Object* find_root(std::string_view& expression) const;

  const Painter& paint_;
  Tracer& tracer_;
  Thread& thread_;
  const Step& now_;
};

}  // namespace newvm::tools
