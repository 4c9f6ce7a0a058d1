// For tests that run programs: newvm, the JDK's tools, and what they read and write.
#pragma once

#include <gtest/gtest.h>

#include <map>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "tests/support/paths.h"

namespace newvm::test {

using Json = nlohmann::json;
using Words = std::vector<std::string>;

struct RunOptions {
  std::string input = {};
  std::string folder = {};  // the working folder; by default the test's own
  Words environment = {};   // "NAME=value"
  int timeout_seconds = 120;
};

struct Outcome {
  int status = 0;  // 128 + N after signal N
  std::string out;
  std::string err;
};
// For a failure's message: EXPECT_EQ(outcome.status, 0) << outcome;
std::ostream& operator<<(std::ostream& stream, const Outcome& outcome);

// Searches PATH and uses no shell. Running out of time, or ending in a signal, fails the test.
Outcome run(const Words& command, const RunOptions& options = {});
Outcome run_newvm(const Words& arguments, const RunOptions& options = {});
// The HotSpot of kJdk, or of a release, with the Serial collector.
Outcome run_java(const Words& arguments, const RunOptions& options = {});
Outcome run_hotspot(int release, const Words& arguments, const RunOptions& options = {});
// Such as "javac" or "jar".
std::string jdk_tool(std::string_view name, int release = kJdkRelease);

// Empty if the build found no JDK of that release.
std::string jdk_home(int release);
// "--java-home=...", to run newvm on that release's class library.
std::string on_jdk(int release);
// Those of 17 and 25 that are installed.
std::vector<int> installed_releases();

// Ends the test as skipped unless that JDK is installed.
#define REQUIRE_JDK(release) \
  if (::newvm::test::jdk_home(release).empty()) GTEST_SKIP() << "needs a JDK " << (release)

// The folder with the classes and sources of tests/e2e/NAME/.
std::string fixtures(std::string_view name);

// Removed with all that is in it when the test is over.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder();

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::string operator/(std::string_view name) const { return path_ + "/" + std::string(name); }
  // Makes the folders on the way.
  void write(std::string_view name, std::string_view bytes) const;
  // Writes the sources, by file name, and compiles them here. Each call takes most of a second: prefer fixtures().
  void compile(const std::map<std::string, std::string>& sources, const Words& javac_options = {}) const;

 private:
  std::string path_;
};

// Throws if there is no such file.
std::string read_file(const std::string& path);
Words lines_of(std::string_view text);
// Throws unless every line is JSON.
std::vector<Json> json_lines(std::string_view text);
Words operator+(Words first, const Words& second);

// EXPECT_TRUE(contains(outcome.err, "...")) shows the whole text when it fails.
testing::AssertionResult contains(std::string_view text, std::string_view part);

}  // namespace newvm::test
