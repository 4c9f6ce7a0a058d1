// java.util.zip, on zlib. The library reads jars through it, for resources and for a URLClassLoader.
#include <zlib.h>

#include <memory>

#include "vm/library/native.h"

namespace newvm {
namespace {

constinit LibraryField input_consumed{"java/util/zip/Inflater", "inputConsumed"};
constinit LibraryField output_consumed{"java/util/zip/Inflater", "outputConsumed"};

// zlib only computes, so no collection can move an array while it works.
Bytef* bytes_at(Object* array, int32_t offset) { return array->elements<Bytef>() + offset; }

// Each method comes in a form for a byte[] and one for native memory. Both take three slots: an array, an offset and
// a length, or an address and a length.
std::span<Bytef> region(bool is_array, const Slot* slots) {
  Bytef* start = is_array ? bytes_at(slots[0].ref, slots[1].i) : reinterpret_cast<Bytef*>(slots[0].j);
  return {start, static_cast<size_t>(slots[2].i)};
}

// Of the receiver, the stream, the input and the output, and then Deflater's further arguments.
constexpr int kStreamSlot = 1;
constexpr int kInputSlot = 3;
constexpr int kOutputSlot = 6;
constexpr int kFlushSlot = 9;
constexpr int kSettingsSlot = 10;

struct Step {
  Step(const Slot* arguments, bool from_array, bool to_array)
      : stream(reinterpret_cast<z_stream*>(arguments[kStreamSlot].j)),
        input(region(from_array, arguments + kInputSlot)),
        output(region(to_array, arguments + kOutputSlot)) {
    stream->next_in = input.data();
    stream->avail_in = input.size();
    stream->next_out = output.data();
    stream->avail_out = output.size();
  }

  [[nodiscard]] int32_t read() const { return static_cast<int32_t>(input.size() - stream->avail_in); }
  [[nodiscard]] int32_t written() const { return static_cast<int32_t>(output.size() - stream->avail_out); }
  // As the library unpacks it. `again` asks for a dictionary, or for another try at changing the settings.
  [[nodiscard]] int64_t result(bool finished, bool again) const {
    return read() | int64_t{written()} << 31 | int64_t{finished} << 62 | int64_t{again} << 63;
  }

  z_stream* stream;
  std::span<Bytef> input;
  std::span<Bytef> output;
};

template <bool kFromArray, bool kToArray>
Slot inflate_step(Thread& thread, Slot* arguments) {
  const Step step(arguments, kFromArray, kToArray);
  const int status = inflate(step.stream, Z_SYNC_FLUSH);
  if (status == Z_MEM_ERROR) throw_new(thread, "java/lang/OutOfMemoryError");
  if (status == Z_DATA_ERROR) {
    input_consumed.of<int32_t>(arguments[0].ref) = step.read();
    output_consumed.of<int32_t>(arguments[0].ref) = step.written();
    throw_new(thread, "java/util/zip/DataFormatException", step.stream->msg != nullptr ? step.stream->msg : "");
  }
  return step.result(status == Z_STREAM_END, status == Z_NEED_DICT);
}

template <bool kFromArray, bool kToArray>
Slot deflate_step(Thread&, Slot* arguments) {
  const Step step(arguments, kFromArray, kToArray);
  // If they have changed, bit 0 is set, the strategy is in the next two and the level in the rest.
  if (const int32_t settings = arguments[kSettingsSlot].i; (settings & 1) != 0) {
    return step.result(false, deflateParams(step.stream, settings >> 3, settings >> 1 & 3) == Z_BUF_ERROR);
  }
  return step.result(deflate(step.stream, arguments[kFlushSlot].i) == Z_STREAM_END, false);
}

int64_t started_stream(Thread& thread, std::unique_ptr<z_stream>& stream, int status) {
  if (status == Z_MEM_ERROR) throw_new(thread, "java/lang/OutOfMemoryError");
  if (status != Z_OK) throw_new(thread, "java/lang/IllegalArgumentException");
  return reinterpret_cast<int64_t>(stream.release());
}

int64_t new_inflater(Thread& thread, bool raw) {
  auto stream = std::make_unique<z_stream>();
  return started_stream(thread, stream, inflateInit2(stream.get(), raw ? -MAX_WBITS : MAX_WBITS));
}

int64_t new_deflater(Thread& thread, int32_t level, int32_t strategy, bool raw) {
  constexpr int kMemoryLevel = 8;
  auto stream = std::make_unique<z_stream>();
  return started_stream(
      thread, stream,
      deflateInit2(stream.get(), level, Z_DEFLATED, raw ? -MAX_WBITS : MAX_WBITS, kMemoryLevel, strategy));
}

template <auto kSet>
void dictionary_from_memory(Thread& thread, z_stream* stream, Bytef* bytes, int32_t length) {
  if (kSet(stream, bytes, length) != Z_OK) throw_new(thread, "java/lang/IllegalArgumentException");
}

template <auto kSet>
void dictionary_from_array(Thread& thread, z_stream* stream, Object* array, int32_t offset, int32_t length) {
  dictionary_from_memory<kSet>(thread, stream, bytes_at(array, offset), length);
}

int32_t stream_checksum(Thread&, z_stream* stream) { return static_cast<int32_t>(stream->adler); }

template <auto kReset>
void reset_stream(Thread&, z_stream* stream) {
  kReset(stream);
}

template <auto kEnd>
void end_stream(Thread&, z_stream* stream) {
  kEnd(std::unique_ptr<z_stream>(stream).get());
}

template <auto kSum>
int32_t sum_memory(Thread&, int32_t sum, Bytef* bytes, int32_t offset, int32_t length) {
  return static_cast<int32_t>(kSum(static_cast<uint32_t>(sum), bytes + offset, length));
}

template <auto kSum>
int32_t sum_array(Thread& thread, int32_t sum, Object* array, int32_t offset, int32_t length) {
  return sum_memory<kSum>(thread, sum, bytes_at(array, 0), offset, length);
}

template <auto kSum>
int32_t sum_byte(Thread& thread, int32_t sum, Bytef byte) {
  return sum_memory<kSum>(thread, sum, &byte, 0, 1);
}

#define NEWVM_ZLIB_STREAM(verb)                                                                                        \
  Native{#verb "BytesBytes", {}, verb##_step<true, true>}, Native{#verb "BytesBuffer", {}, verb##_step<true, false>},  \
      Native{#verb "BufferBytes", {}, verb##_step<false, true>},                                                       \
      Native{#verb "BufferBuffer", {}, verb##_step<false, false>},                                                     \
      native<dictionary_from_array<verb##SetDictionary>>("setDictionary"),                                             \
      native<dictionary_from_memory<verb##SetDictionary>>("setDictionaryBuffer"), native<stream_checksum>("getAdler"), \
      native<reset_stream<verb##Reset>>("reset"), native<end_stream<verb##End>>("end")

const NativeClass kInflaterNatives = {"java/util/zip/Inflater", native<new_inflater>("init"),
                                      NEWVM_ZLIB_STREAM(inflate)};
const NativeClass kDeflaterNatives = {"java/util/zip/Deflater", native<new_deflater>("init"),
                                      NEWVM_ZLIB_STREAM(deflate)};

#undef NEWVM_ZLIB_STREAM

const NativeClass kCrcNatives = {"java/util/zip/CRC32", native<sum_byte<crc32>>("update"),
                                 native<sum_array<crc32>>("updateBytes0"),
                                 native<sum_memory<crc32>>("updateByteBuffer0")};
const NativeClass kAdlerNatives = {"java/util/zip/Adler32", native<sum_byte<adler32>>("update"),
                                   native<sum_array<adler32>>("updateBytes"),
                                   native<sum_memory<adler32>>("updateByteBuffer")};

}  // namespace
}  // namespace newvm
