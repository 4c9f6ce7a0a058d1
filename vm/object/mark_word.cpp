#include "vm/object/mark_word.h"

#include <fmt/format.h>

namespace newvm {

std::string MarkWord::describe() const {
  if (is_inflating()) return "being inflated";
  if (is_stack_locked()) return fmt::format("stack-locked; lock record {:#x}", pointer());
  if (is_inflated()) return fmt::format("inflated; monitor {:#x}", pointer());
  if (is_forwarded()) return fmt::format("forwarded to {:#x}", pointer());
  if (has_bias_pattern()) {
    if (biased_thread() == 0) return fmt::format("biasable; epoch {}; age {}", epoch(), age());
    return fmt::format("biased; thread {:#x}; epoch {}; age {}", biased_thread(), epoch(), age());
  }
  if (hash() == 0) return fmt::format("unlocked; no hash; age {}", age());
  return fmt::format("unlocked; hash {:#x}; age {}", hash(), age());
}

}  // namespace newvm
