#include "wavematch/bank.hpp"

#include <algorithm>
#include <cmath>

#include "orbit.hpp"
#include "require.hpp"
#include "sweep.hpp"
#include "wavematch/parallel.hpp"

namespace wavematch {
namespace {

void lay_out(const Oscillator& oscillator, double* lane, Index lanes) {
  const auto set = [&](Index index, double value) { lane[index * lanes] = value; };
  const auto set_complex = [&](Index index, Complex value) {
    set(index, value.real());
    set(index + 1, value.imag());
  };
  const Transition& step = oscillator.step();
  const Complex pole = oscillator.pole(), gain = oscillator.gain();
  const double squared = std::norm(pole), size = std::sqrt(std::norm(gain));
  const double turn = std::min(1.0, kBlock * pole.imag());
  set_complex(kPole, pole);
  set_complex(kGain, gain);
  set_complex(kDecay, step.decay);
  set_complex(kFrom, step.from);
  set_complex(kTo, step.to);
  set(kFrequencySquared, squared);
  set(kGainSize, size);
  set(kBlockTurn, turn);
  set(kBlockGain, std::min(size, std::abs(gain.imag()) + std::abs(gain.real()) * turn));
  set(kStepTurn, std::min(1.0, pole.imag()));
  set(kSag, std::min(0.125, 4 / squared));
  Complex decay = 1, carried = 0;
  for (Index tap = kBlock; tap > 0; --tap) {
    set_complex(kTaps + 2 * tap, decay * step.to + carried);
    carried = decay * step.from;
    decay *= step.decay;
  }
  set_complex(kTaps, carried);
  set_complex(kBlockDecay, decay);
}

// Where a group's taps are smooth enough, replaces them by their moments. Returns how many count.
int compress(double* group, Index lanes) {
  constexpr double kTolerance = 3e-5;
  // Each column is one tap: the real parts of all lanes, and then the imaginary parts.
  Eigen::Map<Eigen::Matrix<double, Eigen::Dynamic, kBlock + 1>> taps(group + kTaps * lanes,
                                                                     2 * lanes, kBlock + 1);
  const Eigen::Matrix<double, Eigen::Dynamic, kMoments> moments =
      taps.lazyProduct(block_polynomials().transpose());
  const auto by_lane = [&](const Vector& squares) -> Eigen::ArrayXd {
    return squares.head(lanes) + squares.tail(lanes);
  };
  Eigen::ArrayXd left = by_lane(taps.rowwise().squaredNorm());
  const Eigen::ArrayXd allowed = kTolerance * kTolerance * left;
  for (int terms = 1; terms <= kMoments; ++terms) {
    left -= by_lane(moments.col(terms - 1).cwiseAbs2());
    if ((left <= allowed).all()) {
      taps.leftCols<kMoments>() = moments;
      return terms;
    }
  }
  return kBlock + 1;
}

// Adds a peak that is later than the others. Ripples on one crest count once.
void add_peak(std::vector<Peak>& list, const Peak& peak, const Oscillator& oscillator) {
  if (!list.empty()) {
    Peak& previous = list.back();
    const double gap = peak.time - previous.time;
    const bool same_side =
        peak.weights[0] * previous.weights[0] + peak.weights[1] * previous.weights[1] > 0;
    if (same_side && (gap <= 1 || (!oscillator.rigid() && gap * oscillator.frequency() < 0.8))) {
      if (peak.value > previous.value) previous = peak;
      return;
    }
  }
  list.push_back(peak);
}

void single_peaks(const Oscillator& oscillator, const Ground& ground, const std::vector<Hit>& hits,
                  double least, bool quick, std::vector<Peak>& list) {
  for (const Hit& hit : hits) {
    if (hit.bound < least && !list.empty()) continue;
    const Interval interval = ground.interval(hit);
    const Extreme peak = quick ? oscillator.quick_extreme(interval) : oscillator.extreme(interval);
    const double time = static_cast<double>(hit.sample) + peak.offset;
    add_peak(list, {time, std::abs(peak.value), {peak.value < 0 ? -1.0 : 1.0, 0}}, oscillator);
  }
}

void resultant_peaks(const Oscillator& oscillator, const std::vector<Orbit::Point>& points,
                     std::vector<Peak>& list) {
  // Points below the level are missing, so a neighbour in the list may be on another crest.
  const auto beaten_by = [&](const Orbit::Point& point, const Orbit::Point& other) {
    return other.radius_squared() > point.radius_squared() &&
           point.x * other.x + point.y * other.y > 0 &&
           std::abs(point.time - other.time) * oscillator.frequency() < 0.8 && !oscillator.rigid();
  };
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Orbit::Point& point = points[i];
    if (i > 0 && beaten_by(point, points[i - 1])) continue;
    if (i + 1 < points.size() && beaten_by(point, points[i + 1])) continue;
    const double radius = std::sqrt(point.radius_squared());
    if (radius == 0) continue;
    add_peak(list, {point.time, radius, {point.x / radius, point.y / radius}}, oscillator);
  }
  if (list.empty()) list.push_back({0, 0, {1, 0}});
}

}  // namespace

OscillatorBank::OscillatorBank(VectorView periods, VectorView dampings, double dt,
                               Response response, const std::string& instruction_set, bool quick)
    : size_(periods.size()),
      kernels_(&kernels_for(instruction_set)),
      quick_(quick),
      lanes_(quick ? kernels_->quick.lanes : kernels_->exact.lanes) {
  require(periods.size() == dampings.size(), "each period needs one damping");
  oscillators_.reserve(static_cast<std::size_t>(periods.size()));
  for (Index i = 0; i < periods.size(); ++i) {
    oscillators_.emplace_back(periods[i], dampings[i], dt, response);
  }
  const Index lanes = lanes_;
  constants_.resize(static_cast<std::size_t>(groups() * kConstants * lanes));
  for (Index i = 0; i < size(); ++i) {
    if ((*this)[i].rigid()) continue;
    lay_out((*this)[i], constants_.data() + i / lanes * kConstants * lanes + i % lanes, lanes);
  }
  terms_.assign(static_cast<std::size_t>(groups()), kBlock + 1);
  if (!quick) return;
  for (Index group = 0; group < groups(); ++group) {
    terms_.data()[group] = compress(constants_.data() + group * kConstants * lanes, lanes);
  }
  quick_constants_.reserve(constants_.size());
  for (const double value : constants_) quick_constants_.push_back(static_cast<float>(value));
}

template <>
const double* OscillatorBank::constants(Index group) const {
  return constants_.data() + group * kConstants * lanes_;
}

template <>
const float* OscillatorBank::constants(Index group) const {
  return quick_constants_.data() + group * kConstants * lanes_;
}

Vector OscillatorBank::spectrum(VectorView acc, int threads) const {
  std::vector<Ground> grounds;
  const Ground& ground = grounds.emplace_back(acc);
  Vector tops(size());
  Threshold threshold;
  threshold.turning_only = true;
  sweep(*this, grounds, threshold, threads,
        [&](Index index, std::vector<Hit>& hits, double top, int) {
          for (const Hit& hit : hits) {
            if (hit.bound <= top) continue;
            top = std::max(top, std::abs((*this)[index].extreme(ground.interval(hit)).value));
          }
          tops[index] = top;
        });
  return tops;
}

Peaks OscillatorBank::peaks(RowMatrixView record, VectorView cutoffs, double share, Index most,
                            int threads) const {
  require(cutoffs.size() == size() && !cutoffs.hasNaN(), "each oscillator needs one cutoff");
  require(share >= 0 && share <= 1, "share must be from 0 to 1");
  require(most >= 1, "most must be at least 1");
  const std::vector<Ground> grounds = grounds_of(record);
  const bool single = grounds.size() == 1;
  PeakLists found(*this);
  std::vector<Orbit> orbits(static_cast<std::size_t>(team_size(groups(), threads)), Orbit(*this));
  std::vector<std::vector<Peak>> lists(orbits.size());
  sweep(*this, grounds, {cutoffs.data(), nullptr, share, single}, threads,
        [&](Index index, std::vector<Hit>& hits, double highest, int worker) {
          const auto level = [&](double top) {
            return std::min(std::max(cutoffs[index], share * top), top);
          };
          std::vector<Peak>& list = lists.data()[worker];
          list.clear();
          if (single) {
            single_peaks((*this)[index], grounds[0], hits, level(highest), quick(), list);
          } else {
            Orbit& orbit = orbits.data()[worker];
            orbit.sample((*this)[index], grounds, hits, level(highest), highest);
            resultant_peaks((*this)[index], orbit.points, list);
          }
          std::sort(list.begin(), list.end(), [](const Peak& a, const Peak& b) {
            return a.value > b.value || (a.value == b.value && a.time < b.time);
          });
          const double least = level(list[0].value);
          while (count(list) > most || list.back().value < least) list.pop_back();
          found.add(index, list);
        });
  return found.gather(record.rows());
}

}  // namespace wavematch
