#include "tools/text/json.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <vector>

#include "vm/base/text.h"

namespace newvm::tools {

std::string json_string(std::string_view text) {
  // Nearly all of a trace is names that need no escape.
  const bool plain = std::all_of(text.begin(), text.end(), [](char c) { return c >= ' ' && c != '"' && c != '\\'; });
  return plain ? fmt::format("\"{}\"", text) : nlohmann::json(to_utf8(text)).dump();
}

std::string json_array(std::span<const std::string> values) { return fmt::format("[{}]", fmt::join(values, ",")); }

JsonObject& JsonObject::real(std::string_view name, double value) {
  return json(name, std::isfinite(value) ? fmt::to_string(value) : "null");
}

JsonObject& JsonObject::list(std::string_view name, std::span<const std::string> texts) {
  std::vector<std::string> values(texts.size());
  std::transform(texts.begin(), texts.end(), values.begin(), json_string);
  return json(name, json_array(values));
}

JsonObject& JsonObject::json(std::string_view name, std::string_view value) {
  members_.append(members_.empty() ? "" : ",").append(json_string(name)).append(":").append(value);
  return *this;
}

}  // namespace newvm::tools
