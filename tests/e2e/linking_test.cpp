// Loading, linking and invokedynamic where a test needs more than one javac 17 source and HotSpot's output.
#include <fmt/format.h>

#include <filesystem>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

constexpr size_t kMajorVersionLowByte = 7;

std::string source_path(std::string_view path) { return fmt::format("{}/tests/{}", kSourceDir, path); }

void expect_success(const Words& command) {
  const Outcome outcome = run(command);
  EXPECT_EQ(outcome.status, 0) << outcome;
}

void expect_same_output(const Outcome& ours, const Outcome& theirs) {
  ASSERT_EQ(theirs.status, 0) << theirs;
  EXPECT_EQ(ours.status, 0) << ours;
  EXPECT_EQ(ours.out, theirs.out);
}

// Runs Needs on Java 17 with one name in its class file changed to another of the same length.
Outcome run_changed(const std::string& need, std::string_view from, std::string_view to, char major_version = 61) {
  std::string bytes = read_file(fixtures("linking") + "/Needs.class");
  bytes.replace(bytes.find(from), from.size(), to);
  bytes[kMajorVersionLowByte] = major_version;
  const TempFolder folder;
  folder.write("Needs.class", bytes);
  return run_newvm({on_jdk(17), "-cp", folder.path(), "Needs", need});
}

// A class with no members.
std::string empty_class(const std::string& name, const std::string& super) {
  using namespace std::string_literals;
  const auto utf8 = [](const std::string& text) { return "\1\0"s + static_cast<char>(text.size()) + text; };
  return "\xca\xfe\xba\xbe\0\0\0\x3d\0\5"s + utf8(name) + "\7\0\1"s + utf8(super) + "\7\0\3"s + "\0\x21\0\2\0\4"s +
         std::string(8, '\0');
}

Outcome run_hierarchy(int depth, const std::string& root) {
  const TempFolder folder;
  for (int i = 0; i < depth; ++i) {
    const std::string name = fmt::format("C{}", i);
    folder.write(name + ".class", empty_class(name, i + 1 < depth ? fmt::format("C{}", i + 1) : root));
  }
  return run_newvm({"-cp", folder.path(), "C0"});
}

TEST(Loading, HierarchyAtTheLimitLoadsAndLinks) {
  EXPECT_TRUE(contains(run_hierarchy(500, "java/lang/Object").err, "Main method not found"));
}

TEST(Loading, DeeperHierarchyIsRefused) {
  for (const int depth : {501, 2000}) {
    const Outcome outcome = run_hierarchy(depth, "java/lang/Object");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(contains(outcome.err, "more than 500 levels deep"));
  }
}

TEST(Loading, CircularHierarchyIsRefused) {
  EXPECT_TRUE(contains(run_hierarchy(3, "C0").err, "java.lang.ClassCircularityError: C0"));
}

TEST(Loading, VerboseClassNamesEachSource) {
  const Words program = {"-verbose:class", "-cp", fixtures("linking"), "FirstUse"};
  const std::string as_8 = run_newvm(program).out;
  EXPECT_TRUE(contains(as_8, "[Loaded java.lang.Object from jrt:/java.base]\n"));
  EXPECT_TRUE(contains(as_8, "[Loaded FirstUse$Base from " + fixtures("linking")));
  EXPECT_TRUE(contains(run_newvm(Words{"--hotspot=17"} + program).out,
                       "s][info][class,load] java.lang.Object source: jrt:/java.base\n"));
}

TEST(Loading, VerboseClassSpellsOutControlCharacters) {
  for (const char* profile : {"--hotspot=8", "--hotspot=17"}) {
    const Outcome outcome =
        run_newvm({profile, "-verbose:class", "-cp", fixtures("linking"), "ManyClasses", "a\x1b]0\n\u202e", "0", "1"});
    EXPECT_TRUE(contains(outcome.out, R"( a\u001b]0\n\u202e0 )"));
  }
}

int classes_that_fit(int megabytes, int padding) {
  const Outcome outcome = run_newvm({fmt::format("-XX:MaxMetaspaceSize={}m", megabytes), "-cp", fixtures("linking"),
                                     "ManyClasses", "C", std::to_string(padding), "100000"});
  EXPECT_TRUE(contains(outcome.out, " java.lang.OutOfMemoryError: Metaspace\n")) << outcome;
  return std::stoi(outcome.out);
}

TEST(Metaspace, TheLimitCountsWhatClassesTake) {
  const int large = classes_that_fit(8, 50'000);
  EXPECT_NEAR(classes_that_fit(18, 50'000) - large, 200, 10);
  EXPECT_GT(classes_that_fit(8, 0), 20 * large);
}

TEST(Loading, TraceShowsEachStepForEachClassInOrder) {
  const TempFolder folder;
  run_newvm({"trace", "--format=json", "--out=" + folder / "trace", "-cp", fixtures("linking"), "FirstUse"});
  Words steps;
  for (const Json& event : json_lines(read_file(folder / "trace"))) {
    const std::string kind = event["event"];
    if (kind == "load" || kind == "link" || kind == "initialize" || kind == "newarray") {
      steps.push_back(kind + " " + event["class"].get<std::string>());
    }
  }
  EXPECT_EQ(steps,
            (Words{"initialize FirstUse", "load FirstUse$Named", "load FirstUse$Base", "load FirstUse$Derived",
                   "link FirstUse$Base", "link FirstUse$Named", "link FirstUse$Derived", "initialize FirstUse$Base",
                   "newarray int[]", "initialize FirstUse$Named", "initialize FirstUse$Derived"}));
}

TEST(NewerClassFile, MissingLibraryMemberSaysWhichJdkItNeeds) {
  REQUIRE_JDK(17);
  const Outcome method = run_changed("method", "isEmpty", "isBlank", 65);
  EXPECT_TRUE(contains(method.err, "java.lang.NoSuchMethodError: 'boolean java.util.List.isBlank()'"));
  EXPECT_TRUE(contains(method.err, "compiled for Java 21"));
  EXPECT_TRUE(contains(method.err, "install a JDK 25"));
  const Outcome klass = run_changed("class", "StringJoiner", "SequencedMap", 69);
  EXPECT_TRUE(contains(klass.err, "java.lang.NoClassDefFoundError: java/util/SequencedMap"));
  EXPECT_TRUE(contains(klass.err, "install a JDK 25"));
  EXPECT_FALSE(contains(run_changed("class", "StringJoiner", "SequencedMap").err, "install a JDK"));
}

TEST(Unsupported, FeatureIsNamed) {
  const Outcome outcome = run_newvm({"-cp", fixtures("linking"), "Needs", "C"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_TRUE(contains(outcome.err, "JNI"));
}

TEST(MethodHandles, JavacsBootstrapsDoNotStartThem) {
  const Outcome outcome = run_newvm({"-verbose:class", "-cp", fixtures("linking"), "Needs", "bootstraps"});
  EXPECT_TRUE(contains(outcome.out, "bootstraps Pair[left=1]")) << outcome;
  EXPECT_FALSE(contains(outcome.out, "java.lang.invoke.LambdaForm"));
}

TEST(MethodHandles, AnObjectMadeThroughOneIsTraced) {
  for (const int release : installed_releases()) {
    const TempFolder folder;
    run_newvm({"trace", on_jdk(release), "--format=json", "--out=" + folder / "trace", "-cp", fixtures("linking"),
               "ThroughHandle"});
    int points = 0;
    for (const Json& event : json_lines(read_file(folder / "trace"))) {
      if (event["event"] == "create" && event["class"] == "ThroughHandle$Point") ++points;
    }
    EXPECT_EQ(points, 2) << release;
  }
}

TEST(OtherCompilers, PatternSwitchesOfJava17sPreview) {
  REQUIRE_JDK(17);
  const TempFolder folder;
  expect_success({jdk_tool("javac"), "--enable-preview", "--release", "17", "-d", folder.path(),
                  source_path("e2e/other_compilers/Patterns.java")});
  const Words program = {"-cp", folder.path(), "Patterns"};
  expect_same_output(run_newvm(program), run_java(Words{"--enable-preview"} + program));
}

TEST(OtherCompilers, PatternSwitchesOfJava21AndLater) {
  for (const auto& jdk : std::filesystem::directory_iterator(std::filesystem::path(kJdk).parent_path())) {
    const std::string javac = jdk.path() / "bin/javac";
    if (!std::filesystem::exists(javac) || run({javac, "--release", "21", "--version"}).status != 0) continue;
    const TempFolder folder;
    expect_success({javac, "-d", folder.path(), source_path("e2e/other_compilers/RecordPatterns.java")});
    const Words program = {"-cp", folder.path(), "RecordPatterns"};
    expect_same_output(run_newvm(program), run(Words{jdk.path() / "bin/java"} + program));
    return;
  }
  GTEST_SKIP() << "no JDK 21 or later is installed beside JDK 17";
}

TEST(OtherCompilers, NullMessagesWithoutDebugInformation) {
  const TempFolder folder;
  expect_success(
      {jdk_tool("javac"), "-g:none", "-d", folder.path(), source_path("programs/linking/NullMessages.java")});
  const Words program = {"-cp", folder.path(), "NullMessages"};
  expect_same_output(run_newvm(program), run_java(program));
}

// javac would name the direct superclass, and would never narrow a method's access.
TEST(OtherCompilers, SelectionThatOnlyAnAssemblerAsksFor) {
  const auto klass = [](std::string_view name, std::string_view super, std::string_view access, std::string_view more) {
    return fmt::format(R"(.class public {0}
.super {1}
.method public <init>()V
  .limit stack 1
  .limit locals 1
  aload_0
  invokespecial {1}/<init>()V
  return
.end method
.method {2} who()V
  .limit stack 2
  .limit locals 1
  getstatic java/lang/System/out Ljava/io/PrintStream;
  ldc "{0}"
  invokevirtual java/io/PrintStream/println(Ljava/lang/String;)V
  return
.end method
{3})",
                       name, super, access, more);
  };
  const TempFolder folder;
  folder.write("A.j", klass("p/A", "java/lang/Object", "public", ""));
  folder.write("B.j", klass("p/B", "p/A", "", ""));
  folder.write("C.j", klass("q/C", "p/B", "public", ""));
  folder.write("D.j", klass("q/D", "q/C", "private", R"(.method public static main([Ljava/lang/String;)V
  .limit stack 2
  .limit locals 1
  new q/D
  dup
  invokespecial q/D/<init>()V
  dup
  invokevirtual p/A/who()V
  invokespecial p/A/who()V
  return
.end method
)"));
  expect_success({"jasmin", "-d", folder.path(), folder / "A.j", folder / "B.j", folder / "C.j", folder / "D.j"});
  const Words program = {"-cp", folder.path(), "q.D"};
  expect_same_output(run_newvm(program), run_java(program));
  // From version 51 on, C overrides A's method even though it cannot override B's.
  std::string newer = read_file(folder / "q/C.class");
  newer[kMajorVersionLowByte] = 51;
  folder.write("q/C.class", newer);
  expect_same_output(run_newvm(program), run_java(program));
}

}  // namespace
}  // namespace newvm::test
