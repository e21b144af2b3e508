#include "wavematch/oscillator.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "require.hpp"
#include "series.hpp"

namespace wavematch {
namespace {

constexpr double kPi = 3.141592653589793;
// Radians a step. Beyond this an oscillator follows the ground to rounding.
constexpr double kRigidFrequency = 1e9;
// A free vibration has died away after this many time constants.
constexpr double kDecayed = 40;
// Radians. The longest piece that one Hermite polynomial spans.
constexpr double kHermiteSpan = 1;
constexpr int kMostPieces = 12;

void keep_larger(Extreme& best, double value, double offset) {
  if (std::abs(value) > std::abs(best.value)) best = {value, offset};
}

// A response with its first two derivatives, over a piece of length 1.
struct Knot {
  double value, slope, bend;
};

// The turning points are those of the cubic through both knots, and the values the quintic's.
void keep_turns(const Knot& a, const Knot& b, double start, double length, Extreme& best) {
  const double rise = b.value - a.value;
  const double square = 3 * rise - 2 * a.slope - b.slope, cube = a.slope + b.slope - 2 * rise;
  const double discriminant = square * square - 3 * cube * a.slope;
  if (!(discriminant > 0)) return;
  const double q = -(square + std::copysign(std::sqrt(discriminant), square));
  const double first = a.bend / 2 - square, last = b.bend / 2 - square - 3 * cube;
  for (const auto& [above, below] : {std::pair(a.slope, q), std::pair(q, 3 * cube)}) {
    if ((above < 0) != (below < 0) || std::abs(above) >= std::abs(below)) continue;
    const double x = above / below, hump = x * (1 - x);
    const double cubic = a.value + x * (a.slope + x * (square + x * cube));
    keep_larger(best, cubic + hump * hump * (first + x * (last - first)), start + x * length);
  }
}

}  // namespace

Oscillator::Oscillator(double period, double damping, double dt, Response response) {
  require(dt >= 1e-12 && dt <= 1e12, "dt must be positive and finite");
  require(period >= 0 && period <= 1e12 * dt, "periods must be finite and not negative");
  require(damping >= 0 && damping < 1, "dampings must be from 0 to below 1");
  rigid_ = 2 * kPi * dt >= kRigidFrequency * period;
  if (rigid_) {
    const bool moves = response != Response::relative_velocity;
    gain_ = {0, !moves ? 0.0 : response == Response::pseudo_acceleration ? -1.0 : 1.0};
  } else {
    frequency_ = 2 * kPi * dt / period;
    const double damped = frequency_ * std::sqrt((1 - damping) * (1 + damping));
    pole_ = {-damping * frequency_, damped};
    gain_ = response == Response::pseudo_acceleration ? Complex(frequency_ * frequency_)
            : response == Response::relative_velocity ? pole_ * dt
                                                      : pole_ * pole_;
    gain_ /= -damped;
  }
  piece_ = step_ = advance(1);
  if (rigid_ || frequency_ > kMostPieces * kHermiteSpan) return;
  pieces_ = 1 + static_cast<int>(frequency_ / kHermiteSpan);
  if (pieces_ > 1) piece_ = advance(1.0 / pieces_);
}

Transition Oscillator::advance(double offset) const {
  if (offset > 1) {
    const Complex decay = rigid_ ? 0 : std::exp(pole_ * (offset - 1));
    return {decay * step_.decay, decay * step_.from, decay * step_.to};
  }
  if (rigid_) return {0, gain_ * (1 - offset), gain_ * offset};
  // held = (exp(z) - 1) / z and ramp = (held - 1) / z, by series where those would cancel.
  const Complex z = pole_ * offset;
  Complex decay, held, ramp;
  if (frequency_ * offset < 1) {
    ramp = 1;
    for (int n = terms_for(frequency_ * offset); n > 2; --n) {
      ramp = 1.0 + ramp * (z * kReciprocals.data()[n]);
    }
    ramp *= 0.5;
    held = 1.0 + z * ramp;
    decay = 1.0 + z * held;
  } else {
    const Complex inverse = std::conj(z) / std::norm(z);
    decay = std::exp(z);
    held = (decay - 1.0) * inverse;
    ramp = (held - 1.0) * inverse;
  }
  const Complex to = gain_ * ramp * (offset * offset);
  return {decay, gain_ * held * offset - to, to};
}

double Oscillator::free_span() const {
  if (rigid_) return 0;
  return kDecayed / std::max(-pole_.real(), kDecayed / kPi * pole_.imag());
}

// Over at most one radian the second derivative, a free vibration, changes sign at most once.
// So the response has at most two turning points, and each can be bracketed.
void Oscillator::search(const Interval& interval, double start, double length,
                        Extreme& best) const {
  const double rise = interval.second - interval.first;
  const Complex state =
      start == 0 ? interval.state : advance(start)(interval.state, interval.first, interval.second);
  const Complex z = pole_ * length;
  const Complex rate = z * state + gain_ * (length * (interval.first + rise * start));
  Complex term = (z * rate + gain_ * (length * length * rise)) * 0.5;
  Series response;
  response.terms = terms_for(frequency_ * length) + 1;
  response.coefficients[0] = state.imag();
  response.coefficients[1] = rate.imag();
  for (int n = 2; n < response.terms; ++n) {
    response.coefficients[n] = term.imag();
    term *= z * kReciprocals.data()[n + 1];
  }
  const Series slope = response.derivative();
  const auto turn_between = [&](double low, double at_low, double high, double at_high) {
    if ((at_low < 0) == (at_high < 0)) return false;
    const double x = slope.root(low, at_low, high, at_high);
    keep_larger(best, response(x), std::min(start + x * length, 1.0));
    return true;
  };
  keep_larger(best, state.imag(), start);
  const double first = rate.imag(), last = slope(1);
  if (turn_between(0, first, 1, last)) return;
  const Series bend = slope.derivative();
  const double first_bend = bend.coefficients[0], last_bend = bend(1);
  if ((first_bend < 0) == (last_bend < 0)) return;
  const double x = bend.root(0, first_bend, 1, last_bend), middle = slope(x);
  turn_between(0, first, x, middle);
  turn_between(x, middle, 1, last);
}

Extreme Oscillator::extreme(const Interval& interval) const {
  const Complex end = step_(interval.state, interval.first, interval.second);
  Extreme best{end.imag(), 1};
  if (rigid_) {
    keep_larger(best, gain_.imag() * interval.first, 0);
    return best;
  }
  if (frequency_ <= 1) {
    search(interval, 0, 1, best);
  } else {
    // The response is a line plus a free vibration. Its envelope is convex and is touched once a
    // cycle, so of many cycles in one step only the first and the last can hold the peak.
    const double span = std::min(2 * free_span(), 0.5);
    const int pieces = static_cast<int>(std::ceil(frequency_ * span));
    for (int piece = 0; piece < pieces; ++piece) {
      search(interval, span * piece / pieces, span / pieces, best);
      search(interval, 1 - span * (piece + 1) / pieces, span / pieces, best);
    }
  }
  if (interval.last) {
    const Complex rate = pole_ * end;
    const double angle =
        std::atan2(std::abs(rate.imag()), rate.imag() < 0 ? rate.real() : -rate.real());
    const double wait = angle / pole_.imag();
    keep_larger(best, (std::exp(pole_ * wait) * end).imag(), 1 + wait);
  }
  return best;
}

Extreme Oscillator::quick_extreme(const Interval& interval) const {
  if (pieces_ == 0 || interval.last) return extreme(interval);
  const double length = kReciprocals.data()[pieces_], rise = interval.second - interval.first;
  const auto knot = [&](Complex state, double ground) {
    const Complex rate = pole_ * state + gain_ * ground;
    return Knot{state.imag(), rate.imag() * length,
                (pole_ * rate + gain_ * rise).imag() * (length * length)};
  };
  Complex state = interval.state;
  Knot before = knot(state, interval.first);
  Extreme best{before.value, 0};
  for (int piece = 0; piece < pieces_; ++piece) {
    const double start = piece * length, ground = interval.first + start * rise;
    state = piece_(state, ground, ground + rise);
    const Knot after = knot(state, ground + length * rise);
    keep_turns(before, after, start, length, best);
    keep_larger(best, after.value, std::min(start + length, 1.0));
    before = after;
  }
  return best;
}

// Cauchy-Schwarz, with the impulse response below exp(-decay t) times both abs(gain) and
// abs(Im gain) + abs(Re gain) damped t.
double Oscillator::largest_unit_response(Index samples) const {
  if (rigid_) return std::abs(gain_);
  const double steps = static_cast<double>(samples), decay = -pole_.real();
  const double memory = 1 / std::max(2 * decay, 1 / steps);
  const double by_envelope = std::abs(gain_) * std::sqrt(memory);
  if (decay < pole_.imag()) return by_envelope;
  const double by_slope = std::abs(gain_.imag()) / std::sqrt(2 * decay) +
                          std::abs(gain_.real()) * pole_.imag() / (2 * std::pow(decay, 1.5));
  return std::min(by_envelope, by_slope);
}

}  // namespace wavematch
