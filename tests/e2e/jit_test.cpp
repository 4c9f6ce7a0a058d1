// What the JIT saves, and what `newvm explain` says of it. That it computes the right values is for tests/programs/jit
// and the random programs to show.
#include <fmt/format.h>

#include <regex>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

Words hot_program(const Words& flags, const Words& program) {
  return Words{"-XX:CompileThreshold=200", "-cp", fixtures("jit")} + flags + program;
}

using Measurements = std::map<std::string, Json>;

Measurements measure_workloads(const std::string& entry, const Words& flags = {}) {
  const Outcome outcome = run_newvm(hot_program(flags, {"Workloads", entry}));
  EXPECT_EQ(outcome.status, 0) << outcome;
  Measurements measurements;
  for (const Json& line : json_lines(outcome.out)) measurements[line["name"]] = line;
  EXPECT_EQ(measurements.size(), 17U);
  return measurements;
}

constexpr double kPointSize = 24;

// `slack` is for the rounds that the interpreter runs.
void expect_only_escapes_allocated(const Measurements& measurements, double slack) {
  for (const auto& [name, line] : measurements) {
    const double escaping = name == "escape" ? kPointSize : name == "rare-escape" ? kPointSize / 256 : 0;
    EXPECT_NEAR(line["bytes"], escaping, slack) << name;
  }
}

TEST(BytesPerOperation, CompiledMethodsAllocateOnlyWhatEscapes) {
  expect_only_escapes_allocated(measure_workloads("whole"), 0.001);
}

TEST(BytesPerOperation, SoDoLoopsEnteredByOnStackReplacement) {
  expect_only_escapes_allocated(measure_workloads("osr"), 0.5);
}

TEST(BytesPerOperation, EitherFlagBringsAllocationBackWithTheSameResults) {
  const Measurements optimised = measure_workloads("osr");
  for (const char* flag : {"-XX:-DoEscapeAnalysis", "-XX:-EliminateAllocations"}) {
    for (const auto& [name, line] : measure_workloads("osr", {flag})) {
      EXPECT_GE(line["bytes"], name == "merge-with-null" ? kPointSize / 2 : 16) << name << flag;
      EXPECT_EQ(line["result"], optimised.at(name)["result"]) << name << flag;
    }
  }
}

TEST(BytesPerOperation, ALockThatStaysOrALowerArrayLimitKeepsJustThatObject) {
  const Measurements kept =
      measure_workloads("osr", {"-XX:-EliminateLocks", "-XX:EliminateAllocationArraySizeLimit=2"});
  EXPECT_NEAR(kept.at("locked")["bytes"], 24, 0.5);
  EXPECT_NEAR(kept.at("array")["bytes"], 32, 0.5);
  EXPECT_NEAR(kept.at("vectors")["bytes"], 0, 0.5);
}

Json statistics_of(const Words& arguments) {
  const TempFolder folder;
  const Outcome outcome =
      run_newvm(Words{arguments[0], "--stats=" + folder / "stats"} + Words(arguments.begin() + 1, arguments.end()));
  EXPECT_EQ(outcome.status, 0) << outcome;
  return Json::parse(read_file(folder / "stats"));
}

TEST(SharedEden, CompiledCodeCountsWhatItTakes) {
  const Words program = hot_program({"-XX:-UseTLAB", "-XX:-DoEscapeAnalysis", "-Xmn2m"}, {"Workloads", "osr"});
  const Json compiled = statistics_of(Words{"run"} + program);
  const Json interpreted = statistics_of(Words{"run", "-Xint"} + program);
  for (const char* counter : {"eden_cas", "allocated_bytes"}) {
    EXPECT_NEAR(compiled[counter].get<double>() / interpreted[counter].get<double>(), 1, 0.001) << counter;
  }
}

TEST(Deoptimization, SitesThatKeepFailingSettle) {
  const Json early = statistics_of(Words{"run"} + hot_program({}, {"Unsettled", "100000"}));
  const Json late = statistics_of(Words{"run"} + hot_program({}, {"Unsettled", "300000"}));
  EXPECT_GT(early["deoptimizations"], 3);
  EXPECT_LT(early["deoptimizations"], 60);
  // The library's code for exceptions gets hot meanwhile, and may guess wrong once or twice itself.
  EXPECT_LE(late["deoptimizations"].get<int>() - early["deoptimizations"].get<int>(), 5);
}

// A low limit on inlining makes a callee too big without a long source.
Outcome explain_reasons(const Words& options, const Words& arguments = {}) {
  Outcome outcome =
      run_newvm(Words{"explain", "-XX:FreqInlineSize=70"} + hot_program(options, Words{"Reasons"} + arguments));
  outcome.out = std::regex_replace(outcome.out, std::regex("\n {6,}"), " ");  // joins wrapped lines
  return outcome;
}

int line_with(std::string_view text) {
  const Words lines = lines_of(read_file(fixtures("jit") + "/Reasons.java"));
  const auto has_text = [&](const std::string& line) { return line.find(text) != std::string::npos; };
  return static_cast<int>(std::find_if(lines.begin(), lines.end(), has_text) - lines.begin()) + 1;
}

TEST(Explain, GivesEachSiteOneVerdictWithItsReason) {
  const Outcome outcome = explain_reasons({"--format=json"});
  ASSERT_EQ(outcome.status, 0) << outcome;
  std::map<std::string, Json> sites;
  for (const Json& site : json_lines(outcome.out)) {
    EXPECT_TRUE(sites.emplace(site["method"], site).second) << site;
  }
  const std::string stored = fmt::format("stored to static field Reasons.last, line {}", line_with("  last = box;"));
  const std::vector<std::array<std::string, 3>> expected = {
      {"local", "removed", "does not escape"},
      {"lock", "removed", "does not escape"},
      {"计算", "removed", "does not escape"},
      {"iterate", "removed", "does not escape"},
      {"factory", "removed", "does not escape"},
      {"sharedFactory", "partial", "in Reasons.keep, stored to static field Reasons.last"},
      {"rare", "partial", fmt::format("line {}", line_with("i % 64"))},
      {"changesItsWays", "partial", "stored to static field"},
      {"toStatic", "allocated", stored},
      {"toField", "allocated", "stored to field Reasons$Box.held"},
      {"toNative", "allocated", "passed to java.lang.System.identityHashCode"},
      {"toBig", "allocated", "bytes, over the limit of 70"},
      {"variableLength", "allocated", "length is not a constant"},
      {"tooLong", "allocated", "limit of 64"},
      {"variableIndex", "allocated", "index is not a constant"},
      {"matrix", "allocated", "more than one dimension"},
      {"finalizable", "allocated", "finalizer"},
      {"reference", "allocated", "Reference"},
  };
  for (const auto& [method, verdict, reason] : expected) {
    const Json site = sites["Reasons." + method];
    ASSERT_FALSE(site.is_null()) << method << outcome;
    EXPECT_EQ(site["verdict"], verdict) << site;
    EXPECT_TRUE(contains(site["reason"].get<std::string>(), reason)) << site;
  }
  EXPECT_EQ(sites.size(), expected.size());
  for (const Json& root : sites["Reasons.variableIndex"]["compiled_in"]) {
    EXPECT_TRUE(root["reason"].get<std::string>().starts_with("its index")) << root;
  }
  EXPECT_EQ(sites["Reasons.local"]["bci"], 0);
  EXPECT_EQ(sites["Reasons.local"]["line"], line_with("int local("));
  EXPECT_EQ(sites["Reasons.计算"]["class"], "Reasons$盒子");
  EXPECT_EQ(sites["Reasons.iterate"]["inside"], "java.util.ArrayList.iterator");
  EXPECT_TRUE(contains(outcome.err, "Reasons.cold()"));
}

TEST(Explain, NamesTheLimitThatKeepsAnArrayWhichDoesNotEscape) {
  const Outcome outcome = run_newvm(Words{"explain", "--format=json"} + hot_program({}, {"Limits"}));
  std::map<std::string, std::string> reasons;
  for (const Json& site : json_lines(outcome.out)) {
    if (site["class"].get<std::string>().ends_with("[]")) reasons[site["method"]] = site["reason"];
  }
  EXPECT_TRUE(contains(reasons["Limits.hashed"], "does not escape on any path"));
  EXPECT_TRUE(contains(reasons["Limits.longLoop"], "only up to 16 rounds"));
  EXPECT_TRUE(contains(reasons["Limits.search"], "a second way out"));
  EXPECT_TRUE(contains(reasons["Limits.iterated"], "its index is not a constant"));
  EXPECT_TRUE(contains(reasons["Limits.buffer"], "its index is not a constant"));
}

TEST(Explain, TextHasSourceLinesContextsAndWhatStayedInterpreted) {
  const Outcome outcome = explain_reasons({});
  EXPECT_TRUE(contains(
      outcome.out, fmt::format("Reasons.local(int)\n  line {}: static int local(int i) {{", line_with("int local("))));
  EXPECT_TRUE(contains(outcome.out, "compiled on its own, allocated: returned from Reasons.sharedFactory"));
  EXPECT_TRUE(contains(outcome.out, "inlined into Reasons.drop, removed"));
  EXPECT_TRUE(
      contains(outcome.out, fmt::format("Reasons.cold(), line {}: never got hot: 1 call,", line_with("Object cold"))));
  EXPECT_TRUE(contains(outcome.out,
                       fmt::format("neverTaken(int), line {}: outside the compiled", line_with("int neverTaken"))));
  EXPECT_TRUE(contains(outcome.out, "5 removed, 3 partial, 10 allocated"));
}

TEST(Explain, NamesTheFlagThatIsInTheWay) {
  EXPECT_TRUE(contains(explain_reasons({"-XX:-DoEscapeAnalysis"}).out, "escape analysis is off"));
  const Outcome interpreted = explain_reasons({"-Xint"});
  EXPECT_TRUE(contains(interpreted.out, "-Xint turns the JIT off"));
  EXPECT_TRUE(contains(interpreted.out, "None of the program's allocations is in compiled code"));
}

TEST(Explain, OutLeavesTheProgramItsOutputAndStatus) {
  const TempFolder folder;
  const Outcome outcome = explain_reasons({"--out=" + folder / "report"}, {"exit"});
  EXPECT_EQ(outcome.status, 3);
  EXPECT_EQ(lines_of(outcome.out).size(), 1U) << outcome;
  EXPECT_TRUE(contains(read_file(folder / "report"), "Reasons.local(int)"));
}

TEST(Explain, AskingChangesNothing) {
  const Words program = hot_program({}, {"Workloads", "osr"});
  const Json plain = statistics_of(Words{"run"} + program);
  const Json asked = statistics_of(Words{"explain", "--asm"} + program);
  for (const char* counter : {"allocated_bytes", "compiled_methods", "deoptimizations"}) {
    EXPECT_EQ(asked[counter], plain[counter]) << counter;
  }
}

TEST(Explain, AssemblyAnnotatesTheBumpAndTheHeader) {
  const Outcome outcome = run_newvm({"explain", "--asm", "CompiledNew"});
  const size_t start = outcome.out.find("CompiledNew.make(int, int): ");
  ASSERT_NE(start, std::string::npos) << outcome;
  for (const char* note : {"TLAB", "mark word", "klass"}) EXPECT_TRUE(contains(outcome.out.substr(start), note));
}

std::string repeated(int count, std::string_view pattern) {
  std::string text;
  for (int i = 0; i < count; ++i) text += fmt::format(fmt::runtime(pattern), i);
  return text;
}

TEST(Limits, HugeAndPathologicalMethodsGiveTheRightResultAndExplainSaysWhichStayInterpreted) {
  const std::map<std::string, std::string> bodies = {
      {"huge", repeated(2500, "x = x * 31 + new int[] {{x}}[0] + {0};")},
      {"locals", repeated(300, "int v{0} = x++;") + repeated(300, "x ^= v{0};")},
      {"loops", repeated(40, "int[] a{0} = {{x}}; for (int i{0} = 0; i{0} < 1; i{0}++) {{") +
                    repeated(40, "x += a{0}[0];") + repeated(40, "}}") + "x++;"},
      {"carried", repeated(60, "int[] a{0} = {{x}};") + "int[] t = {0}; for (int i = 0; i < 3; i++) {" +
                      repeated(60, "{{ int[] u = a{0}; a{0} = t; t = u; }}") + "} x += t[0];"},
      {"diamonds", "int[] a = {x};" + repeated(200, "if ((x & {0}) == 0) a = new int[] {{a[0] + 1}};") + "x = a[0];"},
  };
  std::string methods;
  std::string calls;
  for (const auto& [name, body] : bodies) {
    methods += fmt::format("static int {}(int x) {{ {} return x; }}\n", name, body);
    calls += fmt::format("sum += {}(i);", name);
  }
  const TempFolder folder;
  folder.compile(
      {{"Odd.java", fmt::format("public class Odd {{ {} public static void main(String[] args) {{ int sum = 0; "
                                "for (int i = 0; i < 300; i++) {{ {} }} System.out.println(sum); }} }}",
                                methods, calls)}});
  const Outcome outcome =
      run_newvm({"explain", "--out=" + folder / "report", "-XX:CompileThreshold=100", "-cp", folder.path(), "Odd"});
  EXPECT_EQ(outcome.out, run_newvm({"-Xint", "-cp", folder.path(), "Odd"}).out) << outcome;
  const std::string report = read_file(folder / "report");
  EXPECT_TRUE(contains(report, "Odd.huge(int), line 3: not compiled: "));
  EXPECT_TRUE(contains(report, "Odd.locals(int): not compiled: "));
}

}  // namespace
}  // namespace newvm::test
