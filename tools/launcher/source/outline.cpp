#include "tools/launcher/source/outline.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <utility>

#include "tools/text/strings.h"
#include "vm/base/types.h"

namespace newvm::tools::compilation {
namespace {

bool is_name_part(char c) {
  return std::isalnum(static_cast<uint8_t>(c)) != 0 || c == '_' || c == '$' || (c & 0x80) != 0;
}

bool is_name(std::string_view token) { return !token.empty() && is_name_part(token[0]); }
bool is_comment(std::string_view token) { return token.starts_with("//") || token.starts_with("/*"); }

bool is_among(std::string_view token, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, token) != words.end();
}

// Removes a name, a literal, a comment or one other character, and returns it.
std::string_view take_java_token(std::string_view& text) {
  constexpr std::pair<std::string_view, std::string_view> kEnclosed[] = {
      {"//", "\n"}, {"/*", "*/"}, {R"(""")", R"(""")"}, {"\"", "\""}, {"'", "'"}, {"```", "\n"},
  };
  size_t length = std::find_if_not(text.begin(), text.end(), is_name_part) - text.begin();
  for (const auto& [open, close] : kEnclosed) {
    if (length != 0 || !text.starts_with(open)) continue;
    length = open.size();
    while (length < text.size() && !text.substr(length).starts_with(close)) {
      length += text[length] == '\\' && open[0] != '/' ? 2 : 1;
    }
    length += close.size();
  }
  const std::string_view token = text.substr(0, std::max<size_t>(length, 1));
  text.remove_prefix(token.size());
  return token;
}

// Cuts a text into its top-level parts. A statement may come out in several, as `if {...}` and `else {...}` do.
class PartReader {
 public:
  PartReader(std::string_view text, const std::vector<std::string_view>& tokens) : text_(text), tokens_(tokens) {}

  void read(SourceOutline& outline) {
    while (at_ < tokens_.size()) {
      if (token(at_) == ";") {
        ++at_;
      } else {
        outline.parts.push_back(read_part());
      }
    }
    outline.is_balanced = is_balanced_;
  }

 private:
  [[nodiscard]] std::string_view token(size_t index) const { return index < tokens_.size() ? tokens_[index] : ""; }

  // Over one token, or all that a bracket encloses.
  size_t after(size_t index) {
    int depth = 0;
    do {
      depth += is_among(token(index), {"(", "[", "{"}) ? 1 : is_among(token(index), {")", "]", "}"}) ? -1 : 0;
    } while (++index < tokens_.size() && depth > 0);
    is_balanced_ &= depth == 0;
    return index;
  }

  size_t find(size_t index, std::initializer_list<std::string_view> marks) {
    while (index < tokens_.size() && !is_among(token(index), marks)) index = after(index);
    return index;
  }

  void read_modifiers(Part& part) {
    for (;;) {
      if (token(at_) == "@" && token(at_ + 1) != "interface") {
        for (at_ += 2; token(at_) == ".";) at_ += 2;
        if (token(at_) == "(") at_ = after(at_);
      } else if (is_among(token(at_), {"public", "protected", "private", "static", "final", "abstract", "native",
                                       "volatile", "transient", "strictfp", "sealed", "non", "@"}) ||
                 (token(at_) == "synchronized" && token(at_ + 1) != "(") ||
                 (token(at_) == "-" && token(at_ - 1) == "non")) {
        part.modifiers.emplace(token(at_++));
      } else {
        return;
      }
    }
  }

  // At a '(': `name(...) {` is a method, unless the name is a keyword or follows `new`.
  bool starts_parameters(size_t open) {
    if (open == at_ || find(at_, {"new", "("}) != open) return false;
    if (is_among(token(open - 1), {"if", "for", "while", "switch", "synchronized", "try", "catch"})) return false;
    return is_among(token(after(open)), {"{", "throws"});
  }

  // At a '=' or ';': `Type name`.
  [[nodiscard]] bool ends_declaration(size_t mark) const {
    return mark >= at_ + 2 && is_name(token(mark - 1)) &&
           (is_name(token(mark - 2)) || is_among(token(mark - 2), {">", "]", ","})) &&
           !is_among(token(at_), {"return", "throw", "break", "continue", "assert", "else", "do"});
  }

  PartKind classify(Part& part) {
    const std::string_view head = token(at_);
    if (head == "package") return PartKind::kPackage;
    if (head == "import") return PartKind::kImport;
    if (is_among(head, {"class", "interface", "enum"}) || (head == "record" && is_name(token(at_ + 1)))) {
      part.name = token(at_ + 1);
      if (head != "class") part.modifiers.emplace("implicitly static");
      return PartKind::kType;
    }
    const size_t mark = find(at_, {"(", "=", ";", "{"});
    if (token(mark) == "(" && starts_parameters(mark)) {
      part.name = token(mark - 1);
      part.has_parameters = token(mark + 1) != ")";
      return PartKind::kMethod;
    }
    if (part.modifiers.size() > part.modifiers.count("final")) return PartKind::kField;  // or `static {...}`
    return is_among(token(mark), {"=", ";"}) && ends_declaration(mark) ? PartKind::kVariable : PartKind::kStatement;
  }

  Part read_part() {
    Part part = {.start = static_cast<size_t>(token(at_).data() - text_.data())};
    read_modifiers(part);
    part.kind = classify(part);
    size_t last = find(at_, {"=", ";", "{"});
    if (token(last) == "=") last = find(last, {";"});
    at_ = std::min(after(last), tokens_.size());
    if (part.kind == PartKind::kStatement && token(last) == "{" && token(at_) == ";") ++at_;  // new Object() {};
    part.end = tokens_[at_ - 1].data() + tokens_[at_ - 1].size() - text_.data();
    return part;
  }

  std::string_view text_;
  const std::vector<std::string_view>& tokens_;
  size_t at_ = 0;
  bool is_balanced_ = true;
};

void collect_names(const std::vector<std::string_view>& tokens, SourceOutline& outline) {
  std::string name;  // the qualified name being read
  std::string_view previous;
  bool in_package = false;
  for (const std::string_view token : tokens) {
    if (is_name(token)) {
      name = previous == "." && name.size() < kKB ? fmt::format("{}/{}", name, token) : std::string(token);
      outline.names.insert(name);
      in_package |= token == "package" && outline.package.empty();
    } else if (token == "*" && previous == ".") {
      outline.wildcards.insert(name + "/");
    } else if (token == ";" && std::exchange(in_package, false)) {
      outline.package = name + "/";
    }
    previous = token;
  }
}

}  // namespace

std::string with_plain_spaces(std::string_view text) {
  constexpr std::pair<std::string_view, std::string_view> kSpaces[] = {
      {"\u00a0", " "}, {"\u2002", " "}, {"\u2003", " "}, {"\u202f", " "},
      {"\u3000", " "}, {"\u200b", ""},  {"\ufeff", ""},
  };
  std::string result;
  while (!text.empty()) {
    std::string token(take_java_token(text));
    if (token.starts_with("```")) token = "\n";  // the fence around a code block in Markdown
    if (is_name(token) && std::ranges::any_of(token, [](char c) { return (c & 0x80) != 0; })) {
      for (const auto& [space, plain] : kSpaces) token = replace_all(token, space, plain);
    }
    result += token;
  }
  return result;
}

std::vector<std::string_view> comments_of(std::string_view text) {
  std::vector<std::string_view> comments;
  while (!text.empty()) {
    if (const std::string_view token = take_java_token(text); is_comment(token)) comments.push_back(token);
  }
  return comments;
}

bool SourceOutline::has(PartKind kind) const { return std::ranges::find(parts, kind, &Part::kind) != parts.end(); }

bool SourceOutline::declares(std::string_view type) const { return std::ranges::find(types, type) != types.end(); }

SourceOutline outline_source(std::string_view text) {
  std::vector<std::string_view> tokens;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view token = take_java_token(rest);
    if (!is_comment(token) && std::isspace(static_cast<uint8_t>(token[0])) == 0) tokens.push_back(token);
  }
  SourceOutline outline;
  collect_names(tokens, outline);
  PartReader(text, tokens).read(outline);
  for (const Part& part : outline.parts) {
    if (part.kind == PartKind::kType) outline.types.push_back(part.name);
  }
  return outline;
}

}  // namespace newvm::tools::compilation
