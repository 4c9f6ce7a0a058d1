// Something to tell a person, as a code and its facts. The VM writes no sentence: tools/messages has one for each code,
// in each language.
#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace newvm {

// An address or header word: shown in hexadecimal.
struct Hex {
  uint64_t bits;
};

struct Message;

// What fills `{name}` in a sentence. The name must be a literal, and text standard UTF-8.
struct Fact {
  Fact(std::string_view name, std::integral auto number) : name(name), value(static_cast<int64_t>(number)) {}
  Fact(std::string_view name, Hex bits) : name(name), value(bits) {}
  Fact(std::string_view name, std::string_view text) : name(name), value(std::string(text)) {}
  Fact(std::string_view name, Message inner);

  std::string_view name;
  std::variant<int64_t, Hex, std::string, std::shared_ptr<const Message>> value;
};

struct Message {
  Message() = default;
  // The code is a literal: the name of a file in tools/messages, a colon, and the entry's own name.
  explicit Message(std::string_view code, std::initializer_list<Fact> facts = {}) : code(code), facts(facts) {}

  [[nodiscard]] bool empty() const { return code.empty(); }
  // Null if there is none of that name.
  [[nodiscard]] const Fact* find(std::string_view name) const {
    for (const Fact& fact : facts) {
      if (fact.name == name) return &fact;
    }
    return nullptr;
  }

  std::string_view code;
  std::vector<Fact> facts;
};

inline Fact::Fact(std::string_view name, Message inner)
    : name(name), value(std::make_shared<const Message>(std::move(inner))) {}

// The tools' way of putting a message into words: in the user's language, or in English for a Java exception or a log.
// A program without the tools, such as a unit test, gets the bare code.
struct Voice {
  std::string (*say)(const Message&) = [](const Message& message) { return std::string(message.code); };
  std::string (*english)(const Message&) = say;
  void (*warn)(const Message&) = [](const Message&) {};  // one line on standard error
};
inline Voice voice;

}  // namespace newvm
