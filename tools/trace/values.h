// Frames and objects as people read them. Nothing here allocates on the Java heap or reaches a safepoint.
#pragma once

#include <string>
#include <vector>

#include "interpreter/observer.h"

namespace newvm::tools {

// "demo.Shapes$Point" gives "Point". Anonymous and generated classes keep their outer class's name.
std::string short_name(std::string_view class_name);
// "Point.<init>".
std::string short_name(const Method& method);
// Whether a pattern with * and ? matches the full name or the short one.
bool class_matches(std::string_view pattern, std::string_view class_name);
// Inherited ones too, by offset.
std::vector<const Field*> instance_fields(const Klass& klass);
// "1,048,576 bytes".
std::string bytes_text(uint64_t count);

// "Point #3" for a traced object, else "int[8] @0xfec00010", String "abc" or "null".
std::string describe_reference(const Object* object);

struct Variable {
  int slot;
  std::string name;   // empty if the class file has none
  std::string value;  // with its type: "int 3", "uninitialized Point #1"
};

struct FrameState {
  std::vector<std::string> stack;  // bottom first; a long or double is one entry
  std::vector<Variable> locals;    // those that hold a value
};

// Of the top slots of the stack, `left_out` are not looked at.
FrameState describe_frame(const FrameView& view, int left_out = 0);

// A run of an object's bytes that has one meaning.
struct Part {
  enum Kind : uint8_t { kMark, kKlass, kLength, kField, kPadding, kRest };
  Kind kind;
  int64_t offset;
  int64_t size;
  std::string name;
  std::string value;
  bool written = true;  // false while it holds what an earlier object left
  bool fresh = false;   // this very step wrote it
};

struct ObjectState {
  std::string class_name;
  Address address = 0;
  size_t size = 0;
  std::vector<uint8_t> bytes;  // up to the kRest part, which stands for the remainder of a large object
  std::vector<Part> parts;

  // Marks the parts that overlap these bytes as fresh.
  void highlight(int64_t offset, int64_t width);
};

// Where an object is and how far its header has got.
struct ObjectSite {
  static constexpr uint16_t kWholeHeader = 0xffff;

  const Klass* klass = nullptr;
  Address address = 0;
  int32_t length = 0;
  uint16_t header_written = kWholeHeader;  // a bit for each of the 16 bytes that zeroing leaves alone

  static ObjectSite of(const Object* object);
};

ObjectState describe_object(const ObjectSite& site);
// The value of this type that is stored at `offset`.
std::string describe_stored(const Object* object, int64_t offset, BasicType type);

}  // namespace newvm::tools
