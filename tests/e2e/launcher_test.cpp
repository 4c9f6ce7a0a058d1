// The ways to name a program, the VM options, and what is said when either is wrong.
#include <fmt/format.h>

#include <filesystem>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

const std::string kClasses = fixtures("launcher");
constexpr char kGreeting[] = "hello from demo\n";

Outcome among_classes(const Words& arguments) { return run_newvm(arguments, {.folder = kClasses}); }

void expect_output(const Outcome& outcome, std::string_view out) {
  EXPECT_EQ(outcome.status, 0) << outcome;
  EXPECT_EQ(outcome.out, out);
  EXPECT_EQ(outcome.err, "");
}

void expect_refusal(const Outcome& outcome, const Words& parts) {
  EXPECT_EQ(outcome.status, 1) << outcome;
  EXPECT_EQ(outcome.out, "");
  for (const std::string& part : parts) EXPECT_TRUE(contains(outcome.err, part));
}

TEST(Launch, ArgumentsAfterTheProgramAreItsOwn) {
  expect_output(among_classes({"Echo", "-Xint", "--help", "", "a b", "你好", "$(x)"}), "-Xint|--help||a b|你好|$(x)\n");
}

TEST(Launch, ProgramReadsStandardInput) {
  expect_output(run_newvm({"run", "-cp", kClasses, "Echo"}, {.input = "hello\n"}), "\nhello\n");
}

TEST(Launch, ClassIsNamedByNameOrByFile) {
  expect_output(among_classes({"demo.Main"}), kGreeting);
  expect_output(among_classes({"demo/Main"}), kGreeting);
  expect_output(among_classes({"./demo/Main.class"}), kGreeting);
  expect_output(run_newvm({kClasses + "/demo/Main.class"}), kGreeting);
  expect_output(run_newvm({"Main.class"}, {.folder = kClasses + "/demo"}), kGreeting);
  expect_output(among_classes({"Mains$Inherits", "x"}), "x\n");
}

TEST(Launch, ClassPathHasEveryForm) {
  expect_output(run_newvm({"-classpath", "/nowhere:" + kClasses, "demo.Main"}), kGreeting);
  expect_output(run_newvm({"--class-path=" + kClasses, "demo.Main"}), kGreeting);
  expect_output(run_newvm({"-cp", "nowhere;" + kClasses, "demo.Main"}), kGreeting);
  expect_output(run_newvm({"demo.Main"}, {.environment = {"CLASSPATH=" + kClasses}}), kGreeting);
  expect_output(among_classes({"-cp", "/nowhere:", "demo.Main"}), kGreeting);
  expect_refusal(run_newvm({"-cp", "/nowhere", "demo.Main"},
                           {.folder = TempFolder().path(), .environment = {"CLASSPATH=" + kClasses}}),
                 {"ClassNotFoundException: demo.Main", "/nowhere (does not exist)"});
}

TEST(Launch, Jars) {
  const TempFolder folder;
  folder.write("库 lib/empty", "");
  const std::string app = folder / "库 lib/app.jar";
  const std::string plain = folder / "plain.jar";
  ASSERT_EQ(run({jdk_tool("jar"), "cfe", app, "demo.Main", "-C", kClasses, "demo"}).status, 0);
  ASSERT_EQ(run({jdk_tool("jar"), "cf", plain, "-C", kClasses, "demo"}).status, 0);
  expect_output(run_newvm({"-jar", app}), kGreeting);
  expect_output(run_newvm({"-jar", "-Xint", app}), kGreeting);
  expect_output(run_newvm({app}), kGreeting);
  expect_output(run_newvm({"-cp", folder / "库 lib/*", "demo.Main"}), kGreeting);
  expect_refusal(run_newvm({"-jar", plain}), {"no main manifest attribute", "-cp"});
  expect_refusal(run_newvm({"-jar", folder / "none.jar"}), {"Unable to access jarfile"});
  expect_refusal(run_newvm({"-jar", kClasses + "/Echo.class"}), {"Echo.class"});
}

TEST(Launch, ExamplesAreFoundFromAnyFolderButComeAfterTheUsersOwn) {
  const TempFolder folder;
  EXPECT_EQ(run_newvm({"NewPoint"}, {.folder = folder.path()}).status, 0);
  folder.write("NewPoint.class", "not a class");
  expect_refusal(run_newvm({"NewPoint"}, {.folder = folder.path()}), {"ClassFormatError"});
}

TEST(Launch, UncaughtExceptionGivesStatusOne) {
  expect_refusal(among_classes({"Mains$Throws"}),
                 {"Exception in thread \"main\" java.lang.IllegalStateException: thrown"});
}

TEST(Launch, ClassFilesOfJava25HaveMoreFormsOfMain) {
  const TempFolder folder;
  for (const char* name : {"Mains$OfInstance.class", "Mains$Bare.class"}) {
    std::string bytes = read_file(kClasses + "/" + name);
    bytes[7] = 69;
    folder.write(name, bytes);
  }
  expect_output(run_newvm({"-cp", folder.path(), "Mains$OfInstance", "a", "b"}), "constructed 2\n");
  expect_output(run_newvm({"-cp", folder.path(), "Mains$Bare"}), "bare\n");
}

TEST(Slips, MainIsMissingOrWronglyDeclared) {
  REQUIRE_JDK(17);
  expect_refusal(among_classes({"Mains$None"}),
                 {"Main method not found in class Mains$None", "public static void main"});
  expect_refusal(among_classes({"Mains$OfInstance"}), {"Main method is not static"});
  expect_refusal(among_classes({"Mains$Bare"}), {"Main method not found", "has a method called main"});
}

TEST(Slips, ErrorsBeginAsHotSpotsDo) {
  REQUIRE_JDK(17);
  for (const Words& arguments : {Words{"Nothing"}, {"-cp", "demo", "Main"}, {"Mains$None"}, {"Mains$OfInstance"}}) {
    const Outcome hotspot = run_java(arguments, {.folder = kClasses});
    const Outcome ours = among_classes(arguments);
    EXPECT_EQ(ours.status, hotspot.status);
    EXPECT_EQ(lines_of(ours.err).at(0), lines_of(hotspot.err).at(0));
    EXPECT_EQ(lines_of(ours.err).at(1).substr(0, 42), lines_of(hotspot.err).at(1).substr(0, 42));
  }
}

TEST(Slips, MisnamedClassGetsACommandThatWorks) {
  const Outcome inside = run_newvm({"Main"}, {.folder = kClasses + "/demo"});
  expect_refusal(inside, {"NoClassDefFoundError", "wrong name", "Try: newvm Main.class"});
  expect_refusal(among_classes({"echo"}), {"ClassNotFoundException: echo", "Letter case", "Try: newvm Echo.class"});
  expect_refusal(among_classes({"Main"}), {"with its package", "Try: newvm demo/Main.class"});
  expect_refusal(among_classes({"demo.Helpr"}), {"Try: newvm demo/Helper.class"});
  expect_refusal(among_classes({"trac", "Echo"}), {"Did you mean 'newvm trace'?"});
  expect_refusal(among_classes({"-Xint", "bench"}), {"A command comes before the options"});
  expect_refusal(among_classes({"java", "Echo"}), {"leave that out"});

  const TempFolder folder;
  folder.write("my src/Fresh.java", "");
  expect_refusal(run_newvm({"Fresh"}, {.folder = folder.path()}), {"not been compiled", "newvm 'my src/Fresh.java'"});
  expect_refusal(run_newvm({"fresh.java"}, {.folder = folder.path()}), {"Letter case", "newvm 'my src/Fresh.java'"});
  expect_refusal(among_classes({"demo.Main.class"}), {"Try: newvm demo/Main.class"});
  folder.write("cut.jar", "PK\3\4");
  expect_refusal(run_newvm({"-cp", folder / "cut.jar", "Main"}), {"cannot open", "cut.jar as a jar"});
}

TEST(Launch, DefaultSizesFitALimitOnAddressSpace) {
  if (kSanitized) GTEST_SKIP() << "a sanitizer reserves terabytes";
  const Outcome outcome = run({"prlimit", "--as=1000000000", kNewvm, "NewPoint"});
  EXPECT_EQ(outcome.status, 0) << outcome;
}

TEST(Slips, FileIsMissingTruncatedMovedOrNoClass) {
  const TempFolder folder;
  const std::string echo = read_file(kClasses + "/Echo.class");
  folder.write("Echo.class", echo.substr(0, echo.size() / 2));
  folder.write("Text.class", "Dear reader,\n");
  folder.write("Empty.class", "");
  folder.write("Main.class", read_file(kClasses + "/demo/Main.class"));
  folder.write("notes.txt", "");
  folder.write("Folder.class/file", "");
  const auto attempt = [&](const std::string& program) { return run_newvm({program}, {.folder = folder.path()}); };
  for (const char* damaged : {"Echo.class", "Echo", "Text.class", "Text", "Empty.class"}) {
    expect_refusal(attempt(damaged), {"LinkageError occurred while loading main class", "ClassFormatError"});
  }
  expect_refusal(attempt("Gone.class"), {"Gone.class", "No such file"});
  expect_refusal(attempt("Gone.java"), {"Gone.java", "No such file"});
  expect_refusal(attempt("Folder.class"), {"Is a directory"});
  expect_refusal(attempt("Main.class"), {"must end in demo/Main.class"});
  expect_refusal(attempt("notes.txt"), {".class, .java or .jar"});
  expect_refusal(attempt("\x1b[2J"), {"\\u001b[2J"});
  for (const char* odd : {"[I", "[", ".", "..", "a..b", "/", "\xff"}) expect_refusal(attempt(odd), {"Error: "});
  expect_refusal(attempt(""), {"No program was named"});
}

constexpr std::string_view kChinese =
    "public class Hi {\n  public static void main(String[] a) {\n"
    "    System.out.println(\"你好\");\n  }\n}\n";

std::string encoded(std::string_view text, const std::string& encoding) {
  return run({"iconv", "-f", "UTF-8", "-t", encoding}, {.input = std::string(text)}).out;
}

TEST(Source, RunsHoweverItWasSaved) {
  const TempFolder folder;
  const std::string text(kChinese);
  const std::string marked = "\uFEFF" + text;
  const auto with_line_ends = [&](const char* end) { return fmt::format("{}{}", fmt::join(lines_of(text), end), end); };
  for (const std::string& bytes :
       {text, marked, with_line_ends("\r\n"), with_line_ends("\r"), encoded(marked, "UTF-16LE"),
        encoded(marked, "UTF-16BE"), encoded(text, "UTF-16LE"), encoded(marked, "UTF-32LE")}) {
    folder.write("我的 作业/Hi.java", bytes);
    expect_output(run_newvm({folder / "我的 作业/Hi.java"}, {.environment = {"LC_ALL=C"}}), "你好\n");
  }
  folder.write("Hi.java", encoded(text, "GBK"));
  expect_output(run_newvm({"--encoding=GBK", folder / "Hi.java"}), "你好\n");
  expect_refusal(run_newvm({"--encoding=nonsense", folder / "Hi.java"}), {"Unknown encoding 'nonsense'"});
  folder.write("Hi (1).java",
               "public\u00a0class Hi {\u3000public static void main(String[] a) { System.out.print(\"\u3000\"); } }");
  expect_output(run_newvm({folder / "Hi (1).java"}), "\u3000");
}

TEST(Source, UsesItsNeighboursAndNoticesTheirChanges) {
  const TempFolder folder;
  const RunOptions options = {.environment = {"XDG_CACHE_HOME=" + folder / "缓 存", "LC_ALL=C"}};
  folder.write("src/app/Main.java", R"(package app; import util.*;
      /* class Decoy { */ class First { Object o = First.class; String s = "} class Other {"; }
      class Main { public static void main(String[] a) { System.out.println(Near.text()); } })");
  folder.write("src/app/Near.java", "package app; class Near { static String text() { return util.Far.TEXT; } }");
  folder.write("src/app/Broken.java", "this is not Java \xff");
  for (const char* word : {"one", "two"}) {
    folder.write("src/util/Far.java",
                 fmt::format("package util; public interface Far {{ String TEXT = \"{}\"; }}", word));
    expect_output(run_newvm({folder / "src/app/Main.java"}, options), fmt::format("{}\n", word));
  }
  EXPECT_FALSE(std::filesystem::exists(folder / "src/app/Main.class"));
  expect_output(run_newvm({folder / "src/app/Main.java"}, options), "two\n");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder / "缓 存/newvm"), {}), 2);
}

TEST(Source, CompileErrorNamesTheUsersFile) {
  const TempFolder folder;
  folder.write("作业/Bad.java", "class Bad {\n  int x = \"text\";\n}\n");
  expect_refusal(run_newvm({"作业/Bad.java"}, {.folder = folder.path()}),
                 {"\n作业/Bad.java:2: error: incompatible types"});
}

// The value that -XX:+PrintFlagsFinal shows.
std::string final_value(const std::string& flag, const Words& options) {
  const Outcome outcome = run_newvm(options + Words{"-XX:+PrintFlagsFinal", "-version"});
  const size_t name = outcome.out.find(" " + flag + " ");
  if (name == std::string::npos) return outcome.err;
  const size_t value = outcome.out.find("= ", name) + 2;
  return outcome.out.substr(value, outcome.out.find(' ', value) - value);
}

TEST(Options, HaveHotSpotsUnitsAndDefaults) {
  for (const char* size : {"-Xmx20M", "-Xmx20m", "-Xmx20480k", "-Xmx20971520", "-XX:MaxHeapSize=0x1400000"}) {
    EXPECT_EQ(final_value("MaxHeapSize", {size}), "20971520") << size;
  }
  EXPECT_EQ(final_value("ThreadStackSize", {"-Xss2m"}), "2048");
  EXPECT_EQ(final_value("ThreadStackSize", {"-XX:ThreadStackSize=512"}), "512");
  EXPECT_EQ(final_value("UseTLAB", {"-XX:+UseTLAB", "-XX:-UseTLAB"}), "false");
  EXPECT_EQ(final_value("UseBiasedLocking", {}), "true");
  EXPECT_EQ(final_value("UseBiasedLocking", {"--hotspot=17"}), "false");
  EXPECT_EQ(final_value("UseBiasedLocking", {"-XX:+UseBiasedLocking", "--hotspot", "17"}), "true");
  EXPECT_EQ(final_value("UseCompressedClassPointers", {"-XX:-UseCompressedOops"}), "false");
  EXPECT_EQ(final_value("UseCompressedClassPointers", {"-XX:-UseCompressedOops", "--hotspot=17"}), "true");
}

TEST(Options, CompactHeadersChooseTheProfileThatHasThem) {
  EXPECT_EQ(final_value("UseCompactObjectHeaders", {"-XX:+UseCompactObjectHeaders"}), "true");
  EXPECT_EQ(final_value("UseBiasedLocking", {"-XX:+UseCompactObjectHeaders"}), "false");
  EXPECT_EQ(final_value("UseCompactObjectHeaders", {"-XX:+UseCompactObjectHeaders", "--hotspot=8"}), "false");
  EXPECT_EQ(final_value("UseBiasedLocking", {"--hotspot=25", "-XX:+UseBiasedLocking"}), "false");
  EXPECT_TRUE(contains(among_classes({"--hotspot=17", "-XX:+UseCompactObjectHeaders", "Echo"}).err,
                       "HotSpot 17 has no such option, so it is ignored: UseCompactObjectHeaders"));
}

TEST(Options, ProfileChoosesTheLibrary) {
  REQUIRE_JDK(17);
  REQUIRE_JDK(25);
  const auto release = [](const Words& options, const std::string& java_home) {
    return run_newvm(options + Words{"Mains$Release"}, {.folder = kClasses, .environment = {"JAVA_HOME=" + java_home}})
        .out;
  };
  EXPECT_EQ(release({}, jdk_home(25)), "17\n");
  EXPECT_EQ(release({"--hotspot=25"}, jdk_home(17)), "25\n");
  EXPECT_EQ(release({"-XX:+UseCompactObjectHeaders"}, ""), "25\n");
  EXPECT_EQ(release({"--hotspot=25", on_jdk(17)}, ""), "17\n");
}

TEST(Options, SetPropertiesAndAssertions) {
  expect_output(among_classes({"-Dp=1", "-Dp=a=b 值：—", "-ea", "Echo"}), "\np=a=b 值：—\nassertions\n");
  expect_output(among_classes({"-Dp", "-ea", "-da", "Echo"}), "\np=\n");
}

TEST(Options, ComeFromArgumentFilesAsInJava) {
  const TempFolder folder;
  folder.write("args",
               "# a comment\r\n-ea\t\"-Dp=a \\\r\n   b\\t#\"'\"'\r\nEcho @args c:\\d '' lost#comment\n\"open\n");
  const Words arguments = {"@" + folder / "args", "@last"};
  expect_output(among_classes(arguments), "@args|c:\\d||open|@last\np=a b\t#\"\nassertions\n");
  EXPECT_EQ(among_classes(arguments).out, run_java(arguments, {.folder = kClasses}).out);
}

TEST(Options, ComeFromTheEnvironmentInJavasOrder) {
  const auto with = [](const Words& variables) {
    return run_newvm({"-Dp=typed", "Echo"}, {.folder = kClasses, .environment = variables});
  };
  const Outcome weaker = with({"JAVA_TOOL_OPTIONS=-ea -Dp='a b'", "JDK_JAVA_OPTIONS=-Dp=c"});
  EXPECT_EQ(weaker.out, "\np=typed\nassertions\n");
  EXPECT_TRUE(contains(weaker.err, "Picked up JAVA_TOOL_OPTIONS: -ea -Dp='a b'\n"));
  EXPECT_EQ(with({"_JAVA_OPTIONS=-Dp=\"a b\""}).out, "\np=a b\n");
  expect_refusal(with({"JAVA_TOOL_OPTIONS=-Dp='a"}), {"Unmatched quote in JAVA_TOOL_OPTIONS"});
  expect_refusal(with({"JDK_JAVA_OPTIONS=Main"}), {"only options, not 'Main'"});
}

TEST(Options, AreHonouredOrSaidNotToBe) {
  expect_output(among_classes({"-ea", "-da:Echo", "Echo"}), "\n");
  expect_output(run_newvm({"-Djava.class.path=" + kClasses, "demo.Main"}), kGreeting);
  for (const char* option : {"-Xrs", "--finalization=disabled", "-XX:-UseContainerSupport", "-XX:+UseG1GC"}) {
    EXPECT_TRUE(contains(among_classes({"-XX:+IgnoreUnrecognizedVMOptions", option, "demo.Main"}).err, option));
  }
}

TEST(Help, FitsEightyColumnsInBothLanguages) {
  for (const char* language : {"--lang=en", "--lang=zh"}) {
    std::string text = among_classes({language, "Nothing"}).err;
    for (const char* command : {"run", "trace", "step", "layout", "explain", "bench"})
      text += run_newvm({language, command, "--help"}).out;
    const Outcome widest = run({"wc", "--max-line-length"}, {.input = text, .environment = {"LC_ALL=C.UTF-8"}});
    EXPECT_TRUE(contains(text, language == std::string_view("--lang=zh") ? "找不到或无法加载主类" : "Could not find"));
    EXPECT_LE(std::stoi(widest.out), 80) << text;
  }
}

TEST(Options, WrongOnesAreRefusedWithTheMend) {
  const std::pair<const char*, const char*> cases[] = {
      {"-XX:+UseTLABS", "Did you mean 'UseTLAB'?"},
      {"-XX:+printgcdetails", "Did you mean 'PrintGCDetails'?"},
      {"-XX:+HeapDumpOnOutOfMemoryErorr", "Did you mean 'HeapDumpOnOutOfMemoryError'?"},
      {"-XX:+UseParNweGC", "Did you mean 'UseParNewGC'?"},
      {"-XX:+TLB", "Did you mean 'UseTLAB'?"},
      {"-XX:UseTLAB=false", "-XX:+UseTLAB or -XX:-UseTLAB"},
      {"-XX:+NewRatio", "-XX:NewRatio=NUMBER"},
      {"-XX:NewRatio=0", "least value is 1"},
      {"-XX:MaxTenuringThreshold=99", "greatest value is 16"},
      {"-XX:ObjectAlignmentInBytes=24", "power of two"},
      {"-Xmx20MB", "whole number"},
      {"-Xmx1.5g", "whole number"},
      {"-Xmx", "whole number"},
      {"-Xmx99999999999t", "whole number"},
      {"-xx:+UseTLAB", "Did you mean -XX:+UseTLAB?"},
      {"+XX:UseTLAB", "Did you mean -XX:+UseTLAB?"},
      {"XX:-UseTLAB", "Did you mean -XX:-UseTLAB?"},
      {"--XX:NewRatio=3", "Did you mean -XX:NewRatio=3?"},
      {"-XX+UseTLAB", "Did you mean -XX:+UseTLAB?"},
      {"Xmx20m", "Did you mean -Xmx20m?"},
      {"--add-opens=java.base/java.lang", "Add =ALL-UNNAMED"},
      {"@nowhere", "Cannot read nowhere"},
      {"-xmx20m", "Did you mean -Xmx?"},
      {"--hotpsot=17", "Did you mean --hotspot?"},
      {"--hotspot=11", "8, 17 or 25"},
      {"--java-home=/nowhere", "/nowhere"},
  };
  for (const auto& [option, mend] : cases) expect_refusal(among_classes({option, "Echo"}), {mend});
  expect_refusal(run_newvm({"-cp"}), {"-cp needs a value"});
}

TEST(Options, PastedCommandLineRunsWithOneWarning) {
  const Outcome outcome = among_classes(
      {"-server", "-XX:+UnlockDiagnosticVMOptions", "-XX:+UseG1GC", "-XX:PreBlockSpin=10", "-XX:MaxPermSize=64m",
       "-XX:CMSInitiatingOccupancyFraction=70", "--add-opens", "java.base/java.lang=ALL-UNNAMED", "demo.Main"});
  EXPECT_EQ(outcome.out, kGreeting);
  ASSERT_EQ(lines_of(outcome.err).size(), 1U) << outcome;
  EXPECT_TRUE(contains(outcome.err, "-XX:+UseG1GC -XX:PreBlockSpin=10"));
  EXPECT_FALSE(contains(outcome.err, "Unlock"));
  expect_output(among_classes({"-server", "-XX:+IgnoreUnrecognizedVMOptions", "-XX:+Nonsense", "demo.Main"}),
                kGreeting);
}

TEST(Options, SurviveTypesetting) {
  EXPECT_EQ(final_value("SurvivorRatio", {"-XX：SurvivorRatio=5"}), "5");
  EXPECT_EQ(final_value("SurvivorRatio", {"–Xmx20m\u00a0-XX:SurvivorRatio=5"}), "5");
  EXPECT_EQ(final_value("UseTLAB", {"-XX:", "-UseTLAB"}), "false");
  EXPECT_EQ(final_value("UseTLAB", {"-Xmx20M-XX：\u00a0-UseTLAB"}), "false");
}

TEST(Stats, CountFromTheStartOfMain) {
  const TempFolder folder;
  expect_output(among_classes({"-Xint", "-XX:-UseTLAB", "--stats=" + folder / "s.json", "Mains$Allocates"}), "");
  EXPECT_EQ(Json::parse(read_file(folder / "s.json")),
            Json::parse(R"({"allocated_bytes": 80000, "tlab_refills": 0, "eden_cas": 1000, "young_collections": 0,
                            "full_collections": 0, "compiled_methods": 0, "deoptimizations": 0})"));
}

TEST(OutputFiles, AreReplacedWholeOrNotAtAll) {
  const TempFolder folder;
  const std::string file = folder / "old.json";
  folder.write("old.json", "precious");
  std::filesystem::permissions(file, std::filesystem::perms::owner_read | std::filesystem::perms::owner_write);
  std::filesystem::create_symlink(file, folder / "link");
  expect_refusal(among_classes({"--stats=" + file, "Nothing"}), {"ClassNotFoundException"});
  EXPECT_EQ(read_file(file), "precious");

  EXPECT_EQ(among_classes({"--stats=" + folder / "link", "Mains$Throws"}).status, 1);
  EXPECT_TRUE(Json::parse(read_file(file)).contains("allocated_bytes"));
  EXPECT_TRUE(std::filesystem::is_symlink(folder / "link"));
  EXPECT_EQ(static_cast<int>(std::filesystem::status(file).permissions()), 0600);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 2);
}

TEST(OutputFiles, ThatCannotBeWrittenAreReported) {
  const TempFolder folder;
  expect_refusal(among_classes({"--stats=" + folder / "no/such.json", "Echo"}), {"Cannot write", "No such file"});
  expect_refusal(among_classes({"--stats=" + folder.path(), "Echo"}), {"Is a directory"});
  expect_refusal(among_classes({"--stats", folder / "Mine.java", "Echo"}), {"name of a program"});
  expect_refusal(among_classes({"--stats=/dev/full", "Mains$Allocates"}), {"No space left"});
}

TEST(Installation, JolPathHoldsJol) {
  const std::string path = lines_of(run_newvm({"--print-jol-path"}).out).at(0);
  EXPECT_TRUE(std::filesystem::exists(path + "/org/openjdk/jol/info/ClassLayout.class")) << path;
}

}  // namespace
}  // namespace newvm::test
