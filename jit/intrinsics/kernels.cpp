#include <immintrin.h>

#include <cstdint>
#include <type_traits>

// These functions alone may use AVX2.
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC target("avx2")
#endif

#include "jit/intrinsics/kernels.h"

namespace newvm::jit::kernels {
namespace {

using Vector = __m256i;

template <int kValue>
struct Width {
  static constexpr int kBytes = kValue;
};

// Into the low bytes; the rest are zero.
template <int kBytes>
Vector load(const void* from) {
  if constexpr (kBytes == 32) return _mm256_loadu_si256(static_cast<const Vector*>(from));
  if constexpr (kBytes == 16) return _mm256_zextsi128_si256(_mm_loadu_si128(static_cast<const __m128i*>(from)));
  int64_t bits = 0;
  __builtin_memcpy(&bits, from, kBytes < 8 ? kBytes : 8);
  return _mm256_zextsi128_si256(_mm_cvtsi64_si128(bits));
}

template <int kBytes>
void store(void* to, Vector value) {
  __builtin_memcpy(to, &value, kBytes);
}

// The characters that fill so many bytes of lanes, from byte `at` of lanes on. A Lane is at least as wide as a T.
template <typename Lane, int kBytes, typename T>
Vector load_lanes(const T* text, int64_t at) {
  const T* from = text + static_cast<uint64_t>(at) / sizeof(Lane);
  if constexpr (sizeof(T) == sizeof(Lane)) return load<kBytes>(from);
  return _mm256_cvtepu8_epi16(_mm256_castsi256_si128(load<kBytes / 2>(from)));
}

template <typename Lane>
Vector splat(int32_t value) {
  return sizeof(Lane) == 1 ? _mm256_set1_epi8(static_cast<char>(value))
                           : _mm256_set1_epi16(static_cast<int16_t>(value));
}

// A bit for each byte of the lanes that are equal.
template <typename Lane>
uint32_t equal_bytes(Vector x, Vector y) {
  return _mm256_movemask_epi8(sizeof(Lane) == 1 ? _mm256_cmpeq_epi8(x, y) : _mm256_cmpeq_epi16(x, y));
}

template <int kBytes>
constexpr uint32_t kAllBytes = static_cast<uint32_t>((uint64_t{1} << kBytes) - 1);

// The first of `size` bytes for which the probe sets a bit, or `size`. The probe looks at a block of the widest size
// that fits, and the last block overlaps the one before it, so there is no loop for the rest.
template <int kBytes = 32, typename Probe>
[[gnu::always_inline]] inline int64_t scan(int64_t size, Probe probe) {
  if (size < kBytes) {
    if constexpr (kBytes > 1) return scan<kBytes / 2>(size, probe);
    return size;
  }
  const int64_t last = size - kBytes;
  for (int64_t at = 0; at < last; at += kBytes) {
    if (const uint32_t bits = probe(Width<kBytes>(), at) & kAllBytes<kBytes>) return at + __builtin_ctz(bits);
    if (kBytes < 32) break;
  }
  const uint32_t bits = probe(Width<kBytes>(), last) & kAllBytes<kBytes>;
  return bits != 0 ? last + __builtin_ctz(bits) : size;
}

// The index of the first characters that differ, or `count`.
template <typename A, typename B>
[[gnu::always_inline]] inline int64_t common_prefix(const A* a, const B* b, int64_t count) {
  using Lane = std::conditional_t<(sizeof(A) > sizeof(B)), A, B>;
  const int64_t bytes = scan(count * int64_t{sizeof(Lane)}, [&]<int kBytes>(Width<kBytes>, int64_t at) {
    return ~equal_bytes<Lane>(load_lanes<Lane, kBytes>(a, at), load_lanes<Lane, kBytes>(b, at));
  });
  return bytes >> (sizeof(Lane) - 1);
}

// Of at least one Word and at most two.
template <typename Word>
bool are_equal_words(const uint8_t* a, const uint8_t* b, int32_t count) {
  const auto word = [](const uint8_t* at) {
    Word bits = 0;
    __builtin_memcpy(&bits, at, sizeof bits);
    return bits;
  };
  const int32_t last = count - static_cast<int32_t>(sizeof(Word));
  return ((word(a) ^ word(b)) | (word(a + last) ^ word(b + last))) == 0;
}

// Eight elements as ints.
template <typename T>
Vector load_ints(const T* from) {
  constexpr bool kSigned = static_cast<T>(-1) < 0;
  const Vector loaded = load<8 * sizeof(T)>(from);
  const __m128i low = _mm256_castsi256_si128(loaded);
  if constexpr (sizeof(T) == 1) return kSigned ? _mm256_cvtepi8_epi32(low) : _mm256_cvtepu8_epi32(low);
  if constexpr (sizeof(T) == 2) return kSigned ? _mm256_cvtepi16_epi32(low) : _mm256_cvtepu16_epi32(low);
  return loaded;
}

constexpr int32_t power_of_31(int exponent) {
  return exponent == 0 ? 1 : static_cast<int32_t>(31U * static_cast<uint32_t>(power_of_31(exponent - 1)));
}
template <int kExponent>
constexpr int32_t kPower = power_of_31(kExponent);

}  // namespace

int32_t mismatch(const uint8_t* a, const uint8_t* b, int32_t count, int32_t shift) {
  const int64_t index = common_prefix(a, b, int64_t{count} << shift) >> shift;
  return index == count ? -1 : static_cast<int32_t>(index);
}

// Most keys are short, and for them a vector's way to a flag is the longer one.
int32_t are_equal(const uint8_t* a, const uint8_t* b, int32_t count) {
  if (count > 16) return common_prefix(a, b, count) == count ? 1 : 0;
  const bool equal = count >= 8   ? are_equal_words<uint64_t>(a, b, count)
                     : count >= 4 ? are_equal_words<uint32_t>(a, b, count)
                     : count >= 2 ? are_equal_words<uint16_t>(a, b, count)
                                  : count == 0 || *a == *b;
  return equal ? 1 : 0;
}

template <typename A, typename B>
int32_t compare(const A* a, int32_t a_count, const B* b, int32_t b_count) {
  const int32_t shorter = a_count < b_count ? a_count : b_count;
  const int64_t index = common_prefix(a, b, shorter);
  return index == shorter ? a_count - b_count : a[index] - b[index];
}

// Each lane hashes every eighth element, and the lanes are weighted at the end.
template <typename T>
int32_t hash(const T* elements, int32_t count, int32_t start) {
  int32_t done = 0;
  if (count >= 8) {
    Vector lanes = _mm256_setr_epi32(0, 0, 0, 0, 0, 0, 0, start);
    for (; done <= count - 8; done += 8) {
      lanes = _mm256_add_epi32(_mm256_mullo_epi32(lanes, _mm256_set1_epi32(kPower<8>)), load_ints(elements + done));
    }
    lanes = _mm256_mullo_epi32(
        lanes, _mm256_setr_epi32(kPower<7>, kPower<6>, kPower<5>, kPower<4>, kPower<3>, kPower<2>, kPower<1>, 1));
    __m128i sum = _mm_add_epi32(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256(lanes, 1));
    sum = _mm_add_epi32(sum, _mm_srli_si128(sum, 8));
    start = _mm_cvtsi128_si32(_mm_add_epi32(sum, _mm_srli_si128(sum, 4)));
  }
  for (int rest = 0; rest < (count & 7); ++rest) start = 31 * start + elements[done + rest];
  return start;
}

int32_t count_ascii(const uint8_t* bytes, int32_t count) {
  return static_cast<int32_t>(scan(count, [&]<int kBytes>(Width<kBytes>, int64_t at) -> uint32_t {
    return _mm256_movemask_epi8(load<kBytes>(bytes + at));
  }));
}

template <typename T>
int32_t find_char(const T* text, int32_t from, int32_t end, int32_t wanted) {
  const int64_t size = (end - from) * int64_t{sizeof(T)};
  const int64_t found = scan(size, [&]<int kBytes>(Width<kBytes>, int64_t at) {
    return equal_bytes<T>(load_lanes<T, kBytes>(text + from, at), splat<T>(wanted));
  });
  return found == size ? -1 : from + static_cast<int32_t>(found / sizeof(T));
}

// A place is compared in full only if the pattern's first and last characters are there.
template <typename T, typename P>
int32_t find_text(const T* text, int32_t from, int32_t end, const P* pattern, int32_t count) {
  if (end - from < count) return -1;
  const T* start = text + from;
  const int64_t size = (end - from - count + 1) * int64_t{sizeof(T)};
  const int64_t found = scan(size, [&]<int kBytes>(Width<kBytes>, int64_t at) -> uint32_t {
    uint32_t places = equal_bytes<T>(load_lanes<T, kBytes>(start, at), splat<T>(pattern[0])) & kAllBytes<kBytes> &
                      equal_bytes<T>(load_lanes<T, kBytes>(start + count - 1, at), splat<T>(pattern[count - 1]));
    for (; places != 0; places &= places - 1) {
      const T* place = start + (at + __builtin_ctz(places)) / sizeof(T);
      int32_t same = 1;
      while (same < count - 1 && place[same] == pattern[same]) ++same;
      if (same >= count - 1) break;
    }
    return places;
  });
  return found == size ? -1 : from + static_cast<int32_t>(found / sizeof(T));
}

void inflate(const uint8_t* from, uint16_t* to, int32_t count) {
  scan(2 * int64_t{count}, [&]<int kBytes>(Width<kBytes>, int64_t at) {
    store<kBytes>(to + at / 2, load_lanes<uint16_t, kBytes>(from, at));
    return 0U;
  });
}

int32_t compress(const uint16_t* from, uint8_t* to, int32_t count, int32_t greatest) {
  int64_t stored = 0;
  const int64_t end = scan(2 * int64_t{count}, [&]<int kBytes>(Width<kBytes>, int64_t at) {
    const Vector chars = load<kBytes>(from + at / 2);
    const uint32_t wide = ~equal_bytes<uint16_t>(_mm256_and_si256(chars, splat<uint16_t>(greatest)), chars);
    if (wide != 0) return wide;
    const __m128i bytes = _mm_packus_epi16(_mm256_castsi256_si128(chars), _mm256_extracti128_si256(chars, 1));
    store<kBytes / 2>(to + at / 2, _mm256_castsi128_si256(bytes));
    stored = (at + kBytes) / 2;
    return 0U;
  });
  for (; stored < end / 2; ++stored) to[stored] = static_cast<uint8_t>(from[stored]);
  return static_cast<int32_t>(end / 2);
}

template int32_t compare(const uint8_t*, int32_t, const uint8_t*, int32_t);
template int32_t compare(const uint8_t*, int32_t, const uint16_t*, int32_t);
template int32_t compare(const uint16_t*, int32_t, const uint8_t*, int32_t);
template int32_t compare(const uint16_t*, int32_t, const uint16_t*, int32_t);
template int32_t hash(const int8_t*, int32_t, int32_t);
template int32_t hash(const uint8_t*, int32_t, int32_t);
template int32_t hash(const int16_t*, int32_t, int32_t);
template int32_t hash(const uint16_t*, int32_t, int32_t);
template int32_t hash(const int32_t*, int32_t, int32_t);
template int32_t find_char(const uint8_t*, int32_t, int32_t, int32_t);
template int32_t find_char(const uint16_t*, int32_t, int32_t, int32_t);
template int32_t find_text(const uint8_t*, int32_t, int32_t, const uint8_t*, int32_t);
template int32_t find_text(const uint16_t*, int32_t, int32_t, const uint8_t*, int32_t);
template int32_t find_text(const uint16_t*, int32_t, int32_t, const uint16_t*, int32_t);

}  // namespace newvm::jit::kernels

#ifdef __clang__
#pragma clang attribute pop
#endif
