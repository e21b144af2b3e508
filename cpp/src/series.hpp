// The response over a stretch of at most one radian, as a power series that is exact to rounding.
#pragma once

#include <array>
#include <cmath>

namespace wavematch {

constexpr int kMostTerms = 24;

constexpr std::array<double, kMostTerms + 2> kReciprocals = [] {
  std::array<double, kMostTerms + 2> values{};
  for (std::size_t n = 1; n < values.size(); ++n) values[n] = 1.0 / static_cast<double>(n);
  return values;
}();

// How many terms of exp(z) matter, for abs(z) <= 1.
inline int terms_for(double size) {
  return size < 0.01 ? 8 : size < 0.05 ? 10 : size < 0.2 ? 13 : size < 0.5 ? 16 : 20;
}

// A polynomial on [0, 1].
struct Series {
  double coefficients[kMostTerms];
  int terms;

  double operator()(double x) const {
    double value = 0;
    for (int n = terms - 1; n >= 0; --n) value = value * x + coefficients[n];
    return value;
  }

  Series derivative() const {
    Series slope;
    slope.terms = terms - 1;
    for (int n = 1; n < terms; ++n) slope.coefficients[n - 1] = n * coefficients[n];
    return slope;
  }

  // The root between two points where the polynomial has opposite signs: Newton's method, kept
  // inside the bracket. At a turning point the response is off by only the square of its error.
  double root(double low, double at_low, double high, double at_high) const {
    double x = low + (high - low) * at_low / (at_low - at_high);
    for (int iteration = 0; iteration < 60; ++iteration) {
      double value = 0, slope = 0;
      for (int n = terms - 1; n >= 0; --n) {
        slope = slope * x + value;
        value = value * x + coefficients[n];
      }
      if (value == 0) break;
      ((value < 0) == (at_low < 0) ? low : high) = x;
      const double next = x - value / slope;
      const bool inside = next >= low && next <= high;
      if (inside && std::abs(next - x) < 1e-5) return next;
      x = inside ? next : (low + high) / 2;
    }
    return x;
  }
};

}  // namespace wavematch
