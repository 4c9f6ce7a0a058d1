// StrictMath's functions. Java defines their results, to the last bit, as those of the algorithms of Sun's fdlibm 5.3,
// and the C library's differ. So the coefficients, the thresholds and the order of the operations are all given: even
// a regrouping of a sum would change results.
#pragma once

namespace newvm::strict {

double sin(double x);
double cos(double x);
double tan(double x);
double asin(double x);
double acos(double x);
double atan(double x);
double atan2(double y, double x);
double log(double x);
double log10(double x);
double log1p(double x);
double expm1(double x);
double sinh(double x);
double cosh(double x);
double tanh(double x);

}  // namespace newvm::strict
