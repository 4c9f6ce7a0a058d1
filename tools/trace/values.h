// Frames and objects as people read them. Nothing here allocates on the Java heap or reaches a safepoint.
#pragma once

#include <string>
#include <vector>

#include "interpreter/observer.h"
#include "vm/base/message.h"

namespace newvm::tools {

// "demo.Shapes$Point" gives "Point". Anonymous and generated classes keep their outer class's name.
std::string short_name(std::string_view class_name);
// "Point.<init>".
std::string short_name(const Method& method);
// Whether a pattern with * and ? matches the full name or the short one.
bool class_matches(std::string_view pattern, std::string_view class_name);
// Inherited ones too, by offset.
std::vector<const Field*> instance_fields(const Klass& klass);
// As a Java literal has it, but for control characters: whoever prints the text spells those.
std::string in_quotes(std::string_view text, char quote = '"');
// "1,048,576 bytes".
Message in_bytes(uint64_t count);
// For text that is the same in every language.
Message verbatim(std::string_view text);

// What a slot, field or element holds.
struct Value {
  std::string text;  // in Java's words: "int 3", "Point #3", "int[8] @0xfec00010", String "abc" or "null"
  bool uninitialized = false;
  Address instance = 0;  // of a reference
  Address handle = 0;    // likewise, under --access=handles

  [[nodiscard]] Message spelled() const;
};

Value describe_reference(const Object* object);
// The value of this type that is stored at `offset`.
Value describe_stored(const Instance* instance, int64_t offset, BasicType type);

struct Variable {
  int slot;
  std::string name;  // empty if the class file has none
  Value value;
};

struct FrameState {
  std::vector<Value> stack;      // bottom first; a long or double is one entry
  std::vector<Variable> locals;  // those that hold a value
};

// Of the top slots of the stack, `left_out` are not looked at.
FrameState describe_frame(const FrameView& view, int left_out = 0);
// As JSON has it.
std::vector<std::string> english_stack(const FrameState& frame);

// A run of an object's bytes that has one meaning.
struct Part {
  enum Kind : uint8_t { kMark, kKlass, kLength, kField, kPadding, kContended, kRest };
  Kind kind;
  int64_t offset;
  int64_t size;
  std::string field;  // "int x" or "[0..7]"
  Value value;
  bool written = true;  // false while it holds what an earlier object left
  bool fresh = false;   // this very step wrote it

  [[nodiscard]] Message name() const;
  // Its bytes are too many to draw.
  [[nodiscard]] bool is_elided() const { return kind >= kContended; }
};

// Where an object is and how far its header has got.
struct ObjectSite {
  const Klass* klass = nullptr;
  Address address = 0;
  Address handle = 0;
  int32_t length = 0;
  uint32_t unwritten = 0;  // a bit for each byte that zeroing leaves alone, until the header's stores reach it

  static ObjectSite of(const Object* object);
  [[nodiscard]] bool is_whole() const { return unwritten == 0 && (handle != 0 || !geometry.handles); }
  // Once it is whole.
  [[nodiscard]] Object* reference() const { return Object::at(handle != 0 ? handle : address); }
};

struct ObjectState {
  ObjectSite site;
  Address mirror = 0;  // the Class object of its klass, if that has been made
  size_t size = 0;
  std::vector<uint8_t> bytes;  // up to the kRest part, which stands for the remainder of a large object
  std::vector<Part> parts;

  [[nodiscard]] std::string class_name() const { return site.klass->source_name(); }
  [[nodiscard]] uint64_t bits_of(const Part& part) const;
  [[nodiscard]] MarkWord mark() const { return {bits_of(parts.front())}; }
  [[nodiscard]] Message value_of(const Part& part) const;
  // Marks the parts that overlap these bytes as fresh.
  void highlight(int64_t offset, int64_t width);
};

ObjectState describe_object(const ObjectSite& site);
// How the four bytes of a compressed reference become its address.
Message explain_decoding(NarrowOop narrow);

}  // namespace newvm::tools
