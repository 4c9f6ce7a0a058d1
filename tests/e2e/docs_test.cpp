// The reference and the manual page, against what the program accepts and writes.
#include <fmt/format.h>

#include <filesystem>
#include <regex>
#include <set>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

using Names = std::set<std::string>;

std::string document(std::string_view name) { return read_file(fmt::format("{}/{}", kSourceDir, name)); }

// docs/reference.md and the pages of its first table.
std::string reference_pages() {
  std::string text = document("docs/reference.md");
  for (const char* page : {"trace", "layout", "explain", "bench", "heap", "locks", "library"}) {
    text += document(fmt::format("docs/{}.md", page));
  }
  return text;
}

// The first group of each match.
Names matches(const std::string& text, const char* pattern) {
  const std::regex expression(pattern);
  Names found;
  for (auto match = std::sregex_iterator(text.begin(), text.end(), expression); match != std::sregex_iterator();
       ++match) {
    found.insert((*match)[1]);
  }
  EXPECT_FALSE(found.empty()) << pattern;
  return found;
}

Names command_names() { return matches(run_newvm({"--help"}).out, R"(\n  ([a-z]+)  )"); }

Names long_options(const std::string& text) { return matches(text, "[^-a-z](--[a-z][a-z-]+)"); }

Names accepted_options() {
  std::string help = run_newvm({"--help"}).out;
  for (const std::string& command : command_names()) {
    const Outcome outcome = run_newvm({command, "--help"});
    EXPECT_EQ(outcome.status, 0) << outcome;
    help += outcome.out;
  }
  return long_options(help);
}

TEST(Reference, HasEveryCommand) {
  for (const std::string& command : command_names()) {
    EXPECT_TRUE(contains(document("docs/reference.md"), "newvm " + command));
    EXPECT_TRUE(matches(document("docs/newvm.1"), R"(\.TP\n\.BR? (\w+))").contains(command)) << command;
  }
}

TEST(Reference, HasExactlyTheOptionsOfTheHelp) {
  Names documented = long_options(reference_pages());
  for (const char* of_the_jdk :
       {"--release", "--class-path", "--add-reads", "--add-modules", "--sun-misc-unsafe-memory-access"})
    documented.erase(of_the_jdk);
  EXPECT_EQ(documented, accepted_options());
}

TEST(Reference, HasExactlyTheFlagsWithTheirHelp) {
  const std::string reference = document("docs/reference.md");
  const std::string table = reference.substr(reference.find("| -XX flag |"));
  const std::string listing = run_newvm({"-XX:+PrintFlagsFinal"}).out;
  EXPECT_EQ(matches(table.substr(0, table.find("\n\n")), R"(\n\| `(\w+)`)"), matches(listing, R"(\n +\w+ (\w+) )"));
  for (const std::string& help : matches(listing, R"(= \w+ +(.*))")) EXPECT_TRUE(contains(table, "| " + help + " |"));
}

TEST(Reference, HasEveryJsonFieldThatIsWritten) {
  const std::string output = run_newvm({"trace", "--format=json", "--stats=/dev/stdout", "NewPoint"}).out +
                             run_newvm({"layout", "--format=json", "java.lang.String"}).out +
                             run_newvm({"explain", "--format=json", "-Xcomp", "NewPoint"}).out +
                             run_newvm({"bench", "--format=json", "--time=1", "--workloads=object"}).out;
  const Names documented = matches(reference_pages(), "`([a-z_]+)`");
  for (const std::string& field : matches(output, R"re([{,]"([a-z_]+)":)re")) {
    EXPECT_TRUE(documented.contains(field)) << field;
  }
}

TEST(Manual, NamesOnlyOptionsThatExist) {
  const Names accepted = accepted_options();
  for (const std::string& option :
       long_options(std::regex_replace(document("docs/newvm.1"), std::regex(R"(\\-)"), "-"))) {
    EXPECT_TRUE(accepted.contains(option)) << option;
  }
}

TEST(Layers, CheckRefusesAnIncludeThatPointsUp) {
  const TempFolder folder;
  for (const char* layer : {"vm/base", "vm/classfile", "vm/object", "vm/heap", "vm/threads", "vm/classes",
                            "vm/creation", "vm/locks", "vm/invoke", "vm/library", "interpreter", "jit", "tools"}) {
    folder.write(fmt::format("{}/fine.h", layer), "#include \"vm/base/fine.h\"\n");
  }
  const Words check = {fmt::format("{}/.ci/includes", kSourceDir), folder.path()};
  EXPECT_EQ(run(check).status, 0);
  for (const char* header :
       {"\"vm/threads/fine.h\"", "<jit/fine.h>", "\"../threads/fine.h\"", "\"vm/heap/../threads/fine.h\""}) {
    folder.write("vm/heap/wrong.cpp", fmt::format("#include {}\n", header));
    EXPECT_EQ(run(check).status, 1) << header;
  }
}

}  // namespace
}  // namespace newvm::test
