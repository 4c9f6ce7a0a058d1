// Every sentence that newvm says, in English and Chinese. They are in the PO files of this folder, which the build puts
// into the executable, so neither a locale nor a file has to be installed. README.md here has the format.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "vm/base/message.h"

namespace newvm::tools {

enum class Language : uint8_t { kEnglish, kChinese };

inline Language language = Language::kEnglish;
inline bool language_was_given = false;  // by --lang, without which JSON stays English

// Takes the language from LC_ALL, LC_MESSAGES or LANG, and lends the VM this catalogue as its voice.
void open_catalogue();
// The value of --lang. Throws UsageError.
void choose_language(std::string_view name);

// A fact's text goes in as it is: whoever prints the result makes it harmless.
std::string say_in(Language in, const Message& message);
inline std::string say(const Message& message) { return say_in(language, message); }
inline std::string say(std::string_view code, std::initializer_list<Fact> facts = {}) {
  return say(Message(code, facts));
}
inline std::string english(const Message& message) { return say_in(Language::kEnglish, message); }

struct CatalogueEntry {
  std::string code;
  std::string english;
  std::string english_plural;  // for a fact named `count` that is not 1; empty if the sentence has one form
  std::string chinese;
};
// Those of AREA.po, by code. Each file is read when it is first needed.
const std::vector<CatalogueEntry>& catalogue_entries(std::string_view area);

}  // namespace newvm::tools
