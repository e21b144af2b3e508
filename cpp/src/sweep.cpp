#include "sweep.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "require.hpp"
#include "wavematch/parallel.hpp"

namespace wavematch {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct Workspace {
  Checkpoints checkpoints[2];
  std::vector<Hit> hits[kMostLanes];
};

void collect(void* sink, int lane, const Hit& hit) {
  static_cast<Workspace*>(sink)->hits[lane].push_back(hit);
}

double level(const Threshold& threshold, double floor, double margin, double highest) {
  return std::min(std::max(floor, threshold.share * highest), highest) - margin;
}

// A rigid oscillator has no state to advance: its response is the ground's.
double screen_rigid(const Oscillator& oscillator, const std::vector<Ground>& grounds,
                    const Threshold& threshold, double floor, double margin,
                    std::vector<Hit>& hits) {
  const Index samples = grounds[0].samples();
  Eigen::ArrayXd sizes = Eigen::ArrayXd::Zero(samples);
  for (const Ground& ground : grounds) {
    sizes += Eigen::Map<const Eigen::ArrayXd>(ground.acc(), samples).square();
  }
  sizes = sizes.sqrt() * std::abs(oscillator.gain());
  const double highest = sizes.maxCoeff(), least = level(threshold, floor, margin, highest);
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
Hit last_interval(const OscillatorBank& bank, Index index, const std::vector<Ground>& grounds,
                  const Workspace& space) {
  const Oscillator& oscillator = bank[index];
  Hit hit{grounds[0].samples() - 1, {}, 0, 0};
  for (Index c = 0; c < count(grounds); ++c) {
    const Ground& ground = grounds.data()[c];
    const double acc = ground.acc()[hit.sample];
    const Complex state = oscillator.rigid()
                              ? oscillator.gain() * acc
                              : space.checkpoints[c].state(bank, index, ground, hit.sample);
    hit.state[c][0] = state.real();
    hit.state[c][1] = state.imag();
    const Complex gain = oscillator.gain(), pole = oscillator.pole();
    hit.bound += std::sqrt(std::norm(state)) + std::sqrt(std::norm(gain)) * std::abs(acc);
    hit.sag += std::sqrt(std::norm(pole * (pole * state + gain * acc) - gain * acc)) / 8;
  }
  return hit;
}

}  // namespace

Ground::Ground(VectorView acc) : samples_(acc.size()) {
  require(samples_ > 0, "the record is empty");
  require_moderate(acc, "the record must be finite");
  const Index blocks = (samples_ + kBlock * kStride - 1) / (kBlock * kStride) * kStride;
  acc_.resize(blocks * kBlock + 1);
  acc_.head(samples_) = acc;
  acc_.tail(acc_.size() - samples_).setZero();
  bounds_.reserve(static_cast<std::size_t>(blocks));
  for (Index block = 0; block < blocks; ++block) {
    const auto first = acc_.segment<kBlock>(block * kBlock).array();
    const auto second = acc_.segment<kBlock>(block * kBlock + 1).array();
    bounds_.push_back({(first.abs() + second.abs()).sum() / 2,
                       first.abs().max(second.abs()).maxCoeff(),
                       (second - first).abs().maxCoeff()});
  }
}

std::vector<Ground> grounds_of(RowMatrixView record) {
  require(record.rows() == 1 || record.rows() == 2, "a record has one component or two");
  std::vector<Ground> grounds;
  for (Index c = 0; c < record.rows(); ++c) grounds.emplace_back(record.row(c).transpose());
  return grounds;
}

void Checkpoints::run(const OscillatorBank& bank, Index group, const Ground& ground) {
  states_.resize(2 * bank.kernels().lanes * (ground.blocks() + 1));
  bank.kernels().checkpoints(bank.group(group), ground.acc(), ground.blocks(), states_.data());
}

Complex Checkpoints::state(const OscillatorBank& bank, Index oscillator, const Ground& ground,
                           Index sample) const {
  const Index lanes = bank.kernels().lanes, block = sample / kBlock;
  const Index at = 2 * block * lanes + oscillator % lanes;
  Complex state(states_[at], states_[at + lanes]);
  for (Index k = block * kBlock; k < sample; ++k) {
    state = bank[oscillator].step()(state, ground.acc()[k], ground.acc()[k + 1]);
  }
  return state;
}

void sweep(const OscillatorBank& bank, const std::vector<Ground>& grounds,
           const Threshold& threshold, int threads, const Visitor& visit) {
  const Index lanes = bank.kernels().lanes;
  std::vector<Workspace> spaces(static_cast<std::size_t>(team_size(bank.groups(), threads)));
  parallel_for(bank.groups(), threads, [&](Index group, int worker) {
    Workspace& space = spaces.data()[worker];
    double floors[kMostLanes], margins[kMostLanes], highest[kMostLanes];
    for (Index lane = 0; lane < lanes; ++lane) {
      const Index index = group * lanes + lane;
      const bool used = index < bank.size();
      floors[lane] = used && threshold.floors ? threshold.floors[index] : 0;
      margins[lane] = used && threshold.margins ? threshold.margins[index] : 0;
      if (!used || bank[index].rigid()) margins[lane] = -kInfinity;
      space.hits[lane].clear();
    }
    Screen task{bank.group(group),
                {},
                grounds[0].blocks(),
                grounds[0].samples() - 1,
                floors,
                margins,
                threshold.share,
                threshold.turning_only,
                collect,
                &space,
                highest};
    for (Index c = 0; c < count(grounds); ++c) {
      const Ground& ground = grounds.data()[c];
      space.checkpoints[c].run(bank, group, ground);
      task.components[c] = {ground.acc(), ground.bounds(), space.checkpoints[c].data()};
    }
    bank.kernels().screen[grounds.size() - 1](task);

    for (Index lane = 0; lane < lanes && group * lanes + lane < bank.size(); ++lane) {
      const Index index = group * lanes + lane;
      const double margin = threshold.margins ? threshold.margins[index] : 0;
      std::vector<Hit>& hits = space.hits[lane];
      if (bank[index].rigid()) {
        highest[lane] = screen_rigid(bank[index], grounds, threshold, floors[lane], margin, hits);
      }
      const double least = level(threshold, floors[lane], margin, highest[lane]);
      hits.erase(std::remove_if(hits.begin(), hits.end(),
                                [&](const Hit& hit) { return hit.bound < least; }),
                 hits.end());
      hits.push_back(last_interval(bank, index, grounds, space));
      visit(index, hits, highest[lane], worker);
    }
  });
}

Peaks gather(const std::vector<std::vector<Summit>>& summits, Index components) {
  Index total = 0, at = 0;
  for (const auto& list : summits) total += count(list);
  Peaks peaks{IndexVector(total), Vector(total), Vector(total), RowMatrix(components, total)};
  for (Index index = 0; index < count(summits); ++index) {
    for (const Summit& summit : summits.data()[index]) {
      peaks.oscillator[at] = index;
      peaks.time[at] = summit.time;
      peaks.value[at] = summit.value;
      for (Index c = 0; c < components; ++c) peaks.weights(c, at) = summit.weights[c];
      ++at;
    }
  }
  return peaks;
}

}  // namespace wavematch
