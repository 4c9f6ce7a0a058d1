// The process and the library's start-up as HotSpot has them, on each release.
#include <sys/stat.h>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

class HostProcess : public testing::TestWithParam<int> {
 protected:
  void SetUp() override { REQUIRE_JDK(GetParam()); }

  static Words program(const Words& options, const Words& arguments) {
    return options + Words{"-cp", fixtures("library_process"), "Host"} + arguments;
  }
  [[nodiscard]] Outcome host(const Words& options, const Words& arguments) const {
    return in_shell("exec \"$@\"", options, arguments);
  }
  // The script has newvm's command line as its arguments.
  [[nodiscard]] Outcome in_shell(const std::string& script, const Words& options, const Words& arguments) const {
    return run(Words{"bash", "-c", script, "bash", kNewvm, on_jdk(GetParam())} + program(options, arguments),
               {.folder = folder_.path(), .timeout_seconds = 60});
  }

  TempFolder folder_;
};

TEST_P(HostProcess, SurvivesTheSignalsThatHotSpotDoes) {
  const Outcome outcome = in_shell(R"(
      mkfifo in out; "$@" <in >out & exec 3>in 4<out; read -r <&4
      for signal in PIPE XFSZ USR2 RTMAX-2 QUIT; do kill -s $signal $!; done
      sed '/at Host.main/q' <&4; echo >&3; cat <&4; wait $!)",
                                   {}, {"wait"});
  EXPECT_EQ(outcome.status, 0) << outcome;
  EXPECT_TRUE(contains(outcome.out, "\"main\""));
  EXPECT_TRUE(contains(outcome.out, "at Host.main"));
}

TEST_P(HostProcess, TerminationEndsItWithTheSignalsStatus) {
  const Outcome outcome = in_shell(
      R"(mkfifo in out; "$@" <in >out & exec 3>in 4<out; read -r <&4; kill $!; wait $!; echo $?)", {}, {"wait"});
  EXPECT_EQ(outcome.out, "143\n") << outcome;
}

TEST_P(HostProcess, AFileThatOutgrowsItsLimitIsAnIOException) {
  EXPECT_EQ(in_shell("ulimit -f 8; exec \"$@\"", {}, {"large"}).out, "IOException\n");
}

TEST_P(HostProcess, TheLimitOnOpenFilesIsRaised) {
  EXPECT_EQ(in_shell("ulimit -Sn 64; exec \"$@\"", {}, {"files"}).out, "200\n");
}

TEST_P(HostProcess, ATruncatedMappingIsAnInternalError) {
  for (const Words& mode : {Words{"-Xint"}, Words{"-Xbatch", "-XX:CompileThreshold=2000"}}) {
    const Outcome outcome = host(mode, {"truncated"});
    EXPECT_EQ(lines_of(outcome.out), Words(6, "InternalError") + Words{"7"}) << outcome;
  }
}

TEST_P(HostProcess, AnInterruptOrACloseWakesABlockedChannel) {
  ASSERT_EQ(mkfifo((folder_ / "fifo").c_str(), S_IRWXU), 0);
  const Outcome outcome = host({}, {"channels"});
  const Words lines = lines_of(outcome.out);
  ASSERT_EQ(lines.size(), 5U) << outcome;
  EXPECT_EQ(lines[0], "ClosedByInterruptException");
  // The second if the thread was so slow that it never blocked.
  EXPECT_TRUE(lines[1] == "AsynchronousCloseException" || lines[1] == "ClosedChannelException") << outcome;
  EXPECT_EQ(Words(lines.begin() + 2, lines.end()),
            (Words{"ClosedByInterruptException", "3", "ClosedByInterruptException"}));
}

TEST_P(HostProcess, AssertionSwitchesNameClassesAndPackages) {
  // For Host, Host$Loader, demo.Near, demo.deep.Far and java.util.BitSet.
  const std::pair<Words, const char*> cases[] = {
      {{}, "-----"},
      {{"-ea", "-da:Host"}, "-+++-"},
      {{"-da:Host", "-enableassertions", "-esa"}, "-++++"},
      {{"-ea:...", "-ea:demo.deep.Far"}, "++-+-"},
      {{"-ea:demo...", "-ea:java..."}, "--+++"},
      {{"-disableassertions:demo.deep...", "-ea:demo...", "-ea:Host", "-da:Host"}, "--+--"},
  };
  for (const auto& [options, expected] : cases) {
    const Outcome outcome = host(options, {"assertions"});
    EXPECT_EQ(outcome.out + outcome.err, expected) << testing::PrintToString(options);
  }
  EXPECT_EQ(host({"-ea:demo...", "-da:demo.Near", "-ea:Host"}, {"assertions", "by the loader"}).out, "+--+-");
}

TEST_P(HostProcess, TheSystemClassLoaderMayBeTheProgramsOwn) {
  const Outcome outcome = host({"-Djava.system.class.loader=Host$Loader"}, {"loader"});
  EXPECT_EQ(outcome.out, "Host$Loader Host$Loader\n") << outcome;
  const Outcome missing = host({"-Djava.system.class.loader=Nowhere"}, {"loader"});
  EXPECT_EQ(missing.status, 1);
  EXPECT_TRUE(contains(missing.err, "Nowhere"));
}

TEST_P(HostProcess, APropertyThatHasNoEffectIsNamed) {
  for (const std::string name :
       {"sun.jnu.encoding", "jdk.boot.class.path.append", "sun.reflect.noInflation", "java.vm.name"}) {
    const Outcome outcome = host({"-D" + name + "=GBK"}, {name});
    EXPECT_TRUE(contains(outcome.err, "-D" + name + " has no effect"));
    EXPECT_NE(outcome.out, "GBK\n");
  }
  EXPECT_EQ(host({"-Dsun.jnu.encoding=UTF-8", "-Duser.timezone=UTC"}, {"user.timezone"}).err, "");
}

TEST_P(HostProcess, OptionsOfTheLibrarysStartUpAreJudgedAtOnce) {
  const Outcome unknown = host({"--add-opens", "no.such/p=ALL-UNNAMED"}, {"os.name"});
  EXPECT_TRUE(contains(unknown.out + unknown.err, "WARNING: Unknown module: no.such"));
  const Outcome malformed = host({"--add-opens", "java.base=ALL-UNNAMED"}, {"os.name"});
  EXPECT_EQ(malformed.status, 1) << malformed;
  EXPECT_TRUE(contains(malformed.err, "--add-opens"));
  const Words folder = {"-Djava.io.tmpdir=/no/such/folder"};
  EXPECT_EQ(host(folder, {"os.name"}).err, run_hotspot(GetParam(), program(folder, {"os.name"})).err);
}

TEST_P(HostProcess, ADeletedWorkingDirectoryIsNamed) {
  const Outcome outcome = in_shell("mkdir gone; cd gone; rmdir ../gone; exec \"$@\"", {}, {"os.name"});
  EXPECT_EQ(outcome.status, 1) << outcome;
  EXPECT_TRUE(contains(outcome.err, "working directory"));
}

TEST_P(HostProcess, TheLibrarysOwnThreadsLoadNothingOnceMainIsLoaded) {
  const Outcome outcome = host({"-verbose:class"}, {"os.name"});
  const size_t main_class = outcome.out.find(" Host ");
  ASSERT_NE(main_class, std::string::npos) << outcome;
  EXPECT_LT(outcome.out.find(" jdk.internal.ref.Cleaner "), main_class);
  EXPECT_EQ(outcome.out.find(" java.lang.VirtualThread ", main_class), std::string::npos);
}

TEST_P(HostProcess, TheOptionForUnsafeReachesTheLibrary) {
  const Outcome outcome = host({"--sun-misc-unsafe-memory-access=allow"}, {"unsafe"});
  EXPECT_EQ(outcome.out + outcome.err, "4\n");
}

TEST_P(HostProcess, ASecurityManagerKeepsItsOwnChecksAndNoOthers) {
  constexpr std::string_view kWarning = "access control is not modelled";
  if (GetParam() != 17) {
    EXPECT_TRUE(contains(host({}, {"manager", "plain"}).err, "UnsupportedOperationException"));
    EXPECT_TRUE(contains(host({"-Djava.security.manager"}, {"manager", "given"}).err, "is not supported"));
    return;
  }
  const Outcome plain = host({}, {"manager", "plain"});
  EXPECT_EQ(plain.out, "removed\n") << plain;
  EXPECT_TRUE(contains(plain.err, kWarning));
  EXPECT_TRUE(contains(host({"-Djava.security.manager"}, {"manager", "given"}).err, kWarning));
  const std::string denied = "SecurityException\nSecurityException\n";
  EXPECT_EQ(host({}, {"manager", "own"}).out, denied);
  EXPECT_EQ(host({"-Djava.security.manager=Host$NoExit"}, {"manager", "given"}).out, denied);
  EXPECT_TRUE(contains(host({"-Djava.security.manager=disallow"}, {"manager", "plain"}).err, "UnsupportedOperation"));
}

INSTANTIATE_TEST_SUITE_P(Library, HostProcess, testing::Values(17, 25), testing::PrintToStringParamName());

}  // namespace
}  // namespace newvm::test
