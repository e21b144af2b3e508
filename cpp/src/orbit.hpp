// The outer parts of the path that an oscillator's response to a pair draws in the plane.
#pragma once

#include <vector>

#include "sweep.hpp"

namespace wavematch {

struct Orbit {
  struct Point {
    double time, x, y;
    double radius_squared() const { return x * x + y * y; }
  };

  // A search can do with fewer points.
  explicit Orbit(const OscillatorBank& bank) : tolerance(bank.quick() ? 2e-3 : 5e-4) {}

  // Samples the parts of the path that lie `level` or more from the origin, in order of time.
  void sample(const Oscillator& oscillator, const std::vector<Ground>& grounds,
              const std::vector<Hit>& hits, double level, double highest);

  // The path leaves the chords between points by at most this share of the level.
  double tolerance;
  std::vector<Point> points;
};

}  // namespace wavematch
