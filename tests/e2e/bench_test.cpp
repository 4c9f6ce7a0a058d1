// newvm bench. Times are not judged here, only bytes and the form of the reports.
#include "tests/support/support.h"

namespace newvm::test {
namespace {

Outcome bench(const Words& arguments) {
  return run_newvm(Words{"bench", "--time=10", "-cp", fixtures("bench")} + arguments, {.timeout_seconds = 500});
}

std::vector<Json> bench_rows(const Words& arguments) {
  const Outcome outcome = bench(Words{"--format=json"} + arguments);
  EXPECT_EQ(outcome.status, 0) << outcome;
  return json_lines(outcome.out);
}

TEST(Bench, StoredPointCosts24BytesInEveryModeOfBothVms) {
  Words modes;
  for (const Json& row : bench_rows({"--java", "--hotspot=17", "--workloads=point"})) {
    modes.push_back(row["mode"]);
    EXPECT_EQ(row["workload"], "point");
    EXPECT_NEAR(row["bytes_per_op"], 24, 0.1) << row;
    EXPECT_GT(row["ns_min"], 0);
    EXPECT_LE(row["ns_min"], row["ns_per_op"]);
    EXPECT_LE(row["ns_per_op"], row["ns_max"]);
  }
  EXPECT_EQ(modes,
            (Words{"interpreter", "interpreter-no-tlab", "jit-no-escape", "jit", "hotspot-interpreter", "hotspot"}));
}

TEST(Bench, VmOptionsReachEveryMode) {
  const TempFolder folder;
  const std::vector<Json> rows =
      bench_rows({"-XX:ObjectAlignmentInBytes=32", "--workloads=point", "--stats=" + folder / "s"});
  ASSERT_EQ(rows.size(), 4U);
  for (const Json& row : rows) EXPECT_NEAR(row["bytes_per_op"], 32, 0.1) << row;
  EXPECT_GT(Json::parse(read_file(folder / "s"))["eden_cas"], 20000);
}

// The command itself fails if two modes' checksums differ.
TEST(Bench, WorkloadsOfAGroupAgreeAcrossModes) {
  const std::vector<Json> rows = bench_rows({"--workloads=compute"});
  ASSERT_GE(rows.size(), 16U);
  for (const Json& row : rows) EXPECT_EQ(row["bytes_per_op"], 0) << row;
}

TEST(Bench, ResultOfAMethodIsConsumed) {
  const std::vector<Json> rows = bench_rows({"shop.Work.returned"});
  ASSERT_EQ(rows.size(), 4U);
  for (const Json& row : rows) EXPECT_NEAR(row["bytes_per_op"], 48, 0.1) << row;
}

TEST(Bench, MethodMayBeNestedOrPrintOrBeOnlySource) {
  EXPECT_EQ(bench_rows({"shop.Work.内部.计算"}).at(3)["workload"], "shop.Work$内部.计算");
  EXPECT_EQ(bench_rows({"shop.Work.talks"}).size(), 4U);
  const TempFolder folder;
  folder.write("Mine.java", "class Mine { static boolean work() { return true; } }");
  const Outcome outcome = run_newvm({"bench", "--time=1", "Mine.work"}, {.folder = folder.path()});
  EXPECT_TRUE(contains(outcome.out, "Mine.work: one call\n  interpreter ")) << outcome;
  EXPECT_TRUE(contains(outcome.out, " 0 B  █"));
  EXPECT_FALSE(contains(outcome.out, "\x1b"));
}

TEST(Bench, ProgramIsMeasuredInWholeRuns) {
  const std::vector<Json> rows = bench_rows({"--java", "shop.Work", "a", "b"});
  ASSERT_EQ(rows.size(), 6U);
  for (const Json& row : rows) {
    EXPECT_GE(row["bytes_per_op"], 960000) << row;
    EXPECT_LE(row["bytes_per_op"], row["mode"].get<std::string>().starts_with("hotspot") ? 1200000 : 960000) << row;
  }
}

TEST(Bench, AgainstMeasuresEachRowAgain) {
  const char* wide = "-XX:ObjectAlignmentInBytes=32 -Dx=y";
  const std::vector<Json> rows = bench_rows({"--workloads=point", std::string("--against=") + wide});
  ASSERT_EQ(rows.size(), 8U);
  for (size_t i = 0; i < rows.size(); ++i) {
    EXPECT_EQ(rows[i]["mode"], rows[i & ~size_t{1}]["mode"]);
    EXPECT_EQ(rows[i]["against"], i % 2 == 0 ? "" : wide);
    EXPECT_NEAR(rows[i]["bytes_per_op"], i % 2 == 0 ? 24 : 32, 0.1) << rows[i];
  }
}

TEST(Bench, ProgramThatPrintsCountsIsNotBelieved) {
  const TempFolder folder;
  folder.write("Liar.java", R"(class Liar { public static void main(String[] a) {
    System.err.print("{\"allocated_bytes\":987654321}"); } })");
  for (const Json& row : bench_rows({folder / "Liar.java"})) EXPECT_LT(row["bytes_per_op"], 100000) << row;
}

TEST(Bench, PageKeepsTheUsersTextAsText) {
  const TempFolder folder;
  const Outcome outcome = bench({"--format=html", "--out=" + folder / "b.html", "-Dx=<script>", "--workloads=object"});
  EXPECT_EQ(outcome.out, "");
  const std::string page = read_file(folder / "b.html");
  EXPECT_TRUE(contains(page, "width: 100.0%"));
  EXPECT_TRUE(contains(page, "16 B"));
  EXPECT_TRUE(contains(page, "-Dx=&lt;script&gt;"));
  EXPECT_FALSE(contains(page, "<script"));
}

TEST(Bench, FailureIsExplainedAndLeavesTheOldReport) {
  const TempFolder folder;
  folder.write("old", "precious");
  const std::pair<const char*, const char*> cases[] = {
      {"shop.Work.fails", "IllegalStateException: broken"},
      {"shop.Work.hidden", "These would do: returned, talks, fails"},
      {"shop.Wrok.talks", "neither a class nor CLASS.METHOD"},
      {"--workloads=pont", "Did you mean 'point'?"},
      {"--format=xml", "text, json or html"},
      {"--against=handles", "takes only VM options"},
      {"--time=-1", "a whole number"},
  };
  for (const auto& [argument, message] : cases) {
    const Outcome outcome = bench({"--out=" + folder / "old", argument});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(contains(outcome.err, message));
  }
  EXPECT_EQ(read_file(folder / "old"), "precious");
}

}  // namespace
}  // namespace newvm::test
