// Objects have HotSpot's shape. The .txt files beside the programs are what HotSpot 25.0.3 printed, so only the last
// two tests need an oracle to be installed.
#include <fmt/format.h>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

const Words kRandomLayouts = {"-Xint", "-Xmx64m", "-XX:-RestrictContended", "RandomLayouts", "25", "240"};
constexpr const char* kCompact = "-XX:+UseCompactObjectHeaders";
constexpr const char* kWideOops = "-XX:-UseCompressedOops";
constexpr const char* kWideKlass = "-XX:-UseCompressedClassPointers";
const Words kMarks = {"-Xint", "-Xms20m", "-Xmx20m", "-Xmn10m", "Marks25"};

const std::map<std::string, Words> kRecords = {
    {"Marks25", kMarks},
    {"Marks25.compact", Words{kCompact} + kMarks},
    {"Layout25", {"Layout25"}},
    {"Layout25.compact", {kCompact, "Layout25"}},
    {"RandomLayouts", kRandomLayouts},
    {"RandomLayouts.wide-oops", Words{kWideOops} + kRandomLayouts},
    {"RandomLayouts.wide-klass", Words{kWideKlass} + kRandomLayouts},
    {"RandomLayouts.wide", Words{kWideOops, kWideKlass} + kRandomLayouts},
    {"RandomLayouts.compact", Words{kCompact} + kRandomLayouts},
    {"RandomLayouts.compact-wide-oops", Words{kCompact, kWideOops} + kRandomLayouts},
};

std::string recorded(const std::string& name) {
  return read_file(fmt::format("{}/tests/e2e/object/{}.txt", kSourceDir, name));
}

std::string on_newvm(const Words& arguments) {
  const Outcome outcome = run_newvm(Words{"-cp", fixtures("object")} + arguments);
  EXPECT_EQ(outcome.status, 0) << outcome;
  return outcome.out;
}

// Without the archive of classes, which fits only some modes and warns of the others.
std::string on_hotspot(int release, const Words& arguments) {
  return run_hotspot(release, Words{"-Xshare:off", "-cp", fixtures("object")} + arguments).out;
}

TEST(HotSpot25, MarksOffsetsAndSizesAreTheRecordedOnesInEveryPointerMode) {
  const Words profile = {"--hotspot=25", on_jdk(kJdkRelease)};
  for (const auto& [name, arguments] : kRecords) EXPECT_EQ(on_newvm(profile + arguments), recorded(name)) << name;
}

TEST(HotSpot25, HandlesChangeNoMarkAndMoveNoField) {
  EXPECT_EQ(on_newvm(Words{"--access=handles", kCompact} + kMarks), recorded("Marks25.compact"));
  EXPECT_EQ(on_newvm({"--access=handles", kCompact, "Layout25"}), recorded("Layout25.compact"));
}

TEST(Contended, IsIgnoredInAProgramUnlessItIsUnrestricted) {
  const Words program = {"-Xint", "-Xmx64m", "RandomLayouts", "8", "40"};
  const std::string restricted = on_newvm(program);
  EXPECT_NE(restricted, on_newvm(Words{"-XX:-RestrictContended"} + program));
  EXPECT_EQ(restricted, on_newvm(Words{"-XX:-RestrictContended", "-XX:-EnableContended"} + program));
}

// HotSpot 8 cannot be run here. These follow from the rule in its class file parser.
TEST(Contended, PadsByTheRuleOf8) {
  EXPECT_EQ(on_newvm({"-XX:-RestrictContended", "Padded"}),
            "One: a 12, b 16, x 148\n"
            "Two: x 144, y 280, b 12\n"
            "Groups: x 144, y 152, o 288, a 12\n"
            "Whole: a 140, l 144\n"
            "Both: a 140, x 272\n"
            "Child: s 280\n"
            "Grandchild: t 284\n");
}

TEST(HotSpot25, StillPrintsWhatWasRecorded) {
  REQUIRE_JDK(25);
  for (const auto& [name, arguments] : kRecords) EXPECT_EQ(on_hotspot(25, arguments), recorded(name)) << name;
}

TEST(HotSpot17, PadsRandomHierarchiesAlike) {
  REQUIRE_JDK(17);
  for (const Words& flags : {Words{}, Words{kWideOops, kWideKlass, "-XX:ContendedPaddingWidth=24"},
                             Words{"-XX:ContendedPaddingWidth=0", "-XX:ObjectAlignmentInBytes=16"}}) {
    EXPECT_EQ(on_newvm(Words{"--hotspot=17"} + flags + kRandomLayouts), on_hotspot(17, flags + kRandomLayouts));
  }
}

}  // namespace
}  // namespace newvm::test
