// What the user names at the prompt: `#3`, a local, `local2`, `stack0`, an address, a field of `this` or Class.field,
// then any number of `.field` and `[index]`. Each function throws UsageError with a hint.
#pragma once

#include "tools/trace/tracer.h"

namespace newvm::tools {

// Decimal, or hexadecimal after 0x.
std::optional<uint64_t> parse_number(std::string_view text);
// Among the loaded ones, or null. An exact name wins, then the user's classes.
const Klass* find_klass(std::string_view pattern);

class Expressions {
 public:
  struct Found {
    Value value;
    bool is_reference = false;
    const Object* object = nullptr;
  };

  // `thread` stands at the prompt, with the object of `on_screen`, if that is not 0, before the user.
  Expressions(Tracer& tracer, Thread& thread, int64_t on_screen)
      : tracer_(tracer), thread_(thread), on_screen_(on_screen) {}

  [[nodiscard]] Found evaluate(std::string_view expression) const;
  // Nothing means the object on the screen, which may be half made.
  [[nodiscard]] ObjectSite find_object(const std::string& expression) const;
  // The expressions that begin as this one does, up to its last dot. It does not throw.
  [[nodiscard]] std::vector<std::string> completions(const std::string& start) const;

 private:
  [[nodiscard]] ObjectSite numbered_object(int64_t creation) const;
  [[nodiscard]] Found find_root(std::string_view& expression) const;
  [[nodiscard]] FrameView frame() const;

  Tracer& tracer_;
  Thread& thread_;
  int64_t on_screen_;
};

}  // namespace newvm::tools
