#include "orbit.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace wavematch {
namespace {

constexpr int kMostHalvings = 10;

// An oscillator's states under the two components.
struct States {
  Complex x, y;
};

class Sampler {
 public:
  Sampler(const Oscillator& oscillator, double level, double highest, double tolerance,
          std::vector<Orbit::Point>& points)
      : oscillator_(oscillator),
        allowed_(tolerance * std::max({level, 1e-2 * highest, 1e-100})),
        least_((1 - 2 * tolerance) * level),
        arc_(std::sqrt(4 * tolerance) / oscillator.frequency()),
        points_(points) {}

  // How far the path may leave a chord.
  double allowed() const { return allowed_; }

  void add(double time, const States& states) {
    const Orbit::Point point{time, states.x.imag(), states.y.imag()};
    if (point.radius_squared() >= least_ * least_) points_.push_back(point);
  }

  // Adds points inside an interval whose path leaves its chord by up to `sag`.
  void add_between(double time, const Interval& x, const Interval& y, double sag) {
    const double cycle = 2 * oscillator_.free_span();
    if (cycle < 0.5) {
      // Of many cycles in one step, only the first and the last can hold a peak.
      const Transition substep = oscillator_.advance(arc_), skip = oscillator_.advance(1 - cycle);
      walk(time, x, y, {x.state, y.state}, 0, cycle, arc_, substep);
      const States late{skip(x.state, x.first, x.second), skip(y.state, y.first, y.second)};
      walk(time, x, y, late, 1 - cycle, 1, arc_, substep);
      return;
    }
    int halvings = 0;
    double length = 1;
    // Past a few radians a step, `sag` is capped by the vibration's size and falls no longer.
    if (oscillator_.frequency() > 5) sag *= std::pow(oscillator_.frequency() / 5, 2);
    for (; halvings < kMostHalvings && sag > allowed_; sag /= 4) {
      ++halvings;
      length /= 2;
    }
    std::optional<Transition>& substep = substeps_[halvings];
    if (!substep) substep = oscillator_.advance(length);
    walk(time, x, y, {x.state, y.state}, 0, 1, length, *substep);
  }

  void add_free_vibration(double time, States states) {
    const Complex decay = std::exp(oscillator_.pole() * arc_);
    for (double at = arc_; at < oscillator_.free_span() + arc_; at += arc_) {
      states = {states.x * decay, states.y * decay};
      add(time + at, states);
    }
  }

 private:
  void walk(double time, const Interval& x, const Interval& y, States states, double start,
            double end, double length, const Transition& substep) {
    const double x_rise = x.second - x.first, y_rise = y.second - y.first;
    for (double at = start; at + length < end; at += length) {
      states = {substep(states.x, x.first + at * x_rise, x.second + at * x_rise),
                substep(states.y, y.first + at * y_rise, y.second + at * y_rise)};
      add(time + at + length, states);
    }
  }

  const Oscillator& oscillator_;
  double allowed_, least_;
  double arc_;  // the steps in which a free vibration leaves its chord by half the tolerance
  std::optional<Transition> substeps_[kMostHalvings + 1];
  std::vector<Orbit::Point>& points_;
};

}  // namespace

void Orbit::sample(const Oscillator& oscillator, const std::vector<Ground>& grounds,
                   const std::vector<Hit>& hits, double level, double highest) {
  points.clear();
  Sampler sampler(oscillator, level, highest, tolerance, points);
  const bool rigid = oscillator.rigid();
  double steps = 0, sag = 0;  // since the last point; a chord's sag grows with the steps squared
  Index next = -1;
  for (const Hit& hit : hits) {
    if (hit.bound < level && &hit != &hits.back()) continue;
    const Interval x = grounds[0].interval(hit, 0), y = grounds[1].interval(hit, 1);
    const double time = static_cast<double>(hit.sample);
    steps += 1;
    sag = std::max(sag, hit.sag);
    if (hit.sample != next || x.last || rigid || sag * steps * steps > sampler.allowed()) {
      sampler.add(time, {x.state, y.state});
      steps = 1;
      sag = hit.sag;
    }
    next = hit.sample + 1;
    if (!rigid && hit.bound >= level && hit.sag > sampler.allowed()) {
      sampler.add_between(time, x, y, hit.sag);
    }
    const Hit* following = &hit + 1;
    if (!x.last && following->sample == next && following->bound >= level) continue;
    const States end{oscillator.step()(x.state, x.first, x.second),
                     oscillator.step()(y.state, y.first, y.second)};
    sampler.add(time + 1, end);
    if (x.last && !rigid && hit.bound >= level) sampler.add_free_vibration(time + 1, end);
  }
}

}  // namespace wavematch
