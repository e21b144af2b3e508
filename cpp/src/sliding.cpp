// Time is in steps here. Within a step the ground's excess over the threshold is linear, so the
// block's velocity is a parabola.
#include <algorithm>
#include <cmath>

#include "require.hpp"
#include "wavematch/inelastic.hpp"

namespace wavematch {
namespace {

// The time after which speed + excess t + rise t^2 / 2 falls to zero, or 2 if it never does.
double time_to_stop(double speed, double excess, double rise) {
  const double squared = excess * excess - 2 * rise * speed;
  if (squared < 0 || (excess >= 0 && rise >= 0)) return 2;
  const double root = std::sqrt(squared);
  return excess < 0 ? 2 * speed / (root - excess) : (excess + root) / -rise;
}

// A push at time t during a slide moves the block for all the time that is left of it. Where the
// slide starts and stops the block is still, so moving those times changes nothing.
void add_slide(double start, double stop, double weight, Index samples, double* gradient) {
  for (Index sample = static_cast<Index>(start); sample < samples; ++sample) {
    const double left = stop - static_cast<double>(sample);
    if (left <= 0) break;
    const double from = std::max(start - static_cast<double>(sample), 0.0),
                 to = std::min(left, 1.0);
    const double first = to - from, second = (to * to - from * from) / 2;
    const double on_next = left * second - (to * to * to - from * from * from) / 3;
    gradient[sample] += weight * (left * first - second - on_next);
    if (sample + 1 < samples) gradient[sample + 1] += weight * on_next;
  }
}

}  // namespace

double sliding(VectorView acc, double dt, double threshold, double* gradient) {
  require(dt >= 1e-12 && dt <= 1e12, "dt must be positive and finite");
  require(std::abs(threshold) > 1e-60, "the threshold must not be zero");
  require_moderate(acc, "the record must be finite");
  const double sign = threshold < 0 ? -1 : 1, level = std::abs(threshold);
  const Index samples = acc.size();
  double distance = 0, speed = 0, start = 0;
  const auto stop_at = [&](double time) {
    if (gradient) add_slide(start, time, sign * dt * dt, samples, gradient);
    speed = 0;
  };
  for (Index sample = 0; sample < samples; ++sample) {
    const double first = sign * acc[sample] - level;
    const double second = (sample + 1 < samples ? sign * acc[sample + 1] : 0) - level;
    if (speed == 0 && first <= 0 && second <= 0) continue;
    const double rise = second - first;
    // One step can hold the end of a slide and the start of the next.
    double at = 0;
    for (int piece = 0; piece < 2; ++piece) {
      double excess = first;
      if (speed == 0) {
        if (piece > 0 || first <= 0) {
          if (second <= 0 || first > 0) break;
          at = std::max(at, -first / rise);
          excess = 0;
        }
        start = static_cast<double>(sample) + at;
      }
      const double stop = time_to_stop(speed, excess, rise), span = std::min(stop, 1 - at);
      distance += span * (speed + span * (excess / 2 + span * rise / 6));
      speed += span * (excess + span * rise / 2);
      const bool stopped = stop <= 1 - at || speed <= 0;
      at += span;
      if (!stopped) break;
      stop_at(static_cast<double>(sample) + at);
    }
  }
  if (speed > 0) {
    distance += speed * speed / (2 * level);
    stop_at(static_cast<double>(samples) + speed / level);
  }
  return distance * dt * dt;
}

}  // namespace wavematch
