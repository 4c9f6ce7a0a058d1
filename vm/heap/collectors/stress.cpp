#include "vm/heap/collectors/stress.h"

#include "vm/heap/generations.h"

namespace newvm::stress {
namespace {

constexpr uint64_t kPausesWithoutInterval = 300;
constexpr size_t kWideningDivisor = 32;
constexpr uint64_t kFullEvery = 7;

size_t interval = 0;  // the bytes of eden between two collections

void set_limit() {
  const ContiguousSpace& eden = generations->young.eden;
  generations->eden_limit = eden.top + std::min(align_down(interval, geometry.alignment), eden.free());
}

}  // namespace

void start() {
  interval = 0;
  set_limit();
}

bool is_due(size_t size) {
  const ContiguousSpace& eden = generations->young.eden;
  return generations->eden_limit < eden.end && size <= eden.free();
}

PauseRequest next_request() {
  const uint64_t turn = generations->history.pauses;
  const bool full = turn % kFullEvery == kFullEvery - 1 || generations->history.tight;
  const Plan plan = !full ? Plan::kYoung : turn % 2 == 0 ? Plan::kCompact : Plan::kFull;
  return {.plan = plan, .cause = "Stress", .reason = Message("heap:gc-stress")};
}

void after_pause() {
  if (generations->history.pauses > kPausesWithoutInterval && interval < generations->memory.size()) {
    interval += interval / kWideningDivisor + kWordSize;
  }
  set_limit();
}

}  // namespace newvm::stress
