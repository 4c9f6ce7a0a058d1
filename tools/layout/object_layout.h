// An object's bytes as rows: its header, its fields or elements, and each gap with the reason for it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "vm/base/message.h"
#include "vm/object/klass.h"

namespace newvm::tools {

struct LayoutRow {
  enum Kind : uint8_t { kMark, kKlass, kLength, kElements, kField, kGap };

  Kind kind;
  int64_t offset;
  int64_t size;
  Message description;  // "mark word", "Point.x", or why there is a gap; not yet printable()
  std::string type;     // of a field or the elements, as in Java source
  Field field;          // of a kField

  [[nodiscard]] int64_t end() const { return offset + size; }
};

struct ObjectLayout {
  std::vector<LayoutRow> rows;  // by rising offset, and covering every byte
  int header = 0;               // with an array's length
  int64_t size = 0;
};

// As the running VM has it. `length` is an array's. A Class object's static fields, which follow, are left out.
ObjectLayout layout_of(const Klass& klass, int32_t length = 0);

// As a VM of another geometry would have it, by the same code that lays out real klasses. The world must be stopped.
ObjectLayout layout_under(const Geometry& other, const Klass& klass, int32_t length);

}  // namespace newvm::tools
