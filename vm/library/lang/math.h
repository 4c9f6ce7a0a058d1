// The functions of java.lang.Math for which HotSpot does not run the bytecode, which calls StrictMath, but routines
// that nearly always round correctly. Both tiers call these, so that they agree to the last bit.
#pragma once

namespace newvm::math {

double sin(double x);
double cos(double x);
double tan(double x);
double exp(double x);
double log(double x);
double log10(double x);
double pow(double x, double y);

}  // namespace newvm::math
