// One linear oscillator under piecewise-linear ground acceleration, solved exactly.
#pragma once

#include "wavematch/types.hpp"

namespace wavematch {

enum class Response { pseudo_acceleration, relative_velocity, absolute_acceleration };

// Carries the state forward from a sample, given the ground at that sample and the next.
struct Transition {
  Complex decay, from, to;

  Complex operator()(Complex state, double first, double second) const {
    return decay * state + from * first + to * second;
  }
};

// The time from one sample to the next. The record's last interval ramps the ground to zero and
// goes on for ever, so it holds the free vibration.
struct Interval {
  Complex state;
  double first, second;
  bool last;
};

// A signed response, and when it occurs, in time steps from the start of its interval.
struct Extreme {
  double value, offset;
};

// The complex state y obeys y' = pole y + gain a, with time in steps, and the response is its
// imaginary part. This form has no cancellation at long periods.
class Oscillator {
 public:
  Oscillator(double period, double damping, double dt,
             Response response = Response::pseudo_acceleration);

  // A rigid oscillator, of period 0, moves with the ground and has no state.
  bool rigid() const { return rigid_; }
  Complex pole() const { return pole_; }
  Complex gain() const { return gain_; }
  // The natural frequency, in radians a step.
  double frequency() const { return frequency_; }
  const Transition& step() const { return step_; }

  // The transition over `offset` steps. Past one step it is that of the record's last interval.
  Transition advance(double offset) const;

  // The response of largest size in the interval, between samples too.
  Extreme extreme(const Interval& interval) const;

  // The same by Hermite interpolation, to about 0.01%, at a fraction of the cost.
  Extreme quick_extreme(const Interval& interval) const;

  // The steps within which a free vibration passes its largest response.
  double free_span() const;

  // No ground motion of unit sum of squares over `samples` samples gives a larger response.
  double largest_unit_response(Index samples) const;

 private:
  void search(const Interval& interval, double start, double length, Extreme& best) const;

  bool rigid_;
  double frequency_ = 0;
  Complex pole_, gain_;
  Transition step_;
  int pieces_ = 0;    // in which quick_extreme takes a step, or 0 if they would be too many
  Transition piece_;  // over one of them
};

}  // namespace wavematch
