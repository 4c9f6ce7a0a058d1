// Every function of java.lang.Math that has a bound on its error, against long double, which has 11 more bits.
#include <bit>
#include <cmath>
#include <sstream>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

using Wide = long double;

struct Bound {
  Wide (*exact)(Wide, Wide);
  double ulps;
};

template <Wide (*kFunction)(Wide)>
Wide of_first(Wide x, Wide /*unused*/) {
  return kFunction(x);
}

// Java's special cases differ from C's in these.
Wide java_pow(Wide x, Wide y) { return fabsl(x) == 1 && !std::isfinite(y) ? NAN : powl(x, y); }
Wide product_error(Wide x, Wide y) {
  const auto a = static_cast<double>(x);
  const auto b = static_cast<double>(y);
  return std::fma(a, b, -(a * b));
}

const std::map<std::string, Bound>& bounds() {
  static const std::map<std::string, Bound> table = {
      {"sin", {of_first<sinl>, 1}},     {"cos", {of_first<cosl>, 1}},     {"tan", {of_first<tanl>, 1}},
      {"asin", {of_first<asinl>, 1}},   {"acos", {of_first<acosl>, 1}},   {"atan", {of_first<atanl>, 1}},
      {"exp", {of_first<expl>, 1}},     {"expm1", {of_first<expm1l>, 1}}, {"log", {of_first<logl>, 1}},
      {"log10", {of_first<log10l>, 1}}, {"log1p", {of_first<log1pl>, 1}}, {"cbrt", {of_first<cbrtl>, 1}},
      {"sinh", {of_first<sinhl>, 2.5}}, {"cosh", {of_first<coshl>, 2.5}}, {"tanh", {of_first<tanhl>, 2.5}},
      {"sqrt", {of_first<sqrtl>, 0.5}}, {"floor", {of_first<floorl>, 0}}, {"ceil", {of_first<ceill>, 0}},
      {"rint", {of_first<rintl>, 0}},   {"abs", {of_first<fabsl>, 0}},    {"pow", {java_pow, 1}},
      {"atan2", {atan2l, 2}},           {"hypot", {hypotl, 1.5}},         {"IEEEremainder", {remainderl, 0}},
      {"fma", {product_error, 0}}};
  return table;
}

bool is_within(double result, Wide exact, double ulps) {
  const auto rounded = static_cast<double>(exact);
  if (std::isnan(rounded)) return std::isnan(result);
  if (std::isinf(rounded) || exact == 0) return std::bit_cast<int64_t>(result) == std::bit_cast<int64_t>(rounded);
  return fabsl(result - exact) <= ulps * scalbnl(1, std::max(ilogbl(exact), -1022) - 52);
}

class MathBounds : public testing::TestWithParam<int> {};

TEST_P(MathBounds, HoldInBothTiers) {
  REQUIRE_JDK(GetParam());
  const char* more = std::getenv("NEWVM_MATH_SAMPLES");
  const Words program = {on_jdk(GetParam()), "-cp", fixtures("library_math"), "MathSamples",
                         more != nullptr ? more : "500"};
  const Outcome interpreted = run_newvm(Words{"-Xint"} + program);
  ASSERT_EQ(interpreted.status, 0) << interpreted;
  EXPECT_TRUE(run_newvm(Words{"-XX:CompileThreshold=100", "-Xbatch"} + program).out == interpreted.out);

  std::set<std::string> seen;
  std::istringstream lines(interpreted.out);
  std::array<int64_t, 3> bits{};
  for (std::string name; lines >> name >> bits[0] >> bits[1] >> bits[2];) {
    const auto [x, y, result] = std::bit_cast<std::array<double, 3>>(bits);
    const Bound& bound = bounds().at(name);
    seen.insert(name);
    EXPECT_TRUE(is_within(result, bound.exact(x, y), bound.ulps))
        << name << std::hexfloat << " " << x << " " << y << " gave " << result;
  }
  EXPECT_EQ(seen.size(), bounds().size());
}

INSTANTIATE_TEST_SUITE_P(Library, MathBounds, testing::Values(17, 25), testing::PrintToStringParamName());

}  // namespace
}  // namespace newvm::test
