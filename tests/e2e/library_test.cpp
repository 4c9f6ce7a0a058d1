// The class library's dealings with the world outside, which a program's output on HotSpot cannot show.
#include <filesystem>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

Outcome show(const Words& options, const Words& arguments, const RunOptions& run_options = {}) {
  return run_newvm(options + Words{"-cp", fixtures("library"), "Surroundings"} + arguments, run_options);
}

TEST(Library, UnsupportedFeaturesAreNamed) {
  const std::pair<const char*, const char*> cases[] = {
      {"native", "JNI"},          {"library", "JNI"},
      {"socket", "networking"},   {"channel", "networking"},
      {"address", "networking"},  {"awt", "AWT and Swing"},
      {"swing", "AWT and Swing"}, {"process", "starting or controlling other processes"},
      {"watch", "WatchService"}};
  for (const auto& [use, feature] : cases) {
    const Outcome outcome = run_newvm({"-cp", fixtures("library"), "Unsupported", use});
    EXPECT_EQ(outcome.status, 1) << use;
    const bool is_expected_by_programs = std::string_view(use) == "process";
    EXPECT_TRUE(contains(outcome.err, is_expected_by_programs ? "IOException" : "UnsatisfiedLinkError")) << use;
    EXPECT_TRUE(contains(outcome.err, std::string("newvm does not support ") + feature)) << use;
  }
}

TEST(Library, ChinesePathsAndTextSurviveEveryLocale) {
  for (const char* locale : {"LC_ALL=C", "LC_ALL=C.UTF-8", "LC_ALL=xx_YY.not-installed"}) {
    const TempFolder folder;
    const Outcome outcome =
        show({}, {"copy", "诗 词😀.txt"}, {.input = "床前明月光\n", .folder = folder.path(), .environment = {locale}});
    EXPECT_EQ(outcome.out, "床前明月光 诗 词😀.txt\n") << locale << outcome;
    EXPECT_EQ(read_file(folder / "诗 词😀.txt"), "床前明月光") << locale;
  }
}

TEST(Library, PropertiesAndEnvironmentReachTheProgram) {
  const Outcome outcome = show({"-D名=值", "-Duser.language=de", "-Duser.country=DE"}, {"settings"},
                               {.environment = {"GREETING=你好", "TZ=:Asia/Shanghai"}});
  EXPECT_EQ(outcome.out, "你好 值 de_DE Asia/Shanghai 1,5\n") << outcome;
}

TEST(Library, APropertySetsTheEncodingOfOutput) {
  for (const int release : installed_releases()) {
    const char* option = release == 17 ? "-Dfile.encoding=GBK" : "-Dstdout.encoding=GBK";
    const Outcome outcome = show({on_jdk(release), option, "-D名=值"}, {"settings"});
    EXPECT_TRUE(contains(outcome.out, " \xd6\xb5 ")) << outcome;
  }
}

TEST(Library, AllocatedBytesCountsObjectsExactly) {
  const Outcome outcome = show({"-Xint"}, {"bytes"});
  EXPECT_EQ(outcome.out, "8016 1000\n") << outcome;
}

TEST(Library, ModulesStartOnlyWhenAskedFor) {
  const Outcome plain = show({"-verbose:class"}, {"plain"});
  EXPECT_TRUE(contains(plain.err, "java.lang.Throwable: LEFT"));
  EXPECT_FALSE(contains(plain.out, "ModuleBootstrap"));
  const Outcome asking = show({"-verbose:class"}, {"module"});
  EXPECT_TRUE(contains(asking.out, "ModuleBootstrap"));
  EXPECT_TRUE(contains(asking.out, "module java.base\n"));
}

TEST(Library, CommonsLangAndGuavaRunAsOnHotSpot) {
  const std::string jars = "/usr/share/java/commons-lang3.jar:/usr/share/java/guava.jar";
  const auto source = std::filesystem::path(kSourceDir) / "tests/e2e/library/Libraries.java.txt";
  const TempFolder folder;
  folder.compile({{"Libraries.java", read_file(source)}}, {"-cp", jars});
  const Words program = {"-Dfile.encoding=UTF-8", "-cp", folder.path() + ":" + jars, "Libraries"};
  const Outcome expected = run_java(program);
  ASSERT_EQ(expected.status, 0) << expected;
  for (const Words& mode : {Words{}, Words{"-Xint", "--stress=gc"}}) {
    const Outcome outcome = run_newvm(mode + program);
    EXPECT_EQ(outcome.out, expected.out) << outcome;
  }
}

}  // namespace
}  // namespace newvm::test
