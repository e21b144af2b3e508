#include "wavematch/rotd.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "orbit.hpp"
#include "require.hpp"
#include "wavematch/parallel.hpp"

namespace wavematch {
namespace {

constexpr double kDegree = 3.141592653589793 / 180;

struct Directions {
  std::array<double, kPaddedDirections> cosines{}, sines{};
  std::array<float, kPaddedDirections> short_cosines{}, short_sines{};

  Directions() {
    for (std::size_t i = 0; i < kDirections; ++i) {
      short_cosines[i] = static_cast<float>(cosines[i] = std::cos(kDegree * double(i)));
      short_sines[i] = static_cast<float>(sines[i] = std::sin(kDegree * double(i)));
    }
  }
};
const Directions kUnitVectors;

// Ranks the directions of one oscillator by their peaks. Only the parts of the orbit beyond a
// lower bound on the wanted rank's peak can change which direction has that rank.
class Ranking {
 public:
  explicit Ranking(const OscillatorBank& bank) : orbit_(bank) {}

  // A lower bound on the peak of this rank.
  double bound_from(const OscillatorBank& bank, const Outline& outline, Index rank) {
    const double size =
        Eigen::Map<const Vector>(outline.data(), count(outline)).cwiseAbs().maxCoeff();
    if (!(size > kLeastSize)) return 0;
    corners_.clear();
    for (const double value : outline) corners_.push_back(static_cast<float>(value / size));
    project(bank);
    return size * bracket(rank).first * (1 - 1e-5);
  }

  // `level` is a lower bound on the peak of rank `first`.
  void rank(const OscillatorBank& bank, Index index, const std::vector<Ground>& grounds,
            const std::vector<Hit>& hits, double highest, double level, Index first, Index last) {
    const double unit = highest > 0 ? 1 / highest : 1;
    // The checkpoints are too far apart to outline a fast oscillator's orbit well.
    if (bank[index].rigid() || bank[index].frequency() * kBlock > 1) {
      find_corners(hits, unit);
      project(bank);
      level = std::max(level, highest * bracket(first).first * (1 - 1e-6));
    }
    orbit_.sample(bank[index], grounds, hits, level, highest);
    corners_.clear();
    for (const Orbit::Point& point : orbit_.points) add_corner(point.x * unit, point.y * unit);
    project(bank);
    // Only the directions near the wanted ranks are put in order.
    const float low = bracket(first).first, high = bracket(last).second;
    below_ = count_below(low);
    order_.clear();
    for (std::size_t i = 0; i < kDirections; ++i) {
      if (peaks_[i] >= low && peaks_[i] < high) order_.emplace_back(peaks_[i], i);
    }
    std::sort(order_.begin(), order_.end());
  }

  // The sampled peak in the direction that has this rank.
  Peak peak_at(Index rank) const {
    const auto [peak, direction] = order_.data()[rank - below_];
    const double along = kUnitVectors.cosines[direction], across = kUnitVectors.sines[direction];
    const float x = kUnitVectors.short_cosines[direction], y = kUnitVectors.short_sines[direction];
    double best = 0, time = 0;
    // The first point that has the known peak, to rounding; or else the best of those near it.
    for (std::size_t i = 0; i < orbit_.points.size(); ++i) {
      const float size = std::abs(x * corners_[2 * i] + y * corners_[2 * i + 1]);
      if (size < 0.99f * peak) continue;
      const Orbit::Point& point = orbit_.points[i];
      const double value = along * point.x + across * point.y;
      if (std::abs(value) > std::abs(best)) {
        best = value;
        time = point.time;
      }
      if (size >= peak - kRounding) break;
    }
    const double sign = best < 0 ? -1 : 1;
    return {time, std::abs(best), {sign * along, sign * across}};
  }

 private:
  // Of a projection in single precision, on an orbit whose size is about 1.
  static constexpr float kRounding = 5e-7f;
  static constexpr double kLeastSize = 1e-100;  // below which squares may have underflowed

  void find_corners(const std::vector<Hit>& hits, double unit) {
    corners_.clear();
    const auto radius_squared = [&](std::size_t i) {
      return hits[i].state[0][1] * hits[i].state[0][1] + hits[i].state[1][1] * hits[i].state[1][1];
    };
    for (std::size_t i = 1; i + 1 < hits.size(); ++i) {
      if (radius_squared(i) >= std::max(radius_squared(i - 1), radius_squared(i + 1))) {
        add_corner(hits[i].state[0][1] * unit, hits[i].state[1][1] * unit);
      }
    }
  }

  Index count_below(float level) const {
    int below = 0;
    for (std::size_t i = 0; i < kDirections; ++i) below += peaks_[i] < level;
    return below;
  }

  // Close bounds on the peak of this rank: it is at least the first, and below the second.
  std::pair<float, float> bracket(Index rank) const {
    float low = 0,
          high = 1.01f * Eigen::Map<const Eigen::ArrayXf>(peaks_.data(), kDirections).maxCoeff() +
                 1e-30f;
    for (int halving = 0; halving < 9; ++halving) {
      const float middle = (low + high) / 2;
      const bool above = count_below(middle) > rank;
      low = above ? low : middle;
      high = above ? middle : high;
    }
    return {low, high};
  }

  void add_corner(double x, double y) {
    corners_.push_back(static_cast<float>(std::clamp(x, -1e30, 1e30)));
    corners_.push_back(static_cast<float>(std::clamp(y, -1e30, 1e30)));
  }

  void project(const OscillatorBank& bank) {
    bank.kernels().project(corners_.data(), count(corners_) / 2, kUnitVectors.short_cosines.data(),
                           kUnitVectors.short_sines.data(), peaks_.data());
  }

  Orbit orbit_;
  std::vector<float> corners_;
  std::array<float, kPaddedDirections> peaks_{};
  std::vector<std::pair<float, std::size_t>> order_;  // peaks and their directions
  Index below_ = 0;                                   // how many directions rank below those
};

// The exact peak in a sampled peak's direction.
double refine_peak(const Oscillator& oscillator, const std::vector<Ground>& grounds,
                   const std::vector<Hit>& hits, const Peak& sampled) {
  const auto [along, across] = sampled.weights;
  double top = sampled.value;
  for (const Hit& hit : hits) {
    if (hit.bound <= top) continue;
    const Interval x = grounds[0].interval(hit, 0), y = grounds[1].interval(hit, 1);
    const Interval turned{along * x.state + across * y.state, along * x.first + across * y.first,
                          along * x.second + across * y.second, x.last};
    const double end = oscillator.step()(turned.state, turned.first, turned.second).imag();
    if (x.last || std::max(std::abs(turned.state.imag()), std::abs(end)) + hit.sag > top) {
      top = std::max(top, std::abs(oscillator.extreme(turned).value));
    }
  }
  return top;
}

// Neighbouring directions peak at almost the same time, and share one entry.
void support_of(const Ranking& ranking, const Oscillator& oscillator, Index first, Index last,
                Index stride, std::vector<Peak>& entries) {
  entries.clear();
  double shares[kDirections];
  const double share = 1 / static_cast<double>((last - first) / stride + 1);
  for (Index rank = first; rank <= last; rank += stride) {
    const Peak peak = ranking.peak_at(rank);
    std::size_t at = 0;
    while (at < entries.size() && std::abs(entries[at].time - peak.time) *
                                          (oscillator.rigid() ? 1 : oscillator.frequency()) >
                                      0.3) {
      ++at;
    }
    if (at == entries.size()) {
      entries.push_back({peak.time, 0, {0, 0}});
      shares[at] = 0;
    }
    shares[at] += share;
    entries[at].time += (peak.time - entries[at].time) * (share / shares[at]);
    entries[at].value += share * peak.value;
    for (int c = 0; c < 2; ++c) entries[at].weights[c] += share * peak.weights[c];
  }
}

}  // namespace

RotatedSpectrum rotd(const OscillatorBank& bank, RowMatrixView pair, double percentile, Index ranks,
                     int threads) {
  require(pair.rows() == 2, "a pair has two components");
  require(percentile >= 0 && percentile <= 100, "the percentile must be from 0 to 100");
  require(ranks >= 0 && ranks <= kDirections, "ranks must be from 0 to 180");
  const std::vector<Ground> grounds = grounds_of(pair);
  const double position = percentile / 100 * (kDirections - 1);
  const Index below = static_cast<Index>(position), above = static_cast<Index>(std::ceil(position));
  const Index first = std::max<Index>(below - ranks, 0);
  const Index last = std::min<Index>(above + ranks, kDirections - 1);
  // The highest response alone gives the direction of rank r at least sin(r / 2 degrees) of it.
  Threshold threshold;
  threshold.share = (1 - 1e-9) * std::sin(static_cast<double>(first) / 2 * kDegree);

  Vector values(bank.size());
  PeakLists support(bank);
  std::vector<Ranking> rankings(static_cast<std::size_t>(team_size(bank.groups(), threads)),
                                Ranking(bank));
  std::vector<std::vector<Peak>> lists(rankings.size());
  Vector bounds(bank.size());
  threshold.cutoff_of_outline = [&](Index index, const Outline& outline, int worker) {
    return bounds[index] = rankings.data()[worker].bound_from(bank, outline, first);
  };
  sweep(bank, grounds, threshold, threads,
        [&](Index index, std::vector<Hit>& hits, double highest, int worker) {
          Ranking& ranking = rankings.data()[worker];
          const double level = std::max(threshold.share * highest, bounds[index]);
          ranking.rank(bank, index, grounds, hits, highest, level, first, last);
          const auto peak = [&](Index rank) {
            const Peak sampled = ranking.peak_at(rank);
            return ranks > 0 ? sampled.value : refine_peak(bank[index], grounds, hits, sampled);
          };
          const double low = peak(below), high = above == below ? low : peak(above);
          values[index] = low + (high - low) * (position - static_cast<double>(below));
          if (ranks == 0) return;
          support_of(ranking, bank[index], first, last, bank.quick() ? 3 : 1, lists.data()[worker]);
          support.add(index, lists.data()[worker]);
        });
  return {values, support.gather(2)};
}

}  // namespace wavematch
