#include "vm/base/events.h"

#include <utility>

namespace newvm {

std::string_view event_name(EventKind kind) {
#define NEWVM_EVENT_NAME(kind, name) name,
  static constexpr std::string_view kNames[] = {NEWVM_EVENTS(NEWVM_EVENT_NAME)};
#undef NEWVM_EVENT_NAME
  return kNames[static_cast<size_t>(kind)];
}

Event::Event(EventKind kind) : Event(kind, events::current_creation) {}

Event& Event::flag(std::string_view name, bool value) {
  fields_.push_back({name, value});
  return *this;
}

Event& Event::number(std::string_view name, int64_t value) {
  fields_.push_back({name, value});
  return *this;
}

Event& Event::hex(std::string_view name, uint64_t value) {
  fields_.push_back({name, Hex{value}});
  return *this;
}

Event& Event::text(std::string_view name, std::string_view value) {
  fields_.push_back({name, std::string(value)});
  return *this;
}

Event& Event::list(std::string_view name, std::vector<std::string> value) {
  fields_.push_back({name, std::move(value)});
  return *this;
}

Event& Event::records(std::string_view name, std::vector<Record> value) {
  fields_.push_back({name, std::move(value)});
  return *this;
}

Event& Event::reason(std::string_view name, const Message& why) {
  reasons_.emplace_back(name, why);
  return text(name, voice.english(why));
}

Message Event::message(std::string_view name) const {
  for (const auto& [key, why] : reasons_) {
    if (key == name) return why;
  }
  return {};
}

void Event::emit() {
  if (events::enabled()) events::sink->on_event(*this);
}

const Event::Value* Event::find(std::string_view name) const {
  for (const Field& field : fields_) {
    if (field.name == name) return &field.value;
  }
  return nullptr;
}

}  // namespace newvm
