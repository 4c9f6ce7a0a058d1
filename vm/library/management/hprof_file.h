// The bytes of an HPROF file: big-endian records, each a tag, a time and a length. They stream into a temporary file
// beside the real one, which gets its name only when it is whole. Every failure is a std::system_error.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace newvm::management {

class HprofFile {
 public:
  explicit HprofFile(std::string path);
  ~HprofFile();
  HprofFile(const HprofFile&) = delete;
  HprofFile& operator=(const HprofFile&) = delete;

  // The low `width` bytes.
  HprofFile& put(int width, uint64_t bits);
  HprofFile& u1(uint64_t bits) { return put(1, bits); }
  HprofFile& u2(uint64_t bits) { return put(2, bits); }
  HprofFile& u4(uint64_t bits) { return put(4, bits); }
  HprofFile& id(uint64_t bits) { return put(8, bits); }
  HprofFile& text(std::string_view bytes);

  // Ends the record before, if there is one.
  HprofFile& record(uint8_t tag);
  [[nodiscard]] uint64_t record_size() const { return size() - record_start_; }
  // Gives the file its name, and returns its size.
  uint64_t finish();

 private:
  [[nodiscard]] uint64_t size() const { return flushed_ + buffer_.size(); }
  void end_record();
  void flush();
  void write_at(uint64_t offset, std::string_view bytes) const;

  std::string path_;
  std::string temporary_;
  int descriptor_ = -1;
  std::string buffer_;
  uint64_t flushed_ = 0;
  uint64_t record_start_ = 0;  // of its body
};

}  // namespace newvm::management
