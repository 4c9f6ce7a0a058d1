#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>

namespace newvm {

using Bytes = std::span<const uint8_t>;

constexpr const char* kClassFormatError = "java/lang/ClassFormatError";

// A class is unusable. This layer has no heap, so it names the Java error for the runtime to throw.
class ClassFileError : public std::runtime_error {
 public:
  ClassFileError(const char* java_error, const std::string& message)
      : std::runtime_error(message), java_error(java_error) {}
  const char* java_error;  // such as "java/lang/ClassFormatError"
};

inline int u2_at(const uint8_t* bytes) { return bytes[0] << 8 | bytes[1]; }
inline uint32_t u4_at(const uint8_t* bytes) { return static_cast<uint32_t>(u2_at(bytes)) << 16 | u2_at(bytes + 2); }

// Reads a class file's big-endian numbers in order. Reading past the end is a ClassFormatError.
class ByteReader {
 public:
  explicit ByteReader(Bytes bytes) : rest_(bytes) {}

  Bytes take(size_t count) {
    if (count > rest_.size()) throw ClassFileError(kClassFormatError, "Truncated class file");
    const Bytes taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }
  int u1() { return take(1)[0]; }
  int u2() { return u2_at(take(2).data()); }
  uint32_t u4() { return u4_at(take(4).data()); }
  [[nodiscard]] const uint8_t* position() const { return rest_.data(); }
  [[nodiscard]] bool at_end() const { return rest_.empty(); }

 private:
  Bytes rest_;
};

}  // namespace newvm
