// Java's arithmetic where it differs from C++'s. The interpreter runs it, and the JIT folds constants with it.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <type_traits>

namespace newvm::arithmetic {

// The least value over -1 overflows, which x86 traps and Java wraps.
template <typename T>
T divide(T x, T y) {
  return y == -1 ? -x : x / y;
}
template <typename T>
T remainder(T x, T y) {
  return y == -1 ? 0 : x % y;
}

template <typename T>
constexpr int kShiftMask = sizeof(T) * 8 - 1;

template <typename T>
T shift_left(T x, T y) {
  return static_cast<T>(static_cast<std::make_unsigned_t<T>>(x) << (y & kShiftMask<T>));
}
template <typename T>
T shift_right(T x, T y) {
  return x >> (y & kShiftMask<T>);
}
template <typename T>
T shift_right_unsigned(T x, T y) {
  return static_cast<T>(static_cast<std::make_unsigned_t<T>>(x) >> (y & kShiftMask<T>));
}

// NaN becomes 0, and what is out of range the nearest value in it.
template <typename T>
T truncate(double x) {
  if (std::isnan(x)) return 0;
  if (x >= static_cast<double>(std::numeric_limits<T>::max())) return std::numeric_limits<T>::max();
  if (x <= static_cast<double>(std::numeric_limits<T>::min())) return std::numeric_limits<T>::min();
  return static_cast<T>(x);
}

template <typename T>
int32_t compare(T x, T y, int32_t unordered = 0) {
  if (x == y) return 0;
  if (x < y) return -1;
  return x > y ? 1 : unordered;
}

}  // namespace newvm::arithmetic
