// The beans, agents and dumps, against HotSpot and with the tools that people use them through.
#include <fmt/format.h>

#include <filesystem>
#include <regex>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

namespace fs = std::filesystem;

constexpr char kLucene[] = "/usr/share/maven-repo/org/apache/lucene/lucene-core/8.x/lucene-core-8.x.jar";
constexpr char kHeapLibrary[] = "/usr/share/visualvm/visualvm/modules/org-graalvm-visualvm-lib-jfluid-heap.jar";

Words program(const Words& words) { return Words{"-cp", fixtures("measuring")} + words; }

Words as_hotspot(int release) { return {on_jdk(release), fmt::format("--hotspot={}", release)}; }

void expect_hotspots_output(int release, const Words& arguments, const Words& newvm_options = {}) {
  const Outcome expected = run_hotspot(release, Words{"-XX:TieredStopAtLevel=1"} + arguments);
  ASSERT_EQ(expected.status, 0) << expected;
  const Outcome outcome = run_newvm(as_hotspot(release) + newvm_options + arguments);
  EXPECT_EQ(outcome.out, expected.out) << release << outcome.err;
}

// A source that needs a jar which the build does not ask for.
void compile_against(const TempFolder& folder, const std::string& name, const std::string& jar) {
  const std::string source = read_file(fmt::format("{}/tests/e2e/measuring/{}.java.txt", kSourceDir, name));
  folder.compile({{name + ".java", source}}, {"-cp", jar});
}

TEST(Beans, AnswerAsHotSpots) {
  for (const int release : installed_releases()) {
    expect_hotspots_output(release, program({"-Xms48m", "-Xmx48m", "-Xmn16m", "Beans"}));
  }
}

TEST(Beans, AreOnThePlatformServer) {
  for (const int release : installed_releases()) expect_hotspots_output(release, program({"-Xmx48m", "Server"}));
}

TEST(Beans, KnowWhoHoldsAndAwaitsEachLock) {
  for (const int release : installed_releases()) expect_hotspots_output(release, program({"Stuck"}));
}

TEST(Beans, Of25DumpThreadsAndDoNotMeasureVirtualOnes) {
  REQUIRE_JDK(25);
  const TempFolder folder;
  const Outcome outcome = run_newvm({on_jdk(25), "-cp", fixtures("measuring25"), "Modern", folder / "threads"});
  EXPECT_EQ(outcome.out, "null -1\n- parking to wait for <Modern$Blocker\n- locked <Modern$Held\n") << outcome;
}

TEST(Beans, GiveLuceneHotSpotsSizes) {
  if (!fs::exists(kLucene)) GTEST_SKIP() << "needs liblucene8-java";
  const TempFolder folder;
  compile_against(folder, "RamUsage", kLucene);
  const Words lucene = {"-cp", folder.path() + ":" + kLucene, "RamUsage"};
  for (const char* mode : {"-XX:-UseCompressedOops", "-XX:ObjectAlignmentInBytes=16"}) {
    expect_hotspots_output(kJdkRelease, Words{mode} + lucene);
  }
  if (!jdk_home(25).empty()) expect_hotspots_output(25, Words{"-XX:+UseCompactObjectHeaders"} + lucene);
}

std::string make_agent(const TempFolder& folder, const std::string& manifest) {
  folder.write("manifest", manifest);
  const std::string classes = fixtures("measuring");
  run({jdk_tool("jar"), "cfm", folder / "agent.jar", folder / "manifest", "-C", classes, "Agent.class", "-C", classes,
       "Agent$1.class"});
  return "-javaagent:" + folder / "agent.jar";
}

TEST(Agents, MeasureButDoNotTransform) {
  const TempFolder folder;
  const std::string agent = make_agent(folder, "Premain-Class: Agent\n");
  for (const int release : installed_releases()) expect_hotspots_output(release, {agent + "=a=b", agent, "Agent"});
  const Outcome refused = run_newvm({agent + "=transform", "Agent"});
  EXPECT_EQ(refused.status, 1);
  EXPECT_EQ(refused.out, "premain transform\n");
  EXPECT_TRUE(contains(refused.err, "does not support transforming classes (Instrumentation.addTransformer)"));
}

TEST(Agents, ABadOneIsNamed) {
  const TempFolder folder;
  const std::map<std::string, std::string> errors = {{"Main-Class: Agent\n", "names no Premain-Class"},
                                                     {"Premain-Class: Absent\n", "ClassNotFoundException: Absent"}};
  for (const auto& [manifest, error] : errors) {
    const Outcome outcome = run_newvm(program({make_agent(folder, manifest), "Agent"}));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(contains(outcome.err, error));
  }
  EXPECT_TRUE(contains(run_newvm(program({"-javaagent:absent.jar", "Agent"})).err, "absent.jar"));
}

// What Stuck prints for a SIGQUIT, as far as the end of the histogram.
std::string quit_dump(const Words& vm) {
  constexpr char kScript[] = R"(mkfifo out; "$@" >out & exec <out
    read -r ready && kill -QUIT $! && sed '/^Total/q'; kill $!)";
  const TempFolder folder;
  return run(Words{"sh", "-c", kScript, "sh"} + vm + program({"-XX:+PrintClassHistogram", "Stuck", "wait"}),
             {.folder = folder.path()})
      .out;
}

// The lines of Stuck's own threads and classes, less addresses, times and ranks.
Words stuck_lines(const std::string& dump) {
  static const std::regex kVarying(R"(0x[0-9a-f]+| #\d+.*|^ *\d+: )");
  Words lines;
  bool is_stuck = false;
  for (const std::string& line : lines_of(dump)) {
    if (line.starts_with('"')) is_stuck = line.starts_with("\"stuck-");
    // Each VM has its own classes for lambdas.
    if (line.find("Lambda") != std::string::npos) continue;
    const bool is_detail =
        is_stuck && (line.starts_with('\t') || line.starts_with("   java") || line.starts_with("  w"));
    if (is_detail || line.find("  Stuck$") != std::string::npos || line.starts_with("Found")) {
      lines.push_back(std::regex_replace(line, kVarying, ""));
    }
  }
  std::ranges::sort(lines);
  return lines;
}

TEST(ThreadDump, HasHotSpotsLinesInEveryMode) {
  REQUIRE_JDK(17);
  const Words expected = stuck_lines(quit_dump({jdk_tool("java"), "-XX:+UseSerialGC", "-Xint"}));
  ASSERT_GT(expected.size(), 50U);
  for (const Words& mode : {Words{"-XX:BiasedLockingStartupDelay=0"},
                            {"--hotspot=25", "--access=handles"},
                            {"-Xcomp", "-XX:-DoEscapeAnalysis"}}) {
    EXPECT_EQ(stuck_lines(quit_dump(Words{kNewvm, on_jdk(kJdkRelease)} + mode)), expected) << mode[0];
  }
}

TEST(HeapDump, VisualVmFindsCountsValuesAndRoots) {
  if (!fs::exists(kHeapLibrary)) GTEST_SKIP() << "needs visualvm";
  const TempFolder folder;
  compile_against(folder, "ReadDump", kHeapLibrary);
  const Words by_bean = {folder / "direct.hprof", folder / "handles.hprof", folder / "compact.hprof"};
  run_newvm(program({"Dumped", by_bean[0]}));
  run_newvm(program({"--access=handles", "-XX:+UseConcMarkSweepGC", "Dumped", by_bean[1]}));
  run_newvm(program({"-XX:+UseCompactObjectHeaders", "Dumped", by_bean[2]}));
  const Outcome full = run_newvm(
      program({"-Xmx16m", "-XX:+HeapDumpOnOutOfMemoryError", "-XX:HeapDumpPath=" + folder / "full", "Dumped"}));
  EXPECT_TRUE(contains(full.out, "Dumping heap to " + folder / "full" + " ...\nHeap dump file created ["));

  const std::string each =
      "Dumped$Link 1000\nDumped$OnStack 1\nDumped$Garbage 0\ncount 1000, last 9\n"
      "inherited=-7 z=true b=-2 c=23383 s=-300 f=1.5 j=1099511627776 d=-2.25 [1, -1]\n"
      "Dumped$Link < Dumped$Link < Dumped$Link[] < java.lang.Class < root\n"
      "Java frame of the thread in main\njava.class.version true\n";
  const Outcome read =
      run_java(Words{"-cp", folder.path() + ":" + kHeapLibrary, "ReadDump", folder / "full"} + by_bean);
  EXPECT_EQ(read.out, each + each + each + each) << read.err;
}

TEST(HeapDump, IsWholeOrAbsentAndReplacesNothing) {
  const TempFolder folder;
  folder.write("old.hprof", "precious");
  EXPECT_EQ(run_newvm(program({"Dumped", folder / "old.hprof"})).out, "java.io.IOException: File exists\n");
  EXPECT_EQ(read_file(folder / "old.hprof"), "precious");

  const Outcome cut =
      run(Words{"sh", "-c", "ulimit -f 64; exec \"$@\"", "sh", kNewvm} +
          program({"-Xmx16m", "-XX:+HeapDumpOnOutOfMemoryError", "-XX:HeapDumpPath=" + folder.path(), "Dumped"}));
  EXPECT_TRUE(contains(cut.out, ".hprof: File too large\njava.lang.OutOfMemoryError"));
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 1);
}

}  // namespace
}  // namespace newvm::test
