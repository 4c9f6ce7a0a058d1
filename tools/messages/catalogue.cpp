#include "tools/messages/catalogue.h"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>

#include "tools/assets.h"
#include "tools/text/strings.h"
#include "vm/base/errors.h"
#include "vm/base/text.h"

namespace newvm::tools {
namespace {

std::string unquote_po(std::string_view line) {
  std::string text;
  for (size_t i = line.find('"') + 1, end = line.rfind('"'); i < end; ++i) {
    if (line[i] == '\\') {
      text += line[++i] == 'n' ? '\n' : line[i];
    } else {
      text += line[i];
    }
  }
  return text;
}

// gettext's own reader wants a generated locale. The tests check the files with msgfmt, so this one trusts them.
std::vector<CatalogueEntry> parse_po(std::string_view text) {
  std::vector<CatalogueEntry> entries(1);  // the header, which has no code
  std::string* part = nullptr;
  for (const std::string& line : split(text, '\n')) {
    if (line.empty() || line[0] == '#') continue;
    if (line.starts_with("msgctxt")) part = &entries.emplace_back().code;
    if (line.starts_with("msgid ")) part = &entries.back().english;
    if (line.starts_with("msgid_plural")) part = &entries.back().english_plural;
    if (line.starts_with("msgstr")) part = &entries.back().chinese;
    if (part != nullptr) *part += unquote_po(line);
  }
  entries.erase(entries.begin());
  std::ranges::sort(entries, {}, &CatalogueEntry::code);
  return entries;
}

std::string_view pattern_of(Language in, const Message& message) {
  const auto& entries = catalogue_entries(message.code.substr(0, message.code.find(':')));
  const auto entry = std::ranges::lower_bound(entries, message.code, std::less(), &CatalogueEntry::code);
  if (entry == entries.end() || entry->code != message.code) {
    assert(message.empty() && "the catalogue lacks this code");
    return message.code;
  }
  if (in == Language::kChinese) return entry->chinese;
  const Fact* count = entry->english_plural.empty() ? nullptr : message.find("count");
  return count != nullptr && std::get<int64_t>(count->value) != 1 ? entry->english_plural : entry->english;
}

std::string spell_fact(Language in, const Fact& fact, std::string_view style) {
  if (const auto* number = std::get_if<int64_t>(&fact.value)) {
    if (style == "size") return rounded_size(*number);
    return style == "grouped" ? grouped_digits(*number) : std::to_string(*number);
  }
  if (const auto* hex = std::get_if<Hex>(&fact.value)) return fmt::format("{:#x}", hex->bits);
  if (const auto* text = std::get_if<std::string>(&fact.value)) return *text;
  return say_in(in, *std::get<std::shared_ptr<const Message>>(fact.value));
}

}  // namespace

void open_catalogue() {
  for (const char* variable : {"LC_ALL", "LC_MESSAGES", "LANG"}) {
    const char* value = std::getenv(variable);
    if (value == nullptr || *value == '\0') continue;
    const std::string_view name(value, std::strcspn(value, "_.-@"));
    if (name == "zh") language = Language::kChinese;
    break;
  }
  voice.say = say;
  voice.english = english;
}

void choose_language(std::string_view name) {
  const std::string base = lower_case(name.substr(0, name.find_first_of("_-.")));
  if (base != "en" && base != "zh") throw UsageError("main:unknown-language", {{"name", name}});
  language = base == "zh" ? Language::kChinese : Language::kEnglish;
  language_was_given = true;
}

const std::vector<CatalogueEntry>& catalogue_entries(std::string_view area) {
  static std::mutex mutex;
  static auto& areas = *new std::map<std::string, std::vector<CatalogueEntry>, std::less<>>;  // outlives exit()
  const std::lock_guard lock(mutex);
  auto found = areas.find(area);
  if (found == areas.end()) found = areas.emplace(area, parse_po(asset(fmt::format("{}.po", area)))).first;
  return found->second;
}

std::string say_in(Language in, const Message& message) {
  std::string text;
  for (std::string_view rest = pattern_of(in, message); !rest.empty();) {
    const size_t open = std::min(rest.find_first_of("{}"), rest.size());
    text += rest.substr(0, open);
    rest.remove_prefix(open);
    if (rest.starts_with("{{") || rest.starts_with("}}")) {
      text += rest[0];
      rest.remove_prefix(2);
    } else if (!rest.empty()) {
      const std::string_view slot = rest.substr(1, rest.find('}') - 1);
      const size_t colon = std::min(slot.find(':'), slot.size());
      const Fact* fact = message.find(slot.substr(0, colon));
      assert(fact != nullptr && "the sentence needs a fact that the message lacks");
      const std::string_view style = slot.substr(std::min(colon + 1, slot.size()));
      text += fact == nullptr ? fmt::format("{{{}}}", slot) : spell_fact(in, *fact, style);
      rest.remove_prefix(std::min(slot.size() + 2, rest.size()));
    }
  }
  return text;
}

}  // namespace newvm::tools
