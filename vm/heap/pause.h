// One stop of the world: a young collection, a full one, or the first and then the second.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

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
  std::string reason;      // in figures
  size_t wanted = 0;       // the size of the object that is waiting
};

// While the world is stopped.
void run_pause(const PauseRequest& request);

}  // namespace newvm
