#include "tools/launcher/gbk.h"

#include <dlfcn.h>
#include <uchardet/uchardet.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "vm/base/text.h"

namespace newvm::tools {
namespace {

bool is_high(char byte) { return (byte & 0x80) != 0; }
bool is_ascii_letter(char byte) { return std::isalpha(static_cast<uint8_t>(byte)) != 0; }
bool is_everyday(uint8_t lead, uint8_t trail) { return lead >= 0xB0 && lead <= 0xD7 && trail >= 0xA1; }

enum class Script : uint8_t { kSymbol, kLatin, kAccent, kGreek, kCyrillic, kArmenian, kHebrew };

// Some letters are seldom a word on their own, or the first of one. Others belong to no living language's alphabet.
enum class LetterUse : uint8_t { kCommon, kWithinWords, kObsolete };

struct Letters {
  char16_t first;  // they end where the next row's begin
  Script script;
  LetterUse use = LetterUse::kCommon;
};

// As far as everyday characters reach when they are read as UTF-8.
constexpr Letters kLetters[] = {
    {0x80, Script::kSymbol},
    {0xC0, Script::kLatin},
    {0xD7, Script::kSymbol},
    {0xD8, Script::kLatin},
    {0xF7, Script::kSymbol},
    {0xF8, Script::kLatin},
    {0x132, Script::kLatin, LetterUse::kObsolete},
    {0x134, Script::kLatin},
    {0x138, Script::kLatin, LetterUse::kObsolete},
    {0x139, Script::kLatin},
    {0x13F, Script::kLatin, LetterUse::kObsolete},
    {0x141, Script::kLatin},
    {0x16E, Script::kLatin, LetterUse::kWithinWords},
    {0x16F, Script::kLatin},
    {0x17F, Script::kLatin, LetterUse::kObsolete},
    {0x1A0, Script::kLatin},
    {0x1A2, Script::kLatin, LetterUse::kObsolete},
    {0x1AF, Script::kLatin},
    {0x1B1, Script::kLatin, LetterUse::kObsolete},
    {0x300, Script::kAccent, LetterUse::kObsolete},
    {0x370, Script::kGreek, LetterUse::kObsolete},
    {0x386, Script::kGreek},
    {0x3AA, Script::kGreek, LetterUse::kWithinWords},
    {0x3AC, Script::kGreek},
    {0x3CF, Script::kGreek, LetterUse::kWithinWords},
    {0x400, Script::kCyrillic},
    {0x460, Script::kCyrillic, LetterUse::kObsolete},
    {0x48A, Script::kCyrillic, LetterUse::kWithinWords},
    {0x531, Script::kArmenian},
    {0x591, Script::kHebrew, LetterUse::kWithinWords},
    {0x5D0, Script::kHebrew},
    {0x5EB, Script::kHebrew, LetterUse::kWithinWords},
};

const Letters& letters_of(char16_t letter) {
  return std::ranges::upper_bound(kLetters, letter, {}, &Letters::first)[-1];
}

// `word` is a run of letters that are not ASCII; `in_word` if an ASCII letter is beside it.
Likelihood oddness(const std::u16string& word, bool in_word) {
  if (in_word && word.size() == 1) return Likelihood::kNo;
  std::set<Script> scripts;
  size_t rare = 0;
  size_t symbols = 0;
  for (const char16_t letter : word) {
    const Letters& letters = letters_of(letter);
    if (letters.script != Script::kSymbol && letters.script != Script::kAccent) scripts.insert(letters.script);
    if (letters.use == LetterUse::kObsolete && !in_word && word.size() > 1) return Likelihood::kLikely;
    rare += letters.use == LetterUse::kCommon ? 0 : 1;
    symbols += letters.script == Script::kSymbol ? 1 : 0;
  }
  if (scripts.size() > 1) return Likelihood::kLikely;
  // 谢谢 reads as one Cyrillic letter twice, and 一些 as a small one and then a capital.
  if (word.size() == 2 && scripts.contains(Script::kCyrillic) &&
      (word[0] == word[1] || (word[0] >= u'а' && word[1] < u'а'))) {
    return Likelihood::kPerhaps;
  }
  if (rare == 0 || rare + symbols < word.size()) return Likelihood::kNo;
  return word.size() > 1 ? Likelihood::kLikely : Likelihood::kPerhaps;
}

// Positive for a character that Chinese text is likely to have, negative for one that another code page explains
// better.
int evidence_of(uint8_t lead, uint8_t trail, bool in_word) {
  const bool is_punctuation = lead >= 0xA1 && lead <= 0xA3 && trail >= 0xA1;
  if (is_everyday(lead, trail) || is_punctuation || std::isdigit(trail) != 0) return 3;
  const bool is_traditional = lead <= 0xA0 || (lead >= 0xAA && trail < 0xA1);
  return is_traditional && !in_word ? 1 : -2;
}

template <typename Function>
Function* find_function(void* library, const char* name) {
  return reinterpret_cast<Function*>(dlsym(library, name));
}

}  // namespace

Likelihood utf8_may_be_gbk(std::string_view bytes) {
  int words = 0;
  int odd_words = 0;
  Likelihood oddest = Likelihood::kNo;
  for (auto next = bytes.begin(); (next = std::find_if(next, bytes.end(), is_high)) != bytes.end(); ++words) {
    const auto start = next;
    for (; next != bytes.end() && is_high(*next); next += 2) {
      if (!is_everyday(next[0], next[1]) || static_cast<uint8_t>(next[0]) < 0xC2) return Likelihood::kNo;
    }
    const std::u16string word = to_utf16({start, next});
    const bool in_word =
        (start != bytes.begin() && is_ascii_letter(start[-1])) || (next != bytes.end() && is_ascii_letter(*next));
    const Likelihood odd = oddness(word, in_word);
    odd_words += odd == Likelihood::kNo ? 0 : 1;
    oddest = std::max(oddest, odd);
  }
  return 3 * odd_words >= words ? oddest : Likelihood::kNo;
}

bool reads_as_chinese(std::string_view bytes) {
  int evidence = 0;
  for (size_t at = 0; at + 1 < bytes.size(); ++at) {
    if (!is_high(bytes[at])) continue;
    const bool in_word = is_ascii_letter(bytes[at + 1]) && (at + 2 == bytes.size() || !is_high(bytes[at + 2]));
    evidence += evidence_of(bytes[at], bytes[at + 1], in_word);
    ++at;
  }
  // Korean and Japanese have their everyday characters in the same rows.
  const std::string detected = detected_encoding(bytes);
  for (const char* other : {"BIG5", "EUC-JP", "EUC-KR", "UHC", "SHIFT_JIS"}) {
    if (detected == other) return false;
  }
  return evidence > 0 || detected == "GB18030";
}

// Linking the library would cost every run time, and few need it.
std::string detected_encoding(std::string_view bytes) {
  static void* const library = dlopen("libuchardet.so.0", RTLD_LAZY);
  if (library == nullptr) return "";
#define UCHARDET(name) find_function<decltype(uchardet_##name)>(library, "uchardet_" #name)
  uchardet_t detector = UCHARDET(new)();
  UCHARDET(handle_data)(detector, bytes.data(), bytes.size());
  UCHARDET(data_end)(detector);
  std::string name = UCHARDET(get_charset)(detector);
  UCHARDET(delete)(detector);
#undef UCHARDET
  return name;
}

}  // namespace newvm::tools
