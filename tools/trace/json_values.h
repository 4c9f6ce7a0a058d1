// What the JSON trace and the page write alike.
#pragma once

#include "tools/text/json.h"
#include "tools/trace/step.h"

namespace newvm::tools {

// "0x1f", in its quotes.
std::string json_hex(uint64_t bits);

template <typename Range, typename Convert>
std::string json_each(const Range& range, Convert convert) {
  std::vector<std::string> values;
  values.reserve(range.size());
  for (const auto& element : range) values.push_back(convert(element));
  return json_array(values);
}

// The VM's options, but for paths and properties: a trace may be sent to others.
std::vector<std::string> shareable_options(std::vector<std::string> options);
// Its `creation` and all its fields.
void add_fields(JsonObject& json, const Event& event);
// The bounds of the spaces and of the thread's TLAB.
std::string heap_json(const Step& step);
// Its address, bytes, handle and freshly written parts.
JsonObject contents_json(const ObjectState& object);
std::string_view part_kind_name(Part::Kind kind);

}  // namespace newvm::tools
