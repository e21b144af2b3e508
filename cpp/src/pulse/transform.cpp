#include "transform.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace wavematch::pulse {
namespace {

constexpr Index kTable = 256, kKnots = 32;  // points in each unit of x
constexpr std::array<double, 8> kDb4 = {
    0.2303778133088965,   0.7148465705529157,   0.6308807679298589, -0.027983769416859854,
    -0.18703481171909309, 0.030841381835560764, 0.0328830116668852, -0.010597401785069032};

// The two-scale relation at point n of a function that has `per_unit` points in each unit.
double refined(const Vector& phi, Index per_unit, Index n, bool high) {
  double sum = 0;
  for (std::size_t k = 0; k < kDb4.size(); ++k) {
    const Index i = n - static_cast<Index>(k) * per_unit;
    const double tap = high ? (k % 2 ? -1 : 1) * kDb4[7 - k] : kDb4[k];
    if (i >= 0 && i < phi.size()) sum += tap * phi[i];
  }
  return std::sqrt(2.0) * sum;
}

Vector tabulate() {
  Vector phi = Vector::Unit(8, 1);
  for (int pass = 0; pass < 60; ++pass) {
    phi = Vector::NullaryExpr(8, [&](Index n) { return refined(phi, 1, 2 * n, false); }).eval();
  }
  for (Index per_unit = 1; per_unit < kTable; per_unit *= 2) {
    const auto point = [&](Index n) { return refined(phi, per_unit, n, 2 * per_unit == kTable); };
    phi = Vector::NullaryExpr(14 * per_unit + 1, point).eval();
  }
  return phi;
}

// The knots of the broken line that is nearest to the wavelet in the mean square.
Vector broken_line(const Vector& psi, Index per_unit) {
  const Index gap = kTable / per_unit, last = 7 * per_unit;
  Vector means = Vector::Zero(last + 1), knots = means;
  for (Index k = 1; k < last; ++k) {
    for (Index i = 1 - gap; i < gap; ++i) {
      means[k] += psi[k * gap + i] * double(gap - std::abs(i)) / double(gap * gap);
    }
  }
  for (int pass = 0; pass < 30; ++pass) {
    for (Index k = 1; k < last; ++k) knots[k] = 1.5 * means[k] - (knots[k - 1] + knots[k + 1]) / 4;
  }
  return knots;
}

struct Tables {
  Vector psi = tabulate();
  Eigen::ArrayXf taps = broken_line(psi, Transform::kPerScale).cast<float>();
  Vector bends = Vector::Zero(7 * kKnots + 1);  // the change of slope at each knot
  Tables() {
    const Vector knots = broken_line(psi, kKnots) * kKnots;
    const Index inner = knots.size() - 1;
    bends = -2 * knots;
    bends.head(inner) += knots.tail(inner);
    bends.tail(inner) += knots.head(inner);
  }
};

const Tables& tables() {
  static const Tables made;
  return made;
}

}  // namespace

void add_atom(double scale, double time, double coefficient, Eigen::Ref<Vector> signal) {
  const double* psi = tables().psi.data();
  const double reach = kHalfSupport * scale, size = double(signal.size());
  const auto first = Index(std::clamp(std::ceil(time - reach), 0.0, size));
  const auto end = Index(std::clamp(std::ceil(time + reach), 0.0, size));
  const double rate = kTable / scale, height = coefficient / std::sqrt(scale);
  for (Index n = first; n < end; ++n) {
    const double place = (double(n) - time + reach) * rate;
    const Index i = std::clamp<Index>(Index(place), 0, 7 * kTable - 1);
    signal[n] += height * (psi[i] + (place - double(i)) * (psi[i + 1] - psi[i]));
  }
}

void Transform::assign(VectorView signal) {
  // The first entry serves every time before the signal, and the last every time after it.
  sums_.resize(std::size_t(signal.size()) + 1);
  Sums running = sums_[0] = {0, 0};
  for (Index n = 0; n < signal.size(); ++n) {
    running = {running.twice + running.once, running.once + signal[n]};
    sums_[std::size_t(n) + 1] = running;
  }
}

inline double Transform::integral(double time) const {
  const Index i = std::clamp<Index>(Index(time + 1), 0, Index(sums_.size()) - 1);
  const Sums& sums = sums_[std::size_t(i)];
  return sums.twice + (time + 1 - double(i)) * sums.once;
}

double Transform::at(Index scale, Index time) const {
  const Vector& bends = tables().bends;
  const double s = double(scale), gap = s / kKnots, first = double(time) - kHalfSupport * s;
  double sum = 0;
  for (Index k = 0; k < bends.size(); ++k) sum += bends[k] * integral(first + double(k) * gap);
  return sum / (s * std::sqrt(s));
}

Eigen::ArrayXf Transform::roughly(Index scale, Index size) const {
  const Eigen::ArrayXf& taps = tables().taps;
  constexpr Index kBlock = 16;
  const Index padded = (size + kBlock - 1) / kBlock * kBlock;
  const double s = double(scale), gap = s / kPerScale, first = -gap - kHalfSupport * s;
  const double factor = 1 / (gap * std::sqrt(s));
  Eigen::ArrayXf means(padded + taps.size()), values(padded);
  double before = integral(first - gap), here = integral(first);
  for (Index j = 0; j < means.size(); ++j) {
    const double after = integral(first + double(j + 1) * gap);
    means[j] = float((before - 2 * here + after) * factor);
    before = here;
    here = after;
  }
  for (Index j = 0; j < padded; j += kBlock) {
    Eigen::Array<float, kBlock, 1> sum = Eigen::Array<float, kBlock, 1>::Zero();
    for (Index k = 1; k + 1 < taps.size(); ++k) sum += taps[k] * means.segment<kBlock>(j + k);
    values.segment<kBlock>(j) = sum;
  }
  return values.head(size);
}

}  // namespace wavematch::pulse
