// That the intrinsics fire, on each class library, and how `newvm explain` words its report of them. That they are
// right is for tests/programs/intrinsics to show.
#include <set>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

class Intrinsics : public testing::TestWithParam<int> {
 protected:
  void SetUp() override { REQUIRE_JDK(GetParam()); }

  static Outcome explain_unseen(const Words& options) {
    return run_newvm(Words{"explain", "--format=json", on_jdk(GetParam()), "-XX:CompileThreshold=3000"} + options +
                     Words{"-cp", fixtures("intrinsics"), "Unseen"});
  }
};

TEST_P(Intrinsics, LetEscapeAnalysisRemoveWhatTheLibraryMakes) {
  const Outcome outcome = explain_unseen({});
  std::set<std::string> judged;
  for (const Json& site : json_lines(outcome.out)) {
    EXPECT_EQ(site["verdict"], "removed") << site;
    judged.insert(site["method"].get<std::string>());
  }
  for (const std::string method :
       {"Unseen$Cell.copy", "Unseen.copied", "Unseen.array", "Unseen.constructed", "Unseen.invoked", "Unseen.handle",
        "Unseen.converted", "Unseen.site", "Unseen.atomic", "Unseen.varHandle", "Unseen.buffer", "Unseen.hashed"}) {
    EXPECT_TRUE(judged.contains(method)) << method << outcome;
  }
}

TEST_P(Intrinsics, CallAKernelWhereTheProcessorHasItsInstructions) {
  const bool calls = explain_unseen({"--asm"}).out.find("call java.lang.StringLatin1.indexOfChar") != std::string::npos;
  EXPECT_EQ(calls, __builtin_cpu_supports("avx2") != 0);
}

INSTANTIATE_TEST_SUITE_P(Libraries, Intrinsics, testing::Values(17, 25));

// All that is not ASCII here is three bytes long and two columns wide.
size_t columns_of(std::string_view line) {
  return line.size() - static_cast<size_t>(std::ranges::count_if(line, [](uint8_t c) { return c >= 0xe0; }));
}

TEST(ExplainText, FitsEightyColumnsInBothLanguages) {
  for (const auto& [language, verdict] : {std::pair{"--lang=en", "removed"}, {"--lang=zh", "已消除"}}) {
    const Outcome outcome =
        run_newvm({"explain", language, "--asm", "-XX:CompileThreshold=3000", "-cp", fixtures("intrinsics"), "Unseen"});
    EXPECT_TRUE(contains(outcome.out, verdict));
    for (const std::string& line : lines_of(outcome.out)) EXPECT_LE(columns_of(line), 80U) << line;
  }
}

TEST(ExplainText, JsonIsTheSameInBothLanguages) {
  const auto report = [](const char* language) {
    return run_newvm(
        {"explain", language, "--format=json", "-XX:CompileThreshold=3000", "-cp", fixtures("intrinsics"), "Unseen"});
  };
  const Outcome chinese = report("--lang=zh");
  EXPECT_TRUE(contains(chinese.out, R"("verdict":"removed")"));
  EXPECT_EQ(chinese.out, report("--lang=en").out);
  EXPECT_TRUE(contains(chinese.err, "没有成为热点代码"));
}

}  // namespace
}  // namespace newvm::test
