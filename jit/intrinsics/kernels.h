// The loops over strings and arrays that compiled code calls instead of the library's. They take 32 bytes at a time,
// and may be called only if can_use_vectors(). None touches a byte outside the range that it is given.
//
// uint8_t is a Latin-1 character and uint16_t a UTF-16 one.
#pragma once

#include <cstdint>

namespace newvm::jit::kernels {

// The index of the first elements that differ, or -1. An element has 1 << `shift` bytes.
int32_t mismatch(const uint8_t* a, const uint8_t* b, int32_t count, int32_t shift);
// 1 or 0.
int32_t are_equal(const uint8_t* a, const uint8_t* b, int32_t count);
// As String.compareTo.
template <typename A, typename B>
int32_t compare(const A* a, int32_t a_count, const B* b, int32_t b_count);
// As Arrays.hashCode, from this starting value.
template <typename T>
int32_t hash(const T* elements, int32_t count, int32_t start);

// How many bytes at the start are ASCII.
int32_t count_ascii(const uint8_t* bytes, int32_t count);
// These two search from `from` up to `end`, and give an index or -1. The pattern is not empty.
template <typename T>
int32_t find_char(const T* text, int32_t from, int32_t end, int32_t wanted);
template <typename T, typename P>
int32_t find_text(const T* text, int32_t from, int32_t end, const P* pattern, int32_t count);

void inflate(const uint8_t* from, uint16_t* to, int32_t count);
// Stops at the first character above `greatest`, which is 0x7f or 0xff. Gives the number converted.
int32_t compress(const uint16_t* from, uint8_t* to, int32_t count, int32_t greatest);

}  // namespace newvm::jit::kernels
