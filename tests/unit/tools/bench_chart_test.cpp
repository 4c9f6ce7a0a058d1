#include "tests/support/support.h"
#include "tools/bench/report.h"

namespace newvm::tools {
namespace {

std::string blocks(int count) {
  std::string bar;
  for (int i = 0; i < count; ++i) bar += "█";
  return bar;
}

TEST(BenchChart, OneSlowRowIsCutAndFlattensNoOther) {
  const Variant plain;
  const std::vector<Measurement> rows = {
      {{&kBenchModes[0], &plain}, {10}}, {{&kBenchModes[1], &plain}, {9000}}, {{&kBenchModes[3], &plain}, {10}}};
  const test::Words lines = test::lines_of(bench_text({.name = "w"}, rows, Painter(false)));
  EXPECT_TRUE(lines.at(1).ends_with(" " + blocks(7))) << lines[1];
  EXPECT_TRUE(lines.at(2).ends_with(blocks(28) + "▶")) << lines[2];
}

TEST(BenchChart, AgainstIsScaledAndComparedWithinItsMode) {
  const Variant plain;
  const Variant other{1, "-Dx"};
  const std::vector<Measurement> rows = {{{&kBenchModes[0], &plain}, {100}},
                                         {{&kBenchModes[0], &other}, {100}},
                                         {{&kBenchModes[3], &plain}, {1}},
                                         {{&kBenchModes[3], &other}, {2}}};
  const test::Words lines = test::lines_of(bench_text({.name = "w"}, rows, Painter(false)));
  EXPECT_TRUE(lines.at(3).ends_with(" " + blocks(14))) << lines[3];
  EXPECT_TRUE(test::contains(lines.at(4), "2.00×"));
  EXPECT_TRUE(test::contains(bench_panel({.name = "w"}, rows), "<b>2.00×</b>"));
}

}  // namespace
}  // namespace newvm::tools
