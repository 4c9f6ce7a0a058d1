// newvm layout, and JOL.
#include <fmt/format.h>

#include <random>
#include <regex>
#include <set>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

std::string layout(const Words& arguments) {
  const Outcome outcome = run_newvm(Words{"layout", "-cp", fixtures("layout")} + arguments);
  EXPECT_EQ(outcome.status, 0) << outcome;
  return outcome.out;
}

// With the wrapped lines joined again.
std::string unwrapped(const Words& arguments) {
  return std::regex_replace(layout(arguments), std::regex("\n {12,}"), " ");
}

// Such as "i 12, l 16; size 24", for each class.
Words summaries(const Words& arguments) {
  Words lines;
  for (const Json& line : json_lines(layout(Words{"--format=json"} + arguments))) {
    Words fields;
    for (const Json& field : line["fields"]) {
      fields.push_back(fmt::format("{} {}", field["name"].get<std::string>(), field["offset"].get<int>()));
    }
    lines.push_back(fmt::format("{}; size {}", fmt::join(fields, ", "), line["size"].get<int64_t>()));
  }
  return lines;
}

TEST(Layout, BothProfilesOrderFieldsByTheirRules) {
  const Words classes{"Shapes.Mixed", "Shapes.LongAndReference", "Shapes.SmallOnes", "Shapes.Q", "Shapes$B",
                      "Shapes.C"};
  const Words same{"i 12, l 16, s 24, b 26, o 28; size 32", "o 12, l 16; size 24", "s 12, b 14, l 16, o 24; size 32"};
  EXPECT_EQ(summaries(classes),
            (same + Words{"l 16, i 24; size 32", "a 12, b 16; size 24", "a 12, b 16, s 20, c 22, l 24; size 32"}));
  EXPECT_EQ(summaries(classes + Words{"--hotspot=17"}),
            (same + Words{"i 12, l 16; size 24", "a 12, b 13; size 16", "a 12, b 13, s 14, l 16, c 24; size 32"}));
}

TEST(Layout, FollowsTheFlags) {
  EXPECT_EQ(summaries({"-XX:FieldsAllocationStyle=0", "Shapes.Mixed"}), Words{"o 12, l 16, i 24, s 28, b 30; size 32"});
  EXPECT_EQ(summaries({"-XX:-CompactFields", "Shapes.Mixed"}), Words{"l 16, i 24, s 28, b 30, o 32; size 40"});
  EXPECT_EQ(summaries({"-XX:ObjectAlignmentInBytes=64", "Shapes.P"}), Words{"l 16; size 64"});
  EXPECT_EQ(summaries({"--bits=32", "Shapes.Mixed", "Object", "int[1]", "long[1]"}),
            (Words{"l 8, i 16, s 20, b 22, o 24; size 32", "; size 8", "; size 16", "; size 24"}));
  EXPECT_TRUE(contains(layout({"--bits=32", "Object"}), "hash:25 age:4"));
}

TEST(Layout, SizesArrays) {
  EXPECT_EQ(summaries({"int[9]", "String[3][7]", "byte[]", "[J", "long[2147483647]"}),
            (Words{"; size 56", "; size 32", "; size 16", "; size 16", "; size 17179869192"}));
}

TEST(Layout, GivesTheReasonForEachGap) {
  const std::string text = unwrapped({"Shapes.Q", "Shapes.B", "Long"});
  EXPECT_TRUE(contains(text, "l must start at a multiple of 8; HotSpot 8 never reuses a superclass's gap"));
  EXPECT_TRUE(contains(text, "HotSpot 8 starts a subclass's fields at a multiple of 4"));
  EXPECT_TRUE(contains(text, "value must start at a multiple of 8; no later field fits here"));
  EXPECT_TRUE(contains(text, "an object's size is a multiple of 8"));
  EXPECT_TRUE(contains(unwrapped({"-XX:-CompactFields", "Shapes.Mixed"}), "CompactFields is off"));
  EXPECT_TRUE(contains(unwrapped({"-XX:-UseCompressedOops", "int[1]"}), "the elements must start at a multiple of 8"));
}

TEST(Layout, NamesTheFieldsThatTheVmAdds) {
  EXPECT_TRUE(contains(unwrapped({"Class"}), "Class.oop_size (added by the VM)"));
}

TEST(Layout, CompactHeaderIsOneWordAndJsonStaysEnglish) {
  const Json line = Json::parse(layout({"-XX:+UseCompactObjectHeaders", "--format=json", "--lang=zh", "long[1]"}));
  EXPECT_EQ(line["klass_pointer_size"], 0);
  EXPECT_EQ(line["elements"]["offset"], 16);
  EXPECT_EQ(line["gaps"][0]["reason"], "the elements must start at a multiple of 8");
  EXPECT_TRUE(contains(layout({"-XX:+UseCompactObjectHeaders", "Object"}), "klass:22 hash:31"));
}

TEST(Layout, ContendedPaddingIsNamed) {
  REQUIRE_JDK(17);
  const std::string text = unwrapped({"--hotspot=17", "Thread"});
  EXPECT_TRUE(contains(text, "368 bytes"));
  EXPECT_TRUE(contains(text, "@Contended pads"));
}

TEST(Layout, RunsNoStaticInitialiser) { EXPECT_FALSE(contains(layout({"Shapes.Loud"}), "initialised")); }

TEST(Layout, ComparesInColumnsThatChineseNamesDoNotUpset) {
  EXPECT_TRUE(contains(layout({"--compare", "Shapes.Point"}),
                       "  offset of Shapes$Point.x       8 12 16 16 12 12 16 16 12 12 16 16  8  8\n"
                       "  offset of Shapes$Point.下一个 12 16 20 24 16 16 20 24 16 16 20 24 12 16\n"));
}

TEST(Layout, LongNamesFitEightyColumns) {
  for (const Words& options : {Words{}, Words{"--compare"}}) {
    const std::string text = layout(options + Words{"java.util.concurrent.ConcurrentHashMap"});
    EXPECT_TRUE(contains(text, "ConcurrentHashMap.transferIndex"));
    for (const std::string& line : lines_of(text)) EXPECT_LE(line.size(), 80) << line;
  }
}

TEST(Layout, RefusesWhatHasNoLayout) {
  const std::map<std::string, std::string> complaints{{"Missing", "Could not find or load class Missing"},
                                                      {"Runnable", "is an interface"},
                                                      {"int", "is a primitive type"},
                                                      {"int[-1]", "neither a class nor an array"},
                                                      {"int[9999999999]", "neither a class nor an array"},
                                                      {"int[1]]", "neither a class nor an array"}};
  for (const auto& [operand, complaint] : complaints) {
    const Outcome outcome = run_newvm({"layout", "Object", operand});
    EXPECT_EQ(outcome.status, 1) << outcome;
    EXPECT_EQ(outcome.out, "");
    EXPECT_TRUE(contains(outcome.err, complaint));
  }
}

std::string random_hierarchies(int count, Words& names) {
  const Words types{"boolean", "byte", "char", "short", "int", "float", "long", "double", "Object", "int[]"};
  std::mt19937 random(17);
  std::string source;
  for (int i = 0; i < count; i++) {
    const std::string super = i == 0 || random() % 4 == 0 ? "Object" : names[i - 1 - random() % std::min(i, 4)];
    names.push_back(fmt::format("R{}", i));
    source += fmt::format("class R{} extends {} {{", i, super);
    for (size_t left = random() % 7; left > 0; left--) {
      const char* modifier = random() % 8 == 0 ? "static" : "";
      source += fmt::format("{} {} f{};", modifier, types[random() % types.size()], left);
    }
    source += "}\n";
  }
  return source;
}

std::set<std::string> declared_offsets(const std::string& json) {
  std::set<std::string> lines;
  for (const Json& line : json_lines(json)) {
    for (const Json& field : line["fields"]) {
      if (field["declared_in"] != line["class"] || field["added_by_vm"] == true) continue;
      lines.insert(fmt::format("{}.{} {}", line["class"].get<std::string>(), field["name"].get<std::string>(),
                               field["offset"].get<int>()));
    }
  }
  return lines;
}

TEST(Layout, RandomHierarchiesHaveHotSpotsOffsetsInEveryPointerMode) {
  REQUIRE_JDK(17);
  const TempFolder folder;
  Words names;
  folder.compile({{"Random.java", random_hierarchies(300, names)}});
  names = names + Words{"java.lang.String",           "java.lang.Throwable",  "java.util.HashMap",
                        "java.util.HashMap$TreeNode", "java.math.BigDecimal", "java.util.concurrent.ConcurrentHashMap"};
  for (const char* oops : {"-XX:+UseCompressedOops", "-XX:-UseCompressedOops"}) {
    for (const char* klass : {"-XX:+UseCompressedClassPointers", "-XX:-UseCompressedClassPointers"}) {
      SCOPED_TRACE(fmt::format("{} {}", oops, klass));
      const Words options{oops, klass, "-cp", fixtures("layout") + ":" + folder.path()};
      const Words expected = lines_of(run_java(options + Words{"Offsets"} + names).out);
      ASSERT_GT(expected.size(), 600);
      EXPECT_EQ(lines_of(run_newvm(options + Words{"--hotspot=17", "Offsets"} + names).out), expected);
      EXPECT_EQ(declared_offsets(layout(options + Words{"--hotspot=17", "--format=json"} + names)),
                std::set(expected.begin(), expected.end()));
    }
  }
}

// Hides what differs from run to run: addresses, hashes and klass pointers, but not the mark's lowest byte.
std::string masked(std::string text) {
  const std::vector<std::pair<const char*, const char*>> masks{
      {R"(0x[0-9A-F]+ base address and | and 0x[0-9A-F]+ base)", ""},  // a sanitizer takes the low addresses
      {R"((klass with|pointers:|oop with|oops\):) \d-bit)", "$1 N-bit"},
      {R"(0x[0-9a-f]{14}([0-9a-f]{2}) \()", "0x..$1 ("},
      {R"(0x([0-9a-f]{16}|[0-9a-f]{8})\b)", "0x.."},
      {R"((\n +[48] +4 +\(object header\) +)([0-9a-f]{2} ){4}\(([01]{8} ?){4}\) \(-?\d+\))", "$1.."},
      {R"((\n +0 +4 +\(object header\) +.. )(.. ){3}(\([01]{8})( [01]{8}){3}\) \(-?\d+\))", "$1$3.."},
      {R"(@[0-9a-f]+d )", "@..d "},
      {R"(\n +[0-9a-f]{8,} +\d+ \(something)", "\n.. (something"},
      {R"(\n +[0-9a-f]{8,} )", "\n.. "},
  };
  for (const auto& [pattern, replacement] : masks) text = std::regex_replace(text, std::regex(pattern), replacement);
  return text;
}

std::string jol(const Words& options, const std::string& what) {
  const Outcome outcome = run_newvm(options + Words{"-cp", fixtures("layout"), "J", what});
  EXPECT_EQ(outcome.status, 0) << outcome;
  return outcome.out;
}

// The two files hold the output of the real JOL on HotSpot 17.
TEST(Jol, PrintsAsTheRealOneDoes) {
  const auto recorded = [](const char* version) {
    return masked(read_file(fmt::format("{}/tests/e2e/layout/jol-{}.txt", kSourceDir, version)));
  };
  const Words biased{"-XX:+UseBiasedLocking", "-XX:BiasedLockingStartupDelay=0", "-Xmx256m", "-Xmn64m"};
  EXPECT_EQ(masked(jol(biased, "reports")), recorded("0.9"));
  EXPECT_EQ(masked(jol(biased + Words{"--hotspot=17"}, "reports")), recorded("0.17"));
  EXPECT_EQ(masked(jol(biased + Words{"--jol=0.17"}, "reports")), recorded("0.17"));
  EXPECT_EQ(masked(jol(biased + Words{"--hotspot=17", "--jol=0.9"}, "reports")), recorded("0.9"));
}

TEST(Jol, AnswersFromTheRunningVm) {
  EXPECT_EQ(lines_of(jol({"-XX:-UseBiasedLocking", "--stress=gc"}, "figures")),
            (Words{"mark 1", "12 4 int J.A i", "16 8 long J.A l", "24 1 boolean J.A b", "28 4 java.lang.Object J.A obj",
                   "size 32 header 12 losses 3 0 3", "l -5", "vm 12 16 8 4 16 4", "graph 5 128 3 5 true", "span 16",
                   "refused"}));
  EXPECT_EQ(lines_of(jol({"-XX:-UseBiasedLocking", "-XX:-UseCompressedOops"}, "figures")),
            (Words{"mark 1", "16 8 long J.A l", "24 4 int J.A i", "28 1 boolean J.A b", "32 8 java.lang.Object J.A obj",
                   "size 40 header 16 losses 3 0 3", "l -5", "vm 16 20 8 8 24 8", "graph 5 168 3 5 true", "span 16",
                   "refused"}));
}

TEST(Jol, ComesBeforeAJolOnTheClassPathAndNamesWhatItLacks) {
  const TempFolder folder;
  folder.compile({{"ClassLayout.java", R"(package org.openjdk.jol.info;
                       public class ClassLayout {
                         public static ClassLayout parseClass(Class<?> type) { throw new Error("not newvm's"); }
                         public long instanceSize() { return -1; }
                         public void rarity() {}
                       })"},
                  {"Main.java", R"(public class Main { public static void main(String[] args) {
                         var layout = org.openjdk.jol.info.ClassLayout.parseClass(Long.class);
                         System.out.println(layout.instanceSize());
                         layout.rarity();
                       }})"}});
  const Outcome outcome = run_newvm({"-cp", folder.path(), "Main"});
  EXPECT_EQ(outcome.out, "24\n");
  EXPECT_TRUE(contains(outcome.err, "NoSuchMethodError: 'void org.openjdk.jol.info.ClassLayout.rarity()'"));
}

TEST(Jol, TheExampleShowsEveryStateOfAHeader) {
  const Outcome outcome = run_newvm({"-XX:BiasedLockingStartupDelay=0", "--jol=0.17", "HeaderStates"});
  Words marks;
  for (const std::string& line : lines_of(outcome.out)) {
    if (contains(line, "header: mark"))
      marks.push_back(std::regex_replace(line.substr(line.rfind('(')), std::regex("0x\\w+"), "X"));
  }
  EXPECT_EQ(marks, (Words{"(biasable; age: 0)", "(biased: X; epoch: 0; age: 0)", "(hash: X; age: 0)", "(thin lock: X)",
                          "(fat lock: X)", "(biasable; age: 1)"}))
      << outcome;
}

}  // namespace
}  // namespace newvm::test
