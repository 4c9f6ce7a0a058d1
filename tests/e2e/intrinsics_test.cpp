// That the intrinsics fire, on each class library. That they are right is for tests/programs/intrinsics to show.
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
        "Unseen.converted", "Unseen.site", "Unseen.atomic", "Unseen.varHandle", "Unseen.buffer"}) {
    EXPECT_TRUE(judged.contains(method)) << method << outcome;
  }
}

TEST_P(Intrinsics, CallAKernelWhereTheProcessorHasItsInstructions) {
  const bool calls = explain_unseen({"--asm"}).out.find("call java.lang.StringLatin1.indexOfChar") != std::string::npos;
  EXPECT_EQ(calls, __builtin_cpu_supports("avx2") != 0);
}

INSTANTIATE_TEST_SUITE_P(Libraries, Intrinsics, testing::Values(17, 25));

}  // namespace
}  // namespace newvm::test
