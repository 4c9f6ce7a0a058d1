// What JOL's classes do beyond the reports that layout_test.cpp compares with recordings.
#include <fmt/format.h>

#include <filesystem>
#include <regex>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

Outcome run_jol(const Words& options, const Words& program) {
  return run_newvm(options + Words{"-cp", fixtures("jol")} + program);
}

TEST(Jol, AGraphHasClassesRecordsAndAnImage) {
  const TempFolder folder;
  for (const char* access : {"--access=direct", "--access=handles"}) {
    const Outcome outcome = run_jol({access}, {"Graphs", folder / "graph.png"});
    EXPECT_EQ(lines_of(outcome.out),
              (Words{"Graphs$Pair 2 48", "[J 1 96", "[Ljava.lang.Object; 1 32", "0 Pair 24 ", "1 Object[] 32 .first",
                     "2 Pair 24 .first[1]", "3 long[] 96 .first[1].first", "4 176 null",
                     "true,true true,true false,false false,false "}))
        << outcome;
  }
  // White, grey, black, and one for each depth.
  EXPECT_EQ(run_java({"-cp", fixtures("jol"), "CountColours", folder / "graph.png"}).out, "1000x320 7\n");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
  EXPECT_TRUE(contains(run_jol({}, {"Graphs", folder / "absent/graph.png"}).err,
                       "IOException: " + folder / "absent/graph.png"));
}

TEST(Jol, FindsTheHashOfHotSpot25) {
  const std::string out = run_jol({"--hotspot=25"}, {"Headers"}).out;
  const std::string hash = lines_of(out).at(8);
  const uint64_t locked = std::stoull(hash, nullptr, 16) << 11;
  EXPECT_TRUE(contains(out, fmt::format("{:#018x} (hash: {}; age: 0)", locked | 1, hash)));
  EXPECT_TRUE(contains(out, fmt::format("(thin lock: {:#018x})", locked)));
}

TEST(Jol, ACompactHeaderIsOneRow) {
  const std::string out = run_jol({"-XX:+UseCompactObjectHeaders"}, {"Headers"}).out;
  EXPECT_FALSE(contains(out, "header: class"));
  for (const char* part : {"# Array base offsets:    12,   12,   12,   12,   12,   12,   12,   16,   16\n",
                           " (Lilliput)\nInstance size: 8 bytes\n",
                           "  8   4        (array length)            3\n 12  12    int [I.<elements>",
                           " 12   4        (alignment/padding gap)   \n 16   8   long [J.<elements>"}) {
    EXPECT_TRUE(contains(out, part));
  }
}

TEST(Jol, WhatReflectionHidesIsNoGap) {
  for (const int release : installed_releases()) {
    const std::string out = run_jol({on_jdk(release), "--hotspot=17"}, {"Headers", "hidden"}).out;
    for (const char* row : {"long Class.<klass>", "Class.<static fields>", "ClassLoader.parent"})
      EXPECT_TRUE(contains(out, row));
    EXPECT_FALSE(std::regex_search(out, std::regex(R"( (\d\d+|[89]) +\([^)]* gap\))"))) << out;
  }
}

}  // namespace
}  // namespace newvm::test
