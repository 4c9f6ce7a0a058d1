#include "vm/classes/strings.h"

#include <algorithm>
#include <cstring>
#include <mutex>
#include <unordered_map>

#include "vm/base/text.h"
#include "vm/classes/classes.h"
#include "vm/classes/vm_objects.h"
#include "vm/heap/card_table.h"
#include "vm/heap/heap.h"

namespace newvm {
namespace {

// String.coder: its `value` has one byte for each character if all are Latin-1, else two.
constexpr int8_t kLatin1 = 0;
constexpr int8_t kUtf16 = 1;

struct StringOffsets {
  int value = well_known.string->find_field("value")->offset;
  int coder = well_known.string->find_field("coder")->offset;
};

const StringOffsets& string_offsets() {
  static const StringOffsets offsets;
  return offsets;
}

// By the hash of the text, which does not change when the string moves. The mutex is never held across a safepoint.
struct InternTable {
  std::mutex mutex;
  std::unordered_multimap<size_t, Object*> strings;
  std::vector<std::pair<const size_t, Object*>*> young;  // the entries that a young collection has to see
};

InternTable& intern_table() {
  static auto* table = new InternTable;
  return *table;
}

// The interned string with this text. If there is none, `candidate`, which may be null, becomes it.
Object* find_or_add(std::u16string_view text, Object* candidate) {
  const size_t hash = std::hash<std::u16string_view>()(text);
  InternTable& table = intern_table();
  const std::lock_guard lock(table.mutex);
  for (auto [entry, end] = table.strings.equal_range(hash); entry != end; ++entry) {
    if (utf16_of(entry->second) == text) return entry->second;
  }
  if (candidate != nullptr) table.young.push_back(&*table.strings.emplace(hash, candidate));
  return candidate;
}

}  // namespace

Object* new_string(Thread& thread, std::u16string_view text) {
  const int8_t coder = std::ranges::all_of(text, [](char16_t c) { return c <= 0xff; }) ? kLatin1 : kUtf16;
  const auto size = static_cast<int32_t>(text.size() << coder);
  // In HotSpot's order, which shows in their addresses.
  const Local string(thread, new_instance(thread, well_known.string));
  Object* value = new_array(thread, primitive_array_klass(BasicType::kByte), size);
  if (coder == kLatin1) {
    std::ranges::copy(text, value->elements<uint8_t>());
  } else {
    std::ranges::copy(text, value->elements<char16_t>());
  }
  store_reference(string.get(), string_offsets().value, value);
  string->field<int8_t>(string_offsets().coder) = coder;
  return string.get();
}

Object* new_string(Thread& thread, std::string_view text) { return new_string(thread, to_utf16(text)); }

Object* intern(Thread& thread, std::string_view text) {
  const std::u16string utf16 = to_utf16(text);
  Object* known = find_or_add(utf16, nullptr);
  return known != nullptr ? known : find_or_add(utf16, new_string(thread, utf16));
}

Object* intern(Thread&, Handle string) { return find_or_add(utf16_of(string.get()), string.get()); }

void visit_interned_strings(RootVisitor visit) {
  auto& strings = intern_table().strings;
  intern_table().young.clear();
  for (auto entry = strings.begin(); entry != strings.end();) {
    visit(&entry->second);
    if (entry->second != nullptr && heap::is_young(entry->second)) intern_table().young.push_back(&*entry);
    entry = entry->second == nullptr ? strings.erase(entry) : std::next(entry);
  }
}

void visit_young_interned_strings(RootVisitor visit) {
  InternTable& table = intern_table();
  for (auto* entry : std::exchange(table.young, {})) {
    visit(&entry->second);
    if (entry->second == nullptr) {
      const auto [first, last] = table.strings.equal_range(entry->first);
      table.strings.erase(std::find(first, last, *entry));
    } else if (heap::is_young(entry->second)) {
      table.young.push_back(entry);
    }
  }
}

std::u16string utf16_of(const Object* string) {
  const Object* value = string->reference_at(string_offsets().value);
  if (value == nullptr) return {};  // its constructor has not run
  if (string->field<int8_t>(string_offsets().coder) == kUtf16) {
    return {value->elements<char16_t>(), static_cast<size_t>(value->length() / 2)};
  }
  return {value->elements<uint8_t>(), value->elements<uint8_t>() + value->length()};
}

std::string utf8_of(const Object* string) { return to_utf8(utf16_of(string)); }
std::string modified_utf8_of(const Object* string) { return to_modified_utf8(utf16_of(string)); }

}  // namespace newvm
