// Writing JSON. Text may be standard, modified or damaged UTF-8; what comes out is always valid.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace newvm::tools {

// With its quotes.
std::string json_string(std::string_view text);
// Of values that are JSON already.
std::string json_array(std::span<const std::string> values);

// Members keep their order.
class JsonObject {
 public:
  JsonObject& text(std::string_view name, std::string_view value) { return json(name, json_string(value)); }
  JsonObject& flag(std::string_view name, bool value) { return json(name, value ? "true" : "false"); }
  JsonObject& number(std::string_view name, int64_t value) { return json(name, std::to_string(value)); }
  // null unless it is finite.
  JsonObject& real(std::string_view name, double value);
  JsonObject& list(std::string_view name, std::span<const std::string> texts);
  // `value` is JSON already.
  JsonObject& json(std::string_view name, std::string_view value);

  [[nodiscard]] std::string str() const { return "{" + members_ + "}"; }
  [[nodiscard]] std::string line() const { return str() + "\n"; }

 private:
  std::string members_;
};

}  // namespace newvm::tools
