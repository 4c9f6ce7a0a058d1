// The commands that the tours and the articles' page tell a reader to type, in both languages.
#include <fmt/format.h>

#include <filesystem>
#include <regex>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

std::string page(std::string_view name) { return read_file(fmt::format("{}/{}", kSourceDir, name)); }

Outcome type(const std::string& arguments, const TempFolder& folder, const std::string& input = "") {
  Outcome outcome = run({"sh", "-c", "\"$0\" " + arguments, kNewvm}, {.input = input, .folder = folder.path()});
  EXPECT_EQ(outcome.status, 0) << arguments << "\n" << outcome;
  return outcome;
}

// Addresses, hashes, sizes and the bytes of a pointer differ from run to run, and lines wrap where those make them.
// The start of a space in a small heap is always the same, unless a sanitizer has taken the low addresses.
std::string without_figures(const std::string& text) {
  static const std::regex kFigures(
      std::string(kSanitized ? "0x" : R"(0x(?!ff[0-9a-f]00000\b))") +
      R"([0-9a-f]{6,}|\d+(,\d{3})+|[\d.]+\s+KB|\+8 ( ?[0-9a-f]{2}){4}|( [0-9a-f]{2}){3}  [Mm]ark)");
  return std::regex_replace(std::regex_replace(text, kFigures, "_"), std::regex(R"(\s+)"), "");
}

struct Session {
  std::string command, input;
  Words excerpts{""};
};

// In a console block, `$` starts a command, `(newvm)` is its input and `...` stands for output that is left out.
std::vector<Session> sessions_of(const std::string& text) {
  std::vector<Session> sessions;
  bool in_block = false;
  for (const std::string& line : lines_of(text)) {
    if (line.starts_with("```")) in_block = line == "```console";
    if (!in_block) continue;
    if (line.starts_with("$ newvm ")) {
      sessions.push_back({line.substr(8)});
    } else if (line == "..." || line.starts_with("```")) {
      if (!sessions.empty()) sessions.back().excerpts.emplace_back();
    } else {
      if (line.starts_with("(newvm)")) sessions.back().input += line.substr(std::min<size_t>(8, line.size())) + "\n";
      sessions.back().excerpts.back() += line + "\n";
    }
  }
  return sessions;
}

TEST(Tour, EveryCommandPrintsWhatTheTourShows) {
  REQUIRE_JDK(17);
  for (const char* name : {"docs/tour.md", "docs/tour.zh.md"}) {
    const std::vector<Session> sessions = sessions_of(page(name));
    ASSERT_GE(sessions.size(), 5);
    const TempFolder folder;
    for (const Session& session : sessions) {
      std::string rest = without_figures(type(session.command, folder, session.input).out);
      for (const std::string& excerpt : session.excerpts) {
        const std::string wanted = without_figures(excerpt);
        ASSERT_TRUE(contains(rest, wanted)) << session.command;
        rest.erase(0, rest.find(wanted) + wanted.size());
      }
    }
  }
}

Words commands_of(const std::string& text) {
  const std::regex command(R"((?:\n|`)newvm ([^`\n]+))");
  return {std::sregex_token_iterator(text.begin(), text.end(), command, 1), {}};
}

TEST(Articles, EveryCommandRunsInBothLanguages) {
  const Words english = commands_of(page("docs/articles.md"));
  const Words chinese = commands_of(page("docs/articles.zh.md"));
  ASSERT_GE(english.size(), 30);
  ASSERT_EQ(chinese.size(), english.size());
  const TempFolder folder;
  for (size_t i = 0; i < english.size(); ++i) {
    EXPECT_EQ(chinese[i], "--lang=zh " + english[i]);
    for (const std::string& command : {english[i], chinese[i]}) {
      const Outcome outcome = type(command, folder);
      EXPECT_NE(outcome.out, "") << command;
      EXPECT_EQ(outcome.err, "") << command;
    }
  }
}

TEST(Docs, LinksLeadToFiles) {
  const std::regex link(R"(\]\(([^)#:]+)[)#])");
  for (const char* folder : {"", "docs", "tests"}) {
    for (const auto& file : std::filesystem::directory_iterator(fmt::format("{}/{}", kSourceDir, folder))) {
      if (file.path().extension() != ".md") continue;
      const std::string text = read_file(file.path());
      for (const std::string& target : Words(std::sregex_token_iterator(text.begin(), text.end(), link, 1), {})) {
        EXPECT_TRUE(std::filesystem::exists(file.path().parent_path() / target)) << file.path() << ": " << target;
      }
    }
  }
}

}  // namespace
}  // namespace newvm::test
