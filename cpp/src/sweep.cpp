#include "sweep.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <type_traits>

#include "require.hpp"
#include "wavematch/parallel.hpp"

namespace wavematch {
namespace {

template <class Real>
const Sweeps<Real>& sweeps_of(const OscillatorBank& bank) {
  if constexpr (std::is_same_v<Real, float>) {
    return bank.kernels().quick;
  } else {
    return bank.kernels().exact;
  }
}

using Hits = std::array<std::vector<Hit>, kMostLanes>;

Hit* add_hit(void* sink, int lane) {
  return &static_cast<Hits*>(sink)->data()[lane].emplace_back();
}

double level(const Threshold& threshold, double cutoff, double margin, double highest) {
  return std::min(std::max(cutoff, threshold.share * highest), highest) - margin;
}

// A rigid oscillator has no state to advance: its response is the ground's.
double screen_rigid(const Oscillator& oscillator, const std::vector<Ground>& grounds,
                    const Threshold& threshold, double cutoff, double margin,
                    std::vector<Hit>& hits) {
  const Index samples = grounds[0].samples();
  Eigen::ArrayXd sizes = Eigen::ArrayXd::Zero(samples);
  for (const Ground& ground : grounds) {
    sizes += Eigen::Map<const Eigen::ArrayXd>(ground.acc(), samples).square();
  }
  sizes = sizes.sqrt() * std::abs(oscillator.gain());
  const double highest = sizes.maxCoeff(), least = level(threshold, cutoff, margin, highest);
  for (Index sample = 0; sample + 1 < samples; ++sample) {
    const double bound = std::max(sizes[sample], sizes[sample + 1]);
    if (bound < least) continue;
    Hit& hit = hits.emplace_back(Hit{sample, {}, bound, 0});
    for (Index c = 0; c < count(grounds); ++c) {
      hit.state[c][1] = oscillator.gain().imag() * grounds.data()[c].acc()[sample];
    }
  }
  return highest;
}

// The kernels leave the last interval out, because it alone holds the free vibration.
template <class Real>
Hit last_interval(const OscillatorBank& bank, Index index, const std::vector<Ground>& grounds,
                  const Checkpoints<Real>* checkpoints, double unit) {
  const Oscillator& oscillator = bank[index];
  Hit hit{grounds[0].samples() - 1, {}, 0, 0};
  for (Index c = 0; c < count(grounds); ++c) {
    const Ground& ground = grounds.data()[c];
    const double acc = ground.acc()[hit.sample];
    const Complex state = oscillator.rigid()
                              ? oscillator.gain() * acc
                              : checkpoints[c].state(bank, index, ground, hit.sample, unit);
    hit.state[c][0] = state.real();
    hit.state[c][1] = state.imag();
    const Complex gain = oscillator.gain(), pole = oscillator.pole();
    hit.bound += std::sqrt(std::norm(state)) + std::sqrt(std::norm(gain)) * std::abs(acc);
    hit.sag += std::sqrt(std::norm(pole * (pole * state + gain * acc) - gain * acc)) / 8;
  }
  return hit;
}

template <class Real>
std::array<double, kMostLanes> cutoffs_of(const OscillatorBank& bank, Index group,
                                          const Threshold& threshold, const Screen<Real>& task,
                                          int worker) {
  const Index lanes = bank.lanes(), first = group * lanes;
  const Index used = std::min(lanes, bank.size() - first);
  std::array<double, kMostLanes> cutoffs{};
  if (threshold.cutoffs) std::copy_n(threshold.cutoffs + first, used, cutoffs.data());
  if (!threshold.cutoff_of_outline) return cutoffs;
  Real points[2 * kOutlinePoints * kMostLanes];
  sweeps_of<Real>(bank).outline(task.components[0].states, task.components[1].states, task.blocks,
                                points);
  for (Index lane = 0; lane < used; ++lane) {
    Outline outline;
    for (Index i = 0; i < count(outline); ++i) {
      outline.data()[i] = task.unit * points[i * lanes + lane];
    }
    cutoffs.data()[lane] = threshold.cutoff_of_outline(first + lane, outline, worker);
  }
  return cutoffs;
}

template <class Real>
void sweep_in(const OscillatorBank& bank, const std::vector<Ground>& grounds,
              const Threshold& threshold, double unit, int threads, const Visitor& visit) {
  struct Workspace {
    Checkpoints<Real> checkpoints[2];
    Hits hits;
  };
  const Index lanes = bank.lanes();
  std::vector<Blocks<Real>> blocks;
  for (const Ground& ground : grounds) blocks.push_back(ground.in_blocks<Real>(unit));
  std::vector<Workspace> spaces(static_cast<std::size_t>(team_size(bank.groups(), threads)));
  const auto margin_of = [&](Index index) {
    return threshold.margins ? threshold.margins[index] : 0;
  };
  const auto narrow = [&](double value) {
    constexpr double kMost = std::numeric_limits<Real>::max();
    return static_cast<Real>(std::clamp(value / unit, -kMost, kMost));
  };
  parallel_for(bank.groups(), threads, [&](Index group, int worker) {
    Workspace& space = spaces.data()[worker];
    Real cutoffs[kMostLanes], margins[kMostLanes], sampled[kMostLanes];
    Screen<Real> task{bank.constants<Real>(group),
                      {},
                      grounds[0].blocks(),
                      grounds[0].samples() - 1,
                      cutoffs,
                      margins,
                      static_cast<Real>(threshold.share),
                      threshold.turning_only,
                      unit,
                      add_hit,
                      &space.hits,
                      sampled};
    for (Index c = 0; c < count(grounds); ++c) {
      const Blocks<Real>& own = blocks.data()[c];
      space.checkpoints[c].run(bank, group, own);
      task.components[c] = {own.acc.data(), own.bounds.data(), space.checkpoints[c].data()};
    }
    const std::array<double, kMostLanes> wanted = cutoffs_of(bank, group, threshold, task, worker);
    for (Index lane = 0; lane < lanes; ++lane) {
      const Index index = group * lanes + lane;
      const bool used = index < bank.size() && !bank[index].rigid();
      cutoffs[lane] = used ? narrow(wanted.data()[lane]) : 0;
      margins[lane] = used ? narrow(margin_of(index)) : -std::numeric_limits<Real>::infinity();
      space.hits.data()[lane].clear();
    }
    sweeps_of<Real>(bank).screen[grounds.size() - 1](task);

    for (Index lane = 0; lane < lanes && group * lanes + lane < bank.size(); ++lane) {
      const Index index = group * lanes + lane;
      const double cutoff = wanted.data()[lane], margin = margin_of(index);
      std::vector<Hit>& hits = space.hits.data()[lane];
      const double highest =
          bank[index].rigid() ? screen_rigid(bank[index], grounds, threshold, cutoff, margin, hits)
                              : unit * sampled[lane];
      const double least = level(threshold, cutoff, margin, highest);
      hits.erase(std::remove_if(hits.begin(), hits.end(),
                                [&](const Hit& hit) { return hit.bound < least; }),
                 hits.end());
      hits.push_back(last_interval(bank, index, grounds, space.checkpoints, unit));
      visit(index, hits, highest, worker);
    }
  });
}

}  // namespace

const Eigen::Matrix<double, kMoments, kBlock + 1>& block_polynomials() {
  static const auto polynomials = [] {
    Eigen::Matrix<double, kMoments, kBlock + 1> rows;
    rows.row(0).setOnes();
    for (Index k = 0; k < kMoments; ++k) {
      if (k > 0)
        rows.row(k) =
            rows.row(k - 1).cwiseProduct(Eigen::RowVectorXd::LinSpaced(kBlock + 1, -1, 1));
      for (Index j = 0; j < k; ++j) rows.row(k) -= rows.row(k).dot(rows.row(j)) * rows.row(j);
      rows.row(k).normalize();
    }
    return rows;
  }();
  return polynomials;
}

Ground::Ground(VectorView acc) : samples_(acc.size()) {
  require(samples_ > 0, "the record is empty");
  require_moderate(acc, "the record must be finite");
  const Index blocks = (samples_ + kBlock * kStride - 1) / (kBlock * kStride) * kStride;
  acc_.resize(blocks * kBlock + 1);
  acc_.head(samples_) = acc;
  acc_.tail(acc_.size() - samples_).setZero();
}

template <class Real>
Blocks<Real> Ground::in_blocks(double unit) const {
  constexpr bool kQuick = std::is_same_v<Real, float>;
  Blocks<Real> made{(acc_ * (1 / unit)).cast<Real>(), {}, {}};
  made.bounds.reserve(static_cast<std::size_t>(blocks()));
  made.moments.resize(kMoments, kQuick ? blocks() : 0);
  const Eigen::Matrix<Real, kMoments, kBlock + 1> polynomials = block_polynomials().cast<Real>();
  for (Index block = 0; block < blocks(); ++block) {
    const auto first = made.acc.template segment<kBlock>(block * kBlock).array();
    const auto second = made.acc.template segment<kBlock>(block * kBlock + 1).array();
    made.bounds.push_back({(first.abs() + second.abs()).sum() / 2,
                           first.abs().max(second.abs()).maxCoeff(),
                           (second - first).abs().maxCoeff()});
    if (kQuick) {
      made.moments.col(block) =
          polynomials.lazyProduct(made.acc.template segment<kBlock + 1>(block * kBlock));
    }
  }
  return made;
}

std::vector<Ground> grounds_of(RowMatrixView record) {
  require(record.rows() == 1 || record.rows() == 2, "a record has one component or two");
  std::vector<Ground> grounds;
  for (Index c = 0; c < record.rows(); ++c) grounds.emplace_back(record.row(c).transpose());
  return grounds;
}

template <class Real>
void Checkpoints<Real>::run(const OscillatorBank& bank, Index group, const Blocks<Real>& ground) {
  const Index blocks = count(ground.bounds);
  const int terms = bank.terms(group);
  states_.resize(2 * bank.lanes() * (blocks + 1));
  sweeps_of<Real>(bank).checkpoints(
      bank.constants<Real>(group), terms > kMoments ? ground.acc.data() : ground.moments.data(),
      terms > kMoments ? kBlock : kMoments, terms, blocks, states_.data());
}

template <class Real>
Complex Checkpoints<Real>::state(const OscillatorBank& bank, Index oscillator, const Ground& ground,
                                 Index sample, double unit) const {
  const Index lanes = bank.lanes(), block = sample / kBlock;
  const Index at = 2 * block * lanes + oscillator % lanes;
  Complex state(unit * states_[at], unit * states_[at + lanes]);
  for (Index k = block * kBlock; k < sample; ++k) {
    state = bank[oscillator].step()(state, ground.acc()[k], ground.acc()[k + 1]);
  }
  return state;
}

template Blocks<double> Ground::in_blocks(double) const;
template class Checkpoints<double>;

void sweep(const OscillatorBank& bank, const std::vector<Ground>& grounds,
           const Threshold& threshold, int threads, const Visitor& visit) {
  if (!bank.quick()) return sweep_in<double>(bank, grounds, threshold, 1, threads, visit);
  double unit = 1e-200;
  for (const Ground& ground : grounds) {
    unit = std::max(unit,
                    Eigen::Map<const Vector>(ground.acc(), ground.samples()).cwiseAbs().maxCoeff());
  }
  sweep_in<float>(bank, grounds, threshold, unit, threads, visit);
}

PeakLists::PeakLists(const OscillatorBank& bank)
    : lanes_(bank.lanes()), groups_(static_cast<std::size_t>(bank.groups())) {}

void PeakLists::add(Index oscillator, const std::vector<Peak>& list) {
  auto& group = groups_.data()[oscillator / lanes_];
  group.reserve(static_cast<std::size_t>(3 * lanes_));
  for (const Peak& peak : list) group.emplace_back(oscillator, peak);
}

Peaks PeakLists::gather(Index components) const {
  Index total = 0, at = 0;
  for (const auto& group : groups_) total += count(group);
  Peaks peaks{IndexVector(total), Vector(total), Vector(total), RowMatrix(components, total)};
  for (const auto& group : groups_) {
    for (const auto& [oscillator, peak] : group) {
      peaks.oscillator[at] = oscillator;
      peaks.time[at] = peak.time;
      peaks.value[at] = peak.value;
      for (Index c = 0; c < components; ++c) peaks.weights(c, at) = peak.weights[c];
      ++at;
    }
  }
  return peaks;
}

}  // namespace wavematch
