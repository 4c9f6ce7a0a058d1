// What a stop of the world is asked to do, and why.
#pragma once

#include <cstdint>
#include <string_view>

#include "vm/base/message.h"

namespace newvm {

enum class Plan : uint8_t {
  kYoung,       // followed by a full collection if it is unsafe, fails or is not enough
  kPromoteAll,  // the same, but nothing stays young
  kOldFirst,    // full, for an object that eden may not take; HotSpot logs it as a minor pause
  kFull,
  kCompact,     // full, leaving no holes
  kLastResort,  // the same, and clears all soft references
};

struct PauseRequest {
  Plan plan;
  std::string_view cause;  // as HotSpot's logs have it
  Message reason;          // in figures
  size_t wanted = 0;       // the size of the object that is waiting
};

}  // namespace newvm
