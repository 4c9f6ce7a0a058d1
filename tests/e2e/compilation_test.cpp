// When and where methods are compiled, and what becomes of their code.
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <regex>
#include <thread>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

Outcome run_fixture(const Words& flags, const std::string& name) {
  return run_newvm(flags + Words{"-cp", fixtures("compilation"), name});
}

TEST(Broker, ALoopGoesOnUntilTheCompilersThreadHasItsCode) {
  EXPECT_EQ(run_fixture({"-XX:+BackgroundCompilation"}, "Patient").out, "in the background\n");
}

TEST(Broker, SmallProgramsAndRepeatableRunsAreCompiledAtOnce) {
  const TempFolder folder;
  EXPECT_EQ(run_fixture({}, "Patient").out, "at once\n");
  for (const Words& flags : {Words{"-XX:+BackgroundCompilation", "-Xbatch"}, Words{"-XX:CompileThreshold=50"},
                             Words{"-XX:+BackgroundCompilation", "--stats=" + folder / "stats"},
                             Words{"explain", "--out=" + folder / "report", "-XX:+BackgroundCompilation"}}) {
    EXPECT_EQ(run_fixture(flags, "Patient").out, "at once\n") << flags.back();
  }
}

TEST(Broker, ClassesAndObjectsMayChangeDuringACompilation) {
  const std::string expected = run_fixture({"-Xint"}, "Restless").out;
  ASSERT_FALSE(expected.empty());
  for (const char* threshold : {"-XX:CompileThreshold=100", "-XX:CompileThreshold=3000"}) {
    const Outcome outcome = run_fixture({"-XX:+BackgroundCompilation", threshold, "-Xmn1m"}, "Restless");
    EXPECT_EQ(outcome.out, expected) << outcome;
  }
}

TEST(Sweep, DiscardedCodeIsFreedOnceNoFrameIsInIt) {
  const Outcome outcome =
      run_fixture({"--stress=deopt", "-XX:CompileThreshold=300", "-XX:+PrintCompilation"}, "Restless");
  EXPECT_TRUE(contains(outcome.out, run_fixture({"-Xint"}, "Restless").out));
  EXPECT_TRUE(std::regex_search(outcome.out, std::regex("Restless::work.*made zombie"))) << outcome;
}

// As SELinux or systemd's MemoryDenyWriteExecute would. It holds for the calling thread and the processes it starts.
bool refuse_writable_code() {
  constexpr uint32_t kBoth = PROT_WRITE | PROT_EXEC;
  sock_filter rules[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mmap, 0, 4),
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
      BPF_STMT(BPF_ALU | BPF_AND | BPF_K, kBoth),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, kBoth, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  };
  const sock_fprog filter{std::size(rules), rules};
  return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 && prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0;
}

TEST(CodeCache, WithoutExecutableMemoryTheProgramIsInterpreted) {
  std::optional<Outcome> outcome;
  std::thread([&] {
    if (refuse_writable_code()) outcome = run_fixture({}, "Restless");
  }).join();
  if (!outcome) GTEST_SKIP() << "no seccomp";
  EXPECT_EQ(outcome->out, run_fixture({"-Xint"}, "Restless").out) << *outcome;
  EXPECT_TRUE(contains(outcome->err, "executable memory"));
}

}  // namespace
}  // namespace newvm::test
