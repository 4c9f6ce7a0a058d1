// HotSpot's running averages. They are 32-bit floats there, and TLAB sizes only come out the same if they are here.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace newvm {

class WeightedAverage {
 public:
  // The new sample counts for `weight` per cent; the first few count for more, there being little to average yet.
  void sample(float value, int64_t weight) {
    const auto percent = static_cast<float>(std::max(weight, 100 / ++count_));
    average_ = (100 - percent) * average_ / 100 + percent * value / 100;
  }
  [[nodiscard]] float value() const { return average_; }

  // Time passes without a sample.
  void skip() { ++count_; }

 private:
  float average_ = 0;
  int64_t count_ = 0;
};

// The bytes that a young collection promotes: the average plus three deviations, to be on the safe side.
class PaddedAverage {
 public:
  void sample(float value) {
    average_.sample(value, kWeight);
    if (value == 0) {
      deviation_.skip();
    } else {
      deviation_.sample(std::fabs(value - average_.value()), kWeight);
    }
  }
  [[nodiscard]] size_t padded() const { return static_cast<size_t>(average_.value() + kPadding * deviation_.value()); }

 private:
  static constexpr int kWeight = 10;
  static constexpr float kPadding = 3;
  WeightedAverage average_, deviation_;
};

}  // namespace newvm
