// The heap's examples show what they say they do, and the logs are HotSpot's.
#include <fmt/format.h>

#include <filesystem>
#include <regex>
#include <sstream>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

const Words kTestHeap = {"-Xms20M", "-Xmx20M", "-Xmn10M"};

// What follows `// Run: newvm`.
Words command_of(const std::string& example) {
  const std::string source = read_file(fmt::format("{}/classfiles/examples/{}.java", kSourceDir, example));
  const std::string marker = "// Run: newvm ";
  std::istringstream line(lines_of(source.substr(source.find(marker) + marker.size())).front());
  return {std::istream_iterator<std::string>(line), {}};
}

std::string output_of(const Outcome& outcome) {
  EXPECT_EQ(outcome.status, 0) << outcome;
  return outcome.out;
}

// The first group of each match, one a line.
std::string pick(const std::string& text, const std::string& pattern) {
  const std::regex expression(pattern);
  std::string found;
  for (std::sregex_iterator match(text.begin(), text.end(), expression), end; match != end; ++match) {
    found += match->str(1) + "\n";
  }
  return found;
}

// Addresses and numbers become #, with the spaces that pad them.
std::string shape_of(const std::string& text) {
  static const std::regex number(R"( *(0x[0-9a-f]{16}|[0-9]+(\.[0-9]+)?))");
  return std::regex_replace(text, number, "#");
}

struct Lesson {
  std::string example;
  Words phrases;  // in the order in which they come
};

std::ostream& operator<<(std::ostream& stream, const Lesson& lesson) { return stream << lesson.example; }

class Examples : public testing::TestWithParam<Lesson> {};

TEST_P(Examples, ShowTheirRule) {
  Words command = command_of(GetParam().example);
  if (command[0] == "trace") command.insert(command.begin() + 1, "--format=json");
  std::string rest = output_of(run_newvm(command));
  for (const std::string& phrase : GetParam().phrases) {
    ASSERT_TRUE(contains(rest, phrase));
    rest.erase(0, rest.find(phrase) + phrase.size());
  }
}

const std::vector<Lesson> kLessons = {
    {"TlabRefill", {"the TLAB is kept", "over the waste limit of 1024", "tlab-refill"}},
    {"TlabResizing", {"desired_size: 163KB", "thrds: 2"}},
    {"EdenFirst", {"too little for 4.0 MB", "promoted early, at age 0", "placed before any new TLAB"}},
    {"Pretenuring", {R"("space":"tlab")", R"("space":"tlab")", "PretenureSizeThreshold of 50 KB"}},
    {"Tenuring", {"age is now 1", "age is now 2", "age is now 3", "age 3 reached the threshold 3, which is Max"}},
    {"DynamicThreshold", {"age 3 reached the threshold 3, lowered because ages 1 to 3 held"}},
    {"SurvivorOverflow", {"age is now 1", "did not fit the survivor space", "age is now 1"}},
    {"PromotionGuarantee", {"promoted early", "a young collection is not safe"}},
    {"PromotionFailure", {"exceed eden's whole capacity", "promotion failed: the old space"}},
    {"CardMarking", {"age is now 1", "found no path to it"}},
    {"Compaction", {"whatever its age", "found no path to it", "slid it down over 1.0 MB"}},
    {"HeapGrowth", {"[Full GC (System.gc())", "total 15 MB"}},
    {"FullHeap", {"Java heap space after 16 MB", "carrying on"}},
    {"ReferenceStrengths", {"found no path", "found no path", "soft references go", "found no path"}},
    {"Finalization", {"whatever its age", "System.gc()", "found no path to it"}},
    {"FreeLists", {R"("swept":true)", R"("chunk_size":3145744)", "but no chunk of 4.0 MB", "slid it down"}},
    {"Handles", {R"("event":"handle")", R"("event":"gc")", R"("event":"move")", R"("handle":)"}},
    {"HandleTrade", {"ns to follow a field", "ms to collect"}},
    {"CompactHeaders", {"Object: 8 bytes", "Integer: 16 bytes", "Long: 16 bytes", "digits: 40 bytes"}},
};
INSTANTIATE_TEST_SUITE_P(Heap, Examples, testing::ValuesIn(kLessons),
                         [](const auto& lesson) { return lesson.param.example; });

TEST(Handles, ACollectionSaysHowManyPointersItRewrote) {
  const auto rewritten = [](const std::string& access) {
    const std::string trace = output_of(run_newvm({"trace", "--format=json", access, "--class=Target", "Handles"}));
    return std::stoi(pick(trace, R"("pointers_updated":(\d+))"));
  };
  EXPECT_GT(rewritten("--access=direct"), 10000);
  EXPECT_LT(rewritten("--access=handles"), 100);
}

TEST(Handles, AFullPoolCollectsAndThenThrows) {
  for (const char* mode : {"-Xint", "-Xbatch", "-XX:+UseConcMarkSweepGC", "-XX:+UseCompactObjectHeaders"}) {
    const Words command = {mode, "--access=handles", "-XX:HandlePoolSize=512k", "-cp", fixtures("heap"), "FullPool"};
    EXPECT_EQ(output_of(run_newvm(command)), "reused\nJava heap space\nJava heap space\ntrue\n") << mode;
  }
}

class AgainstHotSpot : public testing::TestWithParam<int> {
 protected:
  void SetUp() override { REQUIRE_JDK(GetParam()); }

  // newvm's log, and HotSpot's. An archive of classes would bring objects of its own.
  static std::pair<std::string, std::string> both_logs(const Words& arguments) {
    const Words command =
        kTestHeap + Words{"-cp", fmt::format("{}/share/newvm/examples:{}", kBuildDir, fixtures("heap"))} + arguments;
    return {output_of(run_newvm(Words{fmt::format("--hotspot={}", GetParam())} + command)),
            output_of(run_hotspot(GetParam(), Words{"-Xshare:off"} + command))};
  }

  // The tags are padded to the longest so far, and HotSpot has more threads, each with its line; so too with ages.
  static Words shapes(const std::string& log) {
    const std::string lines = pick(log, R"(s\](\[[a-z ]+\]\[[a-z, ]+\] GC\(.*|\[info *\]\[gc,(heap,)?exit.*))");
    Words shapes = lines_of(std::regex_replace(shape_of(lines), std::regex(R"( +\])"), "]"));
    shapes.erase(std::unique(shapes.begin(), shapes.end()), shapes.end());
    return shapes;
  }
};

TEST_P(AgainstHotSpot, TheSameCollectionsRun) {
  for (const char* example : {"EdenFirst", "PromotionGuarantee", "PromotionFailure", "FullHeap"}) {
    const auto [ours, theirs] = both_logs({"-Xlog:gc", example});
    const std::string pause = R"((GC\(\d+\) Pause \w+ \(.*\)) \d+M->)";
    EXPECT_NE(pick(theirs, pause), "");
    EXPECT_EQ(pick(ours, pause), pick(theirs, pause)) << example;
  }
}

TEST_P(AgainstHotSpot, APromotionFailureIsLoggedAlike) {
  const auto [ours, theirs] = both_logs({"-Xlog:gc*", "PromotionFailure"});
  EXPECT_TRUE(contains(ours, "Promotion failed"));
  EXPECT_EQ(shapes(ours), shapes(theirs));
}

TEST_P(AgainstHotSpot, HeapAgeAndTlabLinesHaveTheSameShapeAtEachLevel) {
  for (const char* level : {"debug", "trace"}) {
    const auto [ours, theirs] = both_logs({fmt::format("-Xlog:gc+heap=debug,gc+age={0},gc+tlab={0}", level), "Churn"});
    EXPECT_GT(shapes(theirs).size(), 50U);
    EXPECT_EQ(shapes(ours), shapes(theirs)) << level;
  }
}

INSTANTIATE_TEST_SUITE_P(Heap, AgainstHotSpot, testing::Values(17, 25), testing::PrintToStringParamName());

class LogFiles : public testing::Test {
 protected:
  [[nodiscard]] Outcome run_with(const Words& options) const {
    return run_newvm(kTestHeap + options + Words{"Compaction"}, {.folder = folder.path()});
  }
  [[nodiscard]] std::string file(std::string_view name) const { return read_file(folder / name); }

  TempFolder folder;
};

TEST_F(LogFiles, XloggcWritesItsFileInTheProfilesFormatAndKeepsAnEarlierOne) {
  folder.write("gc.log", "earlier");
  EXPECT_FALSE(contains(output_of(run_with({"-Xloggc:gc.log"})), "GC"));
  const std::string line = "#: [Full GC (System.gc())#K->#K(#K),# secs]\n";
  EXPECT_EQ(shape_of(file("gc.log")), line + line);
  EXPECT_EQ(file("gc.log.0"), "earlier");
  output_of(run_with({"--hotspot=17", "-XX:+PrintGCDetails", "-Xloggc:gc.log"}));
  EXPECT_TRUE(contains(file("gc.log"), "] GC(1) Tenured: "));
  EXPECT_EQ(shape_of(file("gc.log.1")), line + line);
}

TEST_F(LogFiles, EachOutputHasItsOwnSelectionsAndDecorators) {
  const Outcome outcome = run_with({"-Xlog:gc*,gc+heap*=off:file=\"a:b.log\":tags,level", "-Xlog:gc:stderr:none"});
  EXPECT_FALSE(contains(output_of(outcome), "GC"));
  EXPECT_TRUE(outcome.err.starts_with("Using Serial\nGC(0) Pause Full (System.gc()) ")) << outcome;
  EXPECT_TRUE(file("a:b.log").starts_with("[info][gc] Using Serial\n"));
  EXPECT_TRUE(contains(file("a:b.log"), "Phase 3: Adjust pointers"));
  EXPECT_FALSE(contains(file("a:b.log"), "gc,heap"));
}

TEST_F(LogFiles, AFullFileIsRotated) {
  output_of(run_with({"-Xlog:gc*:gc.log::filecount=2,filesize=300"}));
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 3);
  EXPECT_TRUE(contains(file("gc.log") + file("gc.log.0") + file("gc.log.1"), "class space"));
}

TEST_F(LogFiles, AMistakeIsNamedAndTouchesNoFile) {
  folder.write("gc.log", "earlier");
  const std::map<std::string, std::string> complaints = {{"-Xlog:gc=loud:gc.log", "'loud'"},
                                                         {"-Xlog:gc:gc.log:colour", "'colour'"},
                                                         {"-Xlog:gc:gc.log::filesize=big", "'filesize=big'"},
                                                         {"-Xlog:gc:none/gc.log", "none/gc.log: No such file"},
                                                         {"-Xloggc:.", "Is a directory"},
                                                         {"-Xloggc:", "-Xloggc:FILE"}};
  for (const auto& [option, complaint] : complaints) {
    const Outcome outcome = run_with({option});
    EXPECT_NE(outcome.status, 0) << option;
    EXPECT_TRUE(contains(outcome.err, complaint));
  }
  EXPECT_EQ(file("gc.log"), "earlier");
  EXPECT_TRUE(contains(run_with({"-Xlog:safepoint"}).err, "logs nothing under -Xlog:safepoint"));
}

TEST(LogsOf8, BriefLines) {
  const std::string log = output_of(run_newvm(kTestHeap + Words{"-verbose:gc", "-cp", fixtures("heap"), "Churn"}));
  const std::string young = "[GC (Allocation Failure)#K->#K(#K),# secs]\n";
  EXPECT_EQ(shape_of(log), young + young + young + "[Full GC (System.gc())#K->#K(#K),# secs]\n");
  EXPECT_TRUE(contains(log, "[GC (Allocation Failure)  8"));
}

TEST(LogsOf8, Details) {
  const Words flags = {"-XX:+PrintGCDetails", "-XX:+PrintTenuringDistribution", "-XX:+PrintTLAB"};
  const std::string log = output_of(run_newvm(kTestHeap + flags + Words{"-cp", fixtures("heap"), "Churn"}));
  const std::string times = "# secs] [Times: user=# sys=#, real=# secs] \n";
  EXPECT_TRUE(shape_of(log).starts_with(
      "TLAB: gc thread:# [id:#] desired_size:#KB slow allocs:#  refill waste:#B alloc:##KB refills:# waste#% gc:#B "
      "slow:#B fast:#B\n"
      "TLAB totals: thrds:#  refills:# max:# slow allocs:# max# waste:#% gc:#B max:#B slow:#B max:#B fast:#B max:#B\n"
      "[GC (Allocation Failure) [DefNew\nDesired survivor size# bytes, new threshold# (max#)\n- age#:# bytes,# total\n"
      ":#K->#K(#K),# secs]#K->#K(#K)," +
      times))
      << log;
  EXPECT_TRUE(contains(shape_of(log),
                       "[Full GC (System.gc()) [Tenured:#K->#K(#K),# secs]#K->#K(#K), "
                       "[Metaspace:#K->#K(#K)]," +
                           times));
  EXPECT_TRUE(contains(log, "desired_size: 163KB slow allocs: 0  refill waste: 2616B"));
  EXPECT_TRUE(contains(log, "Desired survivor size 524288 bytes, new threshold 15 (max 15)"));
  EXPECT_TRUE(contains(log, " def new generation   total 9216K, used 0K ["));
}

}  // namespace
}  // namespace newvm::test
