// Which JDK newvm takes, among folders made up for the purpose, and what it says when none will do.
#include <filesystem>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

namespace fs = std::filesystem;

class JdkChoice : public testing::Test {
 protected:
  void SetUp() override { fs::create_directory(folder_ / "jvm"); }

  void install(int release, const std::string& name) const {
    fs::create_symlink(jdk_home(release), folder_ / ("jvm/" + name));
  }
  void pretend(const std::string& name, const std::string& version) const {
    folder_.write(name + "/release", "JAVA_VERSION=\"" + version + "\"\n");
  }
  [[nodiscard]] Outcome property(const std::string& name, const Words& options = {},
                                 const std::string& home = "") const {
    return run_newvm(options + Words{"-cp", fixtures("library_choice"), "Property", name},
                     {.environment = {"NEWVM_JVM_DIR=" + folder_ / "jvm", "JAVA_HOME=" + home}});
  }
  [[nodiscard]] std::string release(const Words& options = {}, const std::string& home = "") const {
    return property("java.specification.version", options, home).out;
  }

  TempFolder folder_;
};

TEST_F(JdkChoice, EitherReleaseServesAlone) {
  for (const int installed : installed_releases()) {
    install(installed, "only");
    for (const char* profile : {"--hotspot=8", "--hotspot=25"})
      EXPECT_EQ(release({profile}), std::to_string(installed) + "\n");
    fs::remove(folder_ / "jvm/only");
  }
}

TEST_F(JdkChoice, OfBothTheProfileChooses) {
  REQUIRE_JDK(17);
  REQUIRE_JDK(25);
  install(25, "a");
  install(17, "b");
  EXPECT_EQ(release(), "17\n");
  EXPECT_EQ(release({}, jdk_home(25)), "17\n");
  EXPECT_EQ(release({"--hotspot=25"}), "25\n");
  EXPECT_EQ(release({"--hotspot=25", on_jdk(17)}), "17\n");
}

TEST_F(JdkChoice, AnUnsupportedReleaseIsNamedWithTheSupportedOnes) {
  pretend("jvm/newer", "21.0.4");
  pretend("jvm/older", "1.8.0_402");
  const Outcome outcome = property("java.home");
  EXPECT_EQ(outcome.status, 1);
  for (const char* part : {"newer is a JDK 21", "older is a JDK 8", "17, 25"}) EXPECT_TRUE(contains(outcome.err, part));
}

TEST_F(JdkChoice, AJavaHomeThatCannotServeIsPassedOver) {
  install(kJdkRelease, "whole");
  pretend("cut", std::to_string(kJdkRelease) + ".0.1");
  folder_.write("cut/lib/modules", "not an image");
  EXPECT_EQ(property("java.home", {}, folder_ / "cut").out, folder_ / "jvm/whole\n");
  EXPECT_TRUE(contains(property("java.home", {"--java-home=" + folder_ / "cut"}).err, "is not a JDK's module image"));
}

TEST_F(JdkChoice, TheImageTellsTheReleaseWhereNoFileDoes) {
  for (const int installed : installed_releases()) {
    const std::string home = folder_ / ("bare" + std::to_string(installed));
    fs::create_directory(home);
    fs::create_symlink(jdk_home(installed) + "/lib", home + "/lib");
    EXPECT_EQ(release({}, home), std::to_string(installed) + "\n");
  }
}

// With one release's library under the other's number, much is missing.
TEST_F(JdkChoice, AMissingMemberIsNamedWithItsJdk) {
  for (const int installed : installed_releases()) {
    const std::string name = "mislabelled" + std::to_string(installed);
    pretend(name, installed == 17 ? "25" : "17");
    fs::create_symlink(jdk_home(installed) + "/lib", folder_ / (name + "/lib"));
    const Outcome outcome = property("java.home", {"--java-home=" + folder_ / name});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(contains(outcome.err, folder_ / name + " has no java.lang.")) << outcome;
  }
}

}  // namespace
}  // namespace newvm::test
