// The catalogue against the source that uses it, and each Chinese sentence against its English one.
#include "tools/messages/catalogue.h"

#include <fmt/format.h>

#include <filesystem>
#include <map>
#include <set>

#include "tests/support/support.h"
#include "vm/base/flags.h"

namespace newvm::tools {
namespace {

namespace fs = std::filesystem;
using Names = std::set<std::string>;

Names areas() {
  Names names;
  for (const auto& file : fs::directory_iterator(fs::path(test::kSourceDir) / "tools/messages")) {
    if (file.path().extension() == ".po") names.insert(file.path().stem());
  }
  return names;
}

std::vector<CatalogueEntry> all_entries() {
  std::vector<CatalogueEntry> entries;
  for (const std::string& area : areas()) std::ranges::copy(catalogue_entries(area), std::back_inserter(entries));
  return entries;
}

// Each "area:name" that stands whole between quotes.
void add_codes(const std::string& source, const Names& known_areas, Names& codes) {
  for (size_t open = 0; (open = source.find_first_of("\"'", open)) != std::string::npos; ++open) {
    const size_t close = source.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_:", open + 1);
    if (close == std::string::npos || source[close] != source[open]) continue;
    const std::string word = source.substr(open + 1, close - open - 1);
    const size_t colon = word.find(':');
    if (colon < word.size() - 1 && known_areas.contains(word.substr(0, colon))) codes.insert(word);
  }
}

Names codes_in_source() {
  const Names known_areas = areas();
  const Names kinds = {".cpp", ".h", ".js", ".html", ".java"};
  Names codes;
  for (const char* folder : {"vm", "interpreter", "jit", "tools", "classfiles"}) {
    for (const auto& file : fs::recursive_directory_iterator(fs::path(test::kSourceDir) / folder)) {
      if (kinds.contains(file.path().extension())) add_codes(test::read_file(file.path()), known_areas, codes);
    }
  }
  return codes;
}

// The names in braces, without their styles. A brace that is not doubled and closes nothing gives the name "?".
Names facts_of(std::string_view sentence) {
  Names names;
  for (size_t at = 0; (at = sentence.find_first_of("{}", at)) != std::string_view::npos;) {
    if (sentence.substr(at + 1).starts_with(sentence[at])) {
      at += 2;
      continue;
    }
    const size_t close = sentence.find('}', at + 1);
    if (sentence[at] == '}' || close == std::string_view::npos) return {"?"};
    names.emplace(sentence.substr(at + 1, sentence.find_first_of(":}", at) - at - 1));
    at = close + 1;
  }
  return names;
}

TEST(Catalogue, HasExactlyTheCodesOfTheSource) {
  Names used = codes_in_source();
#define NEWVM_FLAG_HELP(type, name, value, least, greatest, help) {"flag:" #name, help},
  const std::map<std::string, std::string> flag_help = {NEWVM_FLAGS(NEWVM_FLAG_HELP)};
#undef NEWVM_FLAG_HELP
  for (const auto& [code, help] : flag_help) used.insert(code);
  for (const CatalogueEntry& entry : all_entries()) {
    EXPECT_EQ(used.erase(entry.code), 1U) << "stale or repeated: " << entry.code;
    EXPECT_EQ(entry.english, flag_help.contains(entry.code) ? flag_help.at(entry.code) : entry.english);
  }
  EXPECT_EQ(used, Names{}) << "missing";
}

TEST(Catalogue, BothLanguagesUseTheSameFacts) {
  for (const CatalogueEntry& entry : all_entries()) {
    const Names facts = facts_of(entry.english_plural.empty() ? entry.english : entry.english_plural);
    EXPECT_FALSE(entry.english.empty() || entry.chinese.empty() || facts.contains("?")) << entry.code;
    EXPECT_EQ(facts_of(entry.chinese), facts) << entry.code;
    EXPECT_TRUE(std::ranges::includes(facts, facts_of(entry.english))) << entry.code;
  }
}

TEST(Catalogue, FilesSatisfyGettext) {
  for (const std::string& area : areas()) {
    const std::string file = fmt::format("{}/tools/messages/{}.po", test::kSourceDir, area);
    const test::Outcome outcome = test::run({"msgfmt", "--check", "--output-file=/dev/null", file});
    EXPECT_EQ(outcome.status, 0) << outcome;
    for (const CatalogueEntry& entry : catalogue_entries(area))
      EXPECT_TRUE(entry.code.starts_with(area + ":")) << entry.code;
  }
}

TEST(Catalogue, UsersTextIsNotReadAsAPattern) {
  const Message message("main:unknown-language", {{"name", "{name}}"}});
  EXPECT_EQ(english(message), "--lang takes en or zh, not '{name}}'");
  EXPECT_TRUE(test::contains(say_in(Language::kChinese, message), "不能是“{name}}”"));
}

}  // namespace
}  // namespace newvm::tools
