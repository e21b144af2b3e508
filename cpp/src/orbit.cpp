#include "orbit.hpp"

#include <algorithm>
#include <cmath>

namespace wavematch {
namespace {

constexpr int kMostHalvings = 10;

}  // namespace

void Orbit::sample(const Oscillator& oscillator, const std::vector<Ground>& grounds,
                   const std::vector<Hit>& hits, double level, double highest) {
  points.clear();
  const double allowed = kTolerance * std::max({level, 1e-2 * highest, 1e-100});
  const double least = (1 - 2 * kTolerance) * level;
  const auto add = [&](double time, Complex x, Complex y) {
    const Point point{time, x.imag(), y.imag()};
    if (point.radius_squared() >= least * least) points.push_back(point);
  };
  Transition substeps[kMostHalvings + 1];
  bool known[kMostHalvings + 1] = {};
  double steps = 0, sag = 0;  // since the last point; sag grows with the square of the steps
  Index next = -1;
  for (const Hit& hit : hits) {
    if (hit.bound < level && &hit != &hits.back()) continue;
    const Interval x = grounds[0].interval(hit, 0), y = grounds[1].interval(hit, 1);
    const double time = static_cast<double>(hit.sample);
    steps += 1;
    sag = std::max(sag, hit.sag);
    // Sharp turns between short steps are where a skipped sample could hide a peak.
    if (hit.sample != next || x.last || oscillator.rigid() || sag * steps * steps > allowed) {
      add(time, x.state, y.state);
      steps = 1;
      sag = hit.sag;
    }
    next = hit.sample + 1;
    int halvings = 0;
    for (double left = hit.sag; left > allowed && halvings < kMostHalvings; left /= 4) ++halvings;
    if (halvings > 0 && !oscillator.rigid()) {
      const double length = 1.0 / (1 << halvings);
      if (!known[halvings]) substeps[halvings] = oscillator.advance(length);
      known[halvings] = true;
      const double x_rise = x.second - x.first, y_rise = y.second - y.first;
      Complex x_state = x.state, y_state = y.state;
      for (double at = 0; at + length < 1; at += length) {
        x_state = substeps[halvings](x_state, x.first + at * x_rise, x.second + at * x_rise);
        y_state = substeps[halvings](y_state, y.first + at * y_rise, y.second + at * y_rise);
        add(time + at + length, x_state, y_state);
      }
    }
    const Hit* following = &hit + 1;
    if (!x.last && following->sample == next && following->bound >= level) continue;
    Complex x_state = oscillator.step()(x.state, x.first, x.second);
    Complex y_state = oscillator.step()(y.state, y.first, y.second);
    add(time + 1, x_state, y_state);
    if (!x.last || oscillator.rigid() || hit.bound < level) continue;
    const double length = std::sqrt(4 * kTolerance) / oscillator.frequency();
    const Complex decay = std::exp(oscillator.pole() * length);
    for (double at = length; at < oscillator.free_span() + length; at += length) {
      add(time + 1 + at, x_state *= decay, y_state *= decay);
    }
  }
}

}  // namespace wavematch
