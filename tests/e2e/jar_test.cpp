// Jars that can be read in more than one way. HotSpot runs each too, so what is expected here is the JDK's reading.
#include <fmt/format.h>

#include <filesystem>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

using Entries = std::vector<std::pair<std::string, std::string>>;

constexpr char kManifest[] = "META-INF/MANIFEST.MF";
constexpr char kRefused[] = "";

std::string little_endian(uint64_t number, size_t width) { return {reinterpret_cast<const char*>(&number), width}; }

uint32_t checksum(std::string_view bytes) {
  uint32_t sum = ~0U;
  for (const uint8_t byte : bytes) {
    sum ^= byte;
    for (int bit = 0; bit < 8; ++bit) sum = sum >> 1 ^ (sum & 1) * 0xedb88320;
  }
  return ~sum;
}

// No tool writes a name twice.
std::string zip(const Entries& entries) {
  std::string files;
  std::string directory;
  for (const auto& [name, bytes] : entries) {
    const std::string header = little_endian(10, 6) + little_endian(0x210000, 4) + little_endian(checksum(bytes), 4) +
                               little_endian(bytes.size() * 0x100000001, 8) + little_endian(name.size(), 4);
    directory += fmt::format("PK\1\2{}{}{}{}{}", little_endian(10, 2), header, std::string(10, '\0'),
                             little_endian(files.size(), 4), name);
    files += fmt::format("PK\3\4{}{}{}", header, name, bytes);
  }
  return files + directory + "PK\5\6" + little_endian(entries.size() * 0x1000100000000, 8) +
         little_endian(directory.size(), 4) + little_endian(files.size(), 6);
}

std::string word(const std::string& text) {
  std::string bytes = read_file(fixtures("jar") + "/Word.class");
  return bytes.replace(bytes.find("____"), 4, text);
}

class Jar : public testing::Test {
 protected:
  std::string expect(const std::string& jar, const std::string& printed, const Words& arguments = {"-jar", "app.jar"}) {
    folder_.write("app.jar", jar);
    const RunOptions here = {.folder = folder_.path()};
    const Outcome ours = run_newvm(Words{on_jdk(kJdkRelease)} + arguments, here);
    for (const Outcome& outcome : {ours, run_java(arguments, here)}) {
      EXPECT_EQ(outcome.out, printed.empty() ? "" : "word:" + printed + "\n") << outcome;
      EXPECT_EQ(outcome.status, printed.empty() ? 1 : 0) << outcome;
    }
    return ours.err;
  }

  TempFolder folder_;
};

TEST_F(Jar, MayHaveOtherBytesAroundIt) {
  const std::string jar = zip({{kManifest, "Main-Class: Word\n"}, {"Word.class", word("here")}});
  expect("#!/bin/sh\nexec java -jar \"$0\"\n" + jar, "here");
  expect(zip({{"Word.class", word("lost")}}) + jar, "here");
  expect(std::string(70000, '#') + jar + "a signature", "here", {"-cp", "app.jar", "Word"});
  EXPECT_TRUE(contains(expect(jar.substr(0, jar.size() - 30), kRefused), "Invalid or corrupt jarfile"));
}

TEST_F(Jar, LastOfARepeatedNameWins) {
  expect(zip({{kManifest, "Main-Class: None\n"},
              {"Word.class", word("lost")},
              {"Word.class", word("last")},
              {"meta-inf/manifest.mf", "Main-Class: None\nMAIN-CLASS: Word\n"}}),
         "last", {"-cp", "app.jar", "Word"});
  expect(zip({{kManifest, "Main-Class: None\nMAIN-CLASS: Word\n"}, {"Word.class", word("last")}}), "last");
}

TEST_F(Jar, ManifestFollowsTheJdksSyntax) {
  const auto with = [](const std::string& manifest) {
    return zip({{kManifest, manifest}, {"Word.class", word("runs")}});
  };
  expect(with("Main-Class:  Wo\r rd \r\rName: x\rMain-Class: None\r"), "runs");
  EXPECT_TRUE(contains(expect(with("Main-Class: Word"), kRefused), "no line end"));
  EXPECT_TRUE(contains(expect(with("Main-Class:Word\n"), kRefused), "line 1 is not"));
  EXPECT_TRUE(contains(expect(with("\uFEFFMain-Class: Word\n"), kRefused), "line 1 is not"));
  EXPECT_TRUE(contains(expect(with("A: b\n\nMain-Class: Word\n"), kRefused), "line 3 follows an empty line"));
  EXPECT_TRUE(contains(expect(with("Main-Class: Word\nA: " + std::string(600, 'b') + "\n"), kRefused), "511 bytes"));
  expect(with("no manifest\n"), "runs", {"-cp", "app.jar", "Word"});
}

TEST_F(Jar, MultiReleaseFollowsTheLibrary) {
  const auto with = [](const std::string& value) {
    Entries entries = {{kManifest, "Main-Class: Word\nMulti-Release: " + value + "\n"}, {"Word.class", word("base")}};
    for (const int version : {8, 11, 17, 25, 99}) {
      entries.emplace_back(fmt::format("META-INF/versions/{}/Word.class", version),
                           word(fmt::format("{:04}", version)));
    }
    return zip(entries);
  };
  expect(with("TRUE"), fmt::format("{:04}", kJdkRelease));
  expect(with("true "), "base");
  expect(with("true"), "0011", {"-Djdk.util.jar.version=16", "-jar", "app.jar"});
  expect(with("true"), "0008", {"-Djdk.util.jar.version=9", "-jar", "app.jar"});
  expect(with("true"), "base", {"-Djdk.util.jar.enableMultiRelease=false", "-jar", "app.jar"});
  REQUIRE_JDK(25);
  EXPECT_EQ(run_newvm({"--hotspot=25", "-jar", folder_ / "app.jar"}).out, "word:0025\n");
}

TEST_F(Jar, ClassPathHoldsUrls) {
  folder_.write("my lib/Word.class", word("open"));
  folder_.write("库/a.jar", zip({{"Word.class", word("shut")}}));
  const std::pair<std::string, const char*> cases[] = {
      {"my%20lib/", "open"},
      {"my%20lib 库/a.jar", "shut"},
      {"库/a.jar/ my%20lib/.", "open"},
      {"absent/../%E5%BA%93/a.jar", "shut"},
      {"FILE:库/a.jar", "shut"},
      {"file://" + folder_ / "my%20lib/", "open"},
      {"jrt:/java.base/ app.jar 库/a.jar", "shut"},
      {"库/*", kRefused},
      {"库/a.jar C:/lib/b.jar", kRefused},
  };
  for (const auto& [urls, printed] : cases) {
    SCOPED_TRACE(urls);
    expect(zip({{kManifest, "Main-Class: Word\nClass-Path: " + urls + "\n"}}), printed);
  }
}

TEST_F(Jar, OpensPackagesOnlyWhenItIsTheProgram) {
  folder_.write("app.jar",
                zip({{kManifest,
                      "Main-Class: Opener\nAdd-Opens: no.such/module  java.base/no.such java.base/java.lang\n"
                      "Add-Exports: java.base/jdk.internal.misc\n"},
                     {"Opener.class", read_file(fixtures("jar") + "/Opener.class")}}));
  const Outcome outcome = run_newvm({"-jar", folder_ / "app.jar"});
  EXPECT_EQ(outcome.out + outcome.err, "true\n");
  EXPECT_TRUE(contains(run_newvm({"-cp", folder_ / "app.jar", "Opener"}).err, "InaccessibleObjectException"));
}

}  // namespace
}  // namespace newvm::test
