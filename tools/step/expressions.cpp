#include "tools/step/expressions.h"

#include <fmt/format.h>

#include <charconv>

#include "vm/base/errors.h"
#include "vm/base/text.h"
#include "vm/classes/classes.h"

namespace newvm::tools {
namespace {

using Found = Expressions::Found;

const Field* field_named(const Klass& klass, std::string_view name) {
  return klass.find_field(to_modified_utf8(to_utf16(name)));
}

// Takes a name, or an index with its brackets, off the front of an expression.
std::string_view take_step(std::string_view& expression) {
  if (expression.starts_with('.')) expression.remove_prefix(1);
  const std::string_view token = expression.substr(0, expression.find_first_of(".[", 1));
  expression.remove_prefix(token.size());
  return token;
}

Found found_reference(const Object* object) { return {describe_reference(object), true, object}; }

Found found_at(const Object* holder, int64_t offset, BasicType type) {
  if (type == BasicType::kObject) return found_reference(holder->reference_at(offset));
  return {describe_stored(holder->instance(), offset, type)};
}

// `object` is only needed for an instance field.
Found found_field(const Object* object, const Field& field) {
  const Object* holder = field.is_static() ? field.holder->mirror : object;
  if (holder == nullptr) throw UsageError("step:not-linked", {{"name", short_name(field.holder->source_name())}});
  return found_at(holder, field.offset, field.type);
}

Found member_of(const Object* object, std::string_view token) {
  const Klass& klass = *object->klass();
  if (klass.is_array() && token == "length") return {{std::to_string(object->length())}};
  if (klass.is_array() && token.starts_with('[') && token.ends_with(']')) {
    const auto index = parse_number(token.substr(1, token.size() - 2));
    if (index && *index < static_cast<uint64_t>(object->length())) {
      return found_at(object, klass.array_base() + static_cast<int64_t>(*index << klass.element_shift),
                      klass.element_type);
    }
  }
  if (const Field* field = field_named(klass, token)) return found_field(object, *field);
  throw UsageError("step:no-member", {{"object", describe_reference(object).text}, {"name", token}});
}

void add_field_names(std::vector<std::string>& choices, const std::string& start, const Klass* klass,
                     bool statics_only) {
  for (; klass != nullptr; klass = klass->super) {
    for (const Field& field : klass->fields) {
      if (field.is_static() || !statics_only) choices.push_back(start + to_utf8(field.name));
    }
  }
}

}  // namespace

std::optional<uint64_t> parse_number(std::string_view text) {
  if (text.starts_with('@')) text.remove_prefix(1);
  const bool is_hex = text.starts_with("0x");
  uint64_t number = 0;
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data() + (is_hex ? 2 : 0), last, number, is_hex ? 16 : 10);
  return error == std::errc() && end == last ? std::optional(number) : std::nullopt;
}

const Klass* find_klass(std::string_view pattern) {
  const Klass* best = nullptr;
  const auto rank = [&](const Klass& klass) { return klass.source_name() == pattern ? 2 : klass.is_user ? 1 : 0; };
  for_each_klass([&](Klass& klass) {
    if (class_matches(pattern, klass.source_name()) && (best == nullptr || rank(klass) > rank(*best))) best = &klass;
  });
  return best;
}

FrameView Expressions::frame() const { return view_frame(thread_, nearest_origin(thread_).depth); }

ObjectSite Expressions::numbered_object(int64_t creation) const {
  if (const std::optional<ObjectSite> site = tracer_.site_of(creation)) return *site;
  throw UsageError(creation == 0 ? "step:name-an-object" : "step:no-memory", {{"number", creation}});
}

Found Expressions::find_root(std::string_view& expression) const {
  const std::string_view whole = expression;
  const std::string_view name = take_step(expression);
  const std::optional<uint64_t> number = parse_number(name.substr(name.starts_with('#') ? 1 : 0));
  const bool is_address = number && name.find("0x") != std::string_view::npos;
  if (const int64_t creation = is_address ? tracer_.creation_at(*number) : static_cast<int64_t>(number.value_or(0))) {
    const ObjectSite site = numbered_object(creation);
    if (!site.is_whole()) throw UsageError("step:not-whole", {});
    return found_reference(site.reference());
  }

  const FrameView view = frame();
  const FrameState state = describe_frame(view);
  const auto is_at = [&](const Value& value) {
    return is_address && *number != 0 && (value.instance == *number || value.handle == *number);
  };
  const auto in_slot = [](const Value& value, Slot slot, SlotType type) {
    return Found{value, type.is_reference(), type.is_reference() ? slot.ref : nullptr};
  };
  const Object* self = nullptr;
  for (const Variable& local : state.locals) {
    Found found = in_slot(local.value, view.locals[local.slot], view.types.locals[local.slot]);
    if (local.slot == 0 && !view.method->is_static()) self = found.object;
    if ((name == local.name && !name.empty()) || name == fmt::format("local{}", local.slot) || is_at(local.value)) {
      return found;
    }
  }
  for (size_t slot = 0, entry = 0; entry < state.stack.size(); ++slot) {
    if (view.types.stack[slot].kind == SlotType::kTop) continue;
    const Value& value = state.stack[entry];
    if (name == fmt::format("stack{}", entry++) || is_at(value)) {
      return in_slot(value, view.stack[slot], view.types.stack[slot]);
    }
  }
  if (is_address) throw UsageError("step:no-object-there", {});
  if (self != nullptr && field_named(*self->klass(), name) != nullptr) return member_of(self, name);

  // A static field: of this class, or of the one that the expression starts with.
  const Klass* holder = view.method->holder;
  for (std::string_view token = name; !token.empty(); token = take_step(expression)) {
    const Field* field = holder == nullptr ? nullptr : field_named(*holder, token);
    if (field != nullptr && field->is_static()) return found_field(nullptr, *field);
    holder = find_klass(whole.substr(0, whole.size() - expression.size()));
  }
  throw UsageError("step:no-such-name", {{"name", whole}});
}

Found Expressions::evaluate(std::string_view expression) const {
  std::string_view rest = expression;
  Found found = find_root(rest);
  while (!rest.empty()) {
    const Fact name("name", expression.substr(0, expression.size() - rest.size()));
    if (found.object == nullptr) throw UsageError(found.is_reference ? "step:is-null" : "step:not-a-reference", {name});
    found = member_of(found.object, take_step(rest));
  }
  return found;
}

ObjectSite Expressions::find_object(const std::string& expression) const {
  // The object on the screen may be half made, and then it has no klass pointer to go by.
  if (expression.empty() || expression == fmt::format("#{}", on_screen_)) return numbered_object(on_screen_);
  const Found found = evaluate(expression);
  if (found.object != nullptr) return ObjectSite::of(found.object);
  throw UsageError(found.is_reference ? "step:is-null" : "step:not-a-reference", {{"name", expression}});
}

std::vector<std::string> Expressions::completions(const std::string& start) const {
  std::vector<std::string> choices;
  const size_t dot = start.rfind('.');
  if (dot == std::string::npos) {
    const FrameView view = frame();
    for (const Variable& local : describe_frame(view).locals) {
      choices.push_back(local.name.empty() ? fmt::format("local{}", local.slot) : local.name);
    }
    add_field_names(choices, "", view.method->holder, view.method->is_static());
    return choices;
  }
  const std::string owner = start.substr(0, dot);
  try {
    const Klass* klass = find_object(owner).klass;
    if (klass->is_array()) choices.push_back(owner + ".length");
    add_field_names(choices, owner + ".", klass, false);
  } catch (const UsageError&) {
    add_field_names(choices, owner + ".", find_klass(owner), true);
  }
  return choices;
}

}  // namespace newvm::tools
