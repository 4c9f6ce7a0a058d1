// The bundled examples of locking show what their comments say, and signals end the VM in good order.
#include <algorithm>
#include <map>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

// For each object whose mark changes, in the order of creation, its changes as "thread: cause".
std::vector<Words> mark_histories(const Words& arguments) {
  const TempFolder folder;
  const Outcome outcome = run_newvm(Words{"trace", "--format=json", "--out=" + (folder / "trace")} + arguments);
  EXPECT_EQ(outcome.status, 0) << outcome;
  std::map<int, Words> by_creation;
  for (const Json& event : json_lines(read_file(folder / "trace"))) {
    if (event["event"] != "mark-change") continue;
    // Whichever thread next stops the world deflates.
    const std::string cause = event["cause"];
    by_creation[event["creation"]].push_back(cause.starts_with("deflated") ? cause
                                                                           : event.value("thread", "") + ": " + cause);
  }
  std::vector<Words> histories;
  histories.reserve(by_creation.size());
  for (const auto& [creation, history] : by_creation) histories.push_back(history);
  return histories;
}

std::vector<Words> biased_histories(const Words& arguments) {
  return mark_histories(Words{"-XX:BiasedLockingStartupDelay=0", "--class=*Lock"} + arguments);
}

Words locks(const std::string& thread) { return {thread + ": locked: the mark moves to a lock record"}; }
Words locks_and_unlocks(const std::string& thread) {
  return locks(thread) + Words{thread + ": unlocked: the mark returns from the lock record"};
}
Words inflates(const std::string& thread, const std::string& reason) {
  return {thread + ": inflating: " + reason, thread + ": inflated: " + reason};
}
Words deflates() { return {"deflated: the monitor was idle at a safepoint"}; }

TEST(MarkChanges, IdentityHash) {
  const std::vector<Words> expected = {{"main: hashed: first request for the identity hash"},
                                       locks("main") + inflates("main", "the hash is wanted while it is locked")};
  EXPECT_EQ(mark_histories({"--hotspot=17", "IdentityHash"}), expected);
}

TEST(MarkChanges, StackLock) {
  EXPECT_EQ(mark_histories({"--hotspot=17", "StackLock"}), std::vector<Words>{locks_and_unlocks("main")});
}

TEST(MarkChanges, InflatedLock) {
  const std::vector<Words> expected = {locks("main") + inflates("rival", "contended") + deflates(),
                                       locks("main") + inflates("main", "wait needs a wait set") + deflates()};
  EXPECT_EQ(mark_histories({"-XX:-UseBiasedLocking", "--class=*Lock", "InflatedLock"}), expected);
}

TEST(MarkChanges, BiasedLock) {
  const Words expected = Words{"main: biased: first lock", "Thread-0: revoked: biased to main, wanted by Thread-0"} +
                         locks_and_unlocks("Thread-0");
  EXPECT_EQ(biased_histories({"BiasedLock"}), std::vector<Words>{expected});
}

TEST(MarkChanges, RevokedBias) {
  const std::vector<Words> histories = biased_histories({"RevokedBias"});
  ASSERT_EQ(histories.size(), 3U);
  EXPECT_EQ(histories[0], (Words{"main: revoked: biasable, the hash needs the thread's bits",
                                 "main: hashed: first request for the identity hash"}));
  EXPECT_EQ(histories[1], (Words{"main: biased: first lock", "rival: revoked: biased to main, wanted by rival"} +
                           inflates("rival", "contended") + deflates()));
  EXPECT_EQ(std::ranges::count(histories[2], "main: biased: first lock"), 2);
}

TEST(MarkChanges, BulkBias) {
  const std::vector<Words> histories = biased_histories(
      {"-XX:BiasedLockingBulkRebiasThreshold=3", "-XX:BiasedLockingBulkRevokeThreshold=5", "BulkBias"});
  ASSERT_EQ(histories.size(), 6U);
  EXPECT_EQ(histories[0].at(1), "second: revoked: biased to first (ended), wanted by second");
  EXPECT_EQ(histories[2].at(1), "second: rebiased: wanted by second; revocation 3 of its class sets off a bulk rebias");
  EXPECT_TRUE(contains(histories[3].at(2), "revocation 5 of its class sets off a bulk revocation"));
  EXPECT_EQ(histories[5], (Words{"first: biased: first lock", "second: rebiased: its epoch has expired",
                                 "third: revoked: its class is no longer biasable"} +
                           locks_and_unlocks("third")));
}

TEST(MarkChanges, NothingIsBiasedBeforeTheDelayEnds) {
  EXPECT_EQ(mark_histories({"-XX:BiasedLockingStartupDelay=3600000", "--class=*Lock", "BiasDelay"}),
            std::vector(2, locks_and_unlocks("main")));
}

TEST(EdenRace, ALostCompareAndSwapIsARetry) {
  const auto is_retried = [](const Json& event) { return event["event"] == "eden-cas" && event["retries"] > 0; };
  bool retried = false;
  // A busy machine may keep the rival from running for the whole of a short trace.
  for (int attempt = 0; attempt < 20 && !retried; ++attempt) {
    const Outcome outcome = run_newvm({"trace", "--format=json", "-XX:-UseTLAB", "--class=*Entry", "EdenRace"});
    retried = std::ranges::any_of(json_lines(outcome.out), is_retried);
  }
  EXPECT_TRUE(retried);
}

// A shell makes its background jobs ignore Ctrl-C, and newvm would respect that.
Outcome run_signalled(const Words& options, const Words& arguments) {
  return run(Words{"env", "--default-signal", kNewvm} + options + Words{"-cp", fixtures("threads"), "Signalled"} +
             arguments);
}

TEST(Signals, RunTheHooksAndLeaveTheTraceWhole) {
  for (const auto& [name, status] : std::map<std::string, int>{{"HUP", 129}, {"INT", 130}, {"TERM", 143}}) {
    const TempFolder folder;
    const Outcome outcome = run_signalled({"trace", "--format=json", "--out=" + (folder / "trace")}, {name});
    EXPECT_EQ(outcome.status, status) << outcome;
    EXPECT_EQ(outcome.out, "hook\n");
    EXPECT_FALSE(json_lines(read_file(folder / "trace")).empty());
  }
}

TEST(Signals, ReachTheProgramsOwnHandler) {
  const Outcome outcome = run_signalled({}, {"INT", "handle"});
  EXPECT_EQ(outcome.status, 0) << outcome;
  EXPECT_EQ(outcome.out, "SIGINT handler\nhook\n");
}

}  // namespace
}  // namespace newvm::test
