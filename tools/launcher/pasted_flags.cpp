#include "tools/launcher/pasted_flags.h"

#include <regex.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <utility>

#include "tools/launcher/source/outline.h"
#include "tools/text/strings.h"
#include "vm/base/text.h"

namespace newvm::tools {
namespace {

std::string with_plain_marks(std::string_view typeset) {
  constexpr std::pair<std::string_view, std::string_view> kMarks[] = {
      {"–", "-"},  {"—", "-"},  {"‑", "-"},      {"−", "-"},      {"－", "-"},    {"：", ":"},
      {"＋", "+"}, {"＝", "="}, {"\u00a0", " "}, {"\u3000", " "}, {"\u200b", ""}, {"\r", ""},
  };
  std::string text(typeset);
  for (const auto& [mark, plain] : kMarks) text = replace_all(text, mark, plain);
  return text;
}

// E-books run options together: -Xms20M-Xmx20M-XX:+PrintGCDetails.
std::string with_options_apart(std::string text) {
  for (const std::string start : {"-XX:", "-Xms", "-Xmx", "-Xmn", "-Xss", "-verbose:"}) {
    for (size_t at = text.find(start, 1); at != std::string::npos; at = text.find(start, at + 2)) {
      if (std::isalnum(static_cast<uint8_t>(text[at - 1])) != 0) text.insert(at, " ");
    }
  }
  return text;
}

// The second group is the option. Prose that only names one, as in "raise -Xmx", does not match.
#define NEWVM_FLAG_NAME "[A-Za-z][A-Za-z0-9]+"
#define NEWVM_FLAG_VALUE "[-A-Za-z0-9_./%:*+=,]*[A-Za-z0-9*/]"
constexpr char kOptionInProse[] =
    "(^|[^-A-Za-z0-9])("
    "[-+]{0,2}(XX|xx|Xx) ?: ?([-+] ?" NEWVM_FLAG_NAME "|" NEWVM_FLAG_NAME
    " ?= ?[-A-Za-z0-9_./%]*[A-Za-z0-9/])"
    "|\\+XX: ?" NEWVM_FLAG_NAME "|-XX[-+]" NEWVM_FLAG_NAME
    "|[-+]X(ms|mx|mn|ss) ?[0-9]+[A-Za-z]*"
    "|-(Xint|Xcomp|Xmixed|Xbatch|ea|enableassertions|verbose:gc|verbose:class|-enable-preview)\\>"
    "|-(Xlog|Xloggc|javaagent|ea|da):" NEWVM_FLAG_VALUE
    "(\\.\\.\\.)?"
    "|-D[a-z][A-Za-z0-9_.]*=" NEWVM_FLAG_VALUE
    "|--add-(opens|exports)[ =][a-z.]+/[a-z0-9.]+=ALL-UNNAMED|--hotspot=[0-9]+|--access=[a-z]+)";
#undef NEWVM_FLAG_NAME
#undef NEWVM_FLAG_VALUE

void add_options_in(const std::string& comment, std::vector<std::string>& options) {
  static const regex_t pattern = [] {
    regex_t compiled;
    regcomp(&compiled, kOptionInProse, REG_EXTENDED);
    return compiled;
  }();
  std::array<regmatch_t, 3> match{};
  for (const char* rest = comment.c_str(); regexec(&pattern, rest, match.size(), match.data(), 0) == 0;
       rest += match[0].rm_eo) {
    const std::string option(rest + match[2].rm_so, rest + match[2].rm_eo);
    options.push_back(replace_all(option, " ", option.starts_with("--add-") ? "=" : ""));
  }
}

}  // namespace

std::vector<std::string> mend_typography(const std::string& argument) {
  const std::string mended = with_plain_marks(argument);
  // Properties and file names are the user's own text.
  const bool is_flag = mended.starts_with("-X") || mended.starts_with("-verbose") || mended.starts_with("-server");
  if (!is_flag) return {mended == "-cp" || mended == "-jar" || mended == "-classpath" ? mended : argument};
  if (argument.starts_with("-Xlog") || argument.starts_with("-XX:HeapDumpPath=")) {
    if (argument.starts_with(mended.substr(0, mended.find(':') + 1)) && mended.find(" -") == std::string::npos)
      return {argument};
  }
  std::vector<std::string> words;
  for (const std::string& word : split(with_options_apart(mended), ' ')) {
    if (word.starts_with('-') && (words.empty() || words.back() != "-XX:")) {
      words.push_back(word);
    } else if (!word.empty()) {
      words.back() += word;
    }
  }
  return words;
}

std::string meant_vm_option(std::string_view word) {
  const std::string plain = with_plain_marks(word);
  const size_t start = std::min(plain.find_first_not_of("+-"), plain.size());
  const std::string lower = lower_case(plain.substr(start));
  for (const char* size : {"xms", "xmx", "xmn", "xss"}) {
    const bool is_size = lower.starts_with(size) && std::isdigit(static_cast<uint8_t>(lower[3])) != 0;
    if (is_size && !plain.starts_with("-x")) return "-X" + plain.substr(start + 1);
  }
  // Without a sign before it or a mark after it, XX may begin the name of a class.
  const size_t mark = lower.find_first_not_of('x');
  const size_t name = lower.find_first_not_of(":;+- ", mark);
  const bool is_xx =
      mark == 2 ? start > 0 || lower[2] == ':' : (mark == 1 || mark == 3) && start > 0 && lower[mark] == ':';
  if (!is_xx || name == std::string::npos) return "";
  const bool is_off = lower.substr(mark, name - mark).find('-') != std::string::npos;
  const char* sign = lower.find('=') != std::string::npos ? "" : is_off ? "-" : "+";
  return std::string("-XX:") + sign + plain.substr(start + name);
}

std::vector<std::string> options_in_comments(std::string_view source) {
  std::vector<std::string> options;
  for (std::string_view comment : compilation::comments_of(source)) {
    if (comment.ends_with("*/")) comment.remove_suffix(2);
    const std::string text = with_options_apart(with_plain_marks(comment));
    if (text.find_first_of("-+") != std::string::npos || text.find("XX:") != std::string::npos)
      add_options_in(text, options);
  }
  return options;
}

}  // namespace newvm::tools
