// What a trace says of a lock beside its mark.
#include "tests/support/support.h"

namespace newvm::test {
namespace {

std::vector<Json> lock_events(const Words& options, const std::string& program) {
  const Outcome outcome = run_newvm(Words{"trace", "--format=json", "--class=" + program, "-cp", fixtures("locks")} +
                                    options + Words{program});
  EXPECT_EQ(outcome.status, 0) << outcome;
  std::vector<Json> events = json_lines(outcome.out);
  std::erase_if(events, [](const Json& event) { return event["event"] != "lock" && event["event"] != "mark-change"; });
  return events;
}

Json first_with_cause(const std::vector<Json>& events, std::string_view start) {
  for (const Json& event : events) {
    if (event["cause"].get<std::string>().starts_with(start)) return event;
  }
  throw std::runtime_error("no event has the cause " + std::string(start));
}

TEST(LockFacts, TheHashIsInTheRecordOrTheMonitor) {
  const std::vector<Json> events = lock_events({"--hotspot=17"}, "HashUnderLock");
  const Json hashed = first_with_cause(events, "hashed: first"), locked = first_with_cause(events, "locked: the mark");
  EXPECT_EQ(locked["displaced"], hashed["to"]);
  EXPECT_EQ(locked["record"], locked["to"]);
  EXPECT_EQ(locked["hash"], hashed["hash"]);
  const Json in_monitor = first_with_cause(events, "hashed: the new hash goes into the displaced mark");
  EXPECT_EQ(in_monitor["owner"], "main");
  EXPECT_EQ(in_monitor["count"], 1);
  EXPECT_TRUE(in_monitor.contains("monitor") && in_monitor.contains("hash"));
  EXPECT_EQ(events.back()["count"], 0);
  EXPECT_TRUE(contains(events.back().value("idle", ""), "unlocking never deflates"));
}

TEST(LockFacts, UnderHotSpot25NothingIsDisplaced) {
  const std::vector<Json> events = lock_events({"--hotspot=25"}, "HashUnderLock");
  for (const Json& event : events) EXPECT_FALSE(event.contains("displaced") || event.contains("monitor")) << event;
  EXPECT_EQ(first_with_cause(events, "locked")["lock_stack"], Json({"#1"}));
}

TEST(LockFacts, HotSpot8DeflatesAnIdleMonitorUnasked) {
  EXPECT_EQ(first_with_cause(lock_events({}, "Idle"), "deflated")["state"], "unlocked");
}

}  // namespace
}  // namespace newvm::test
