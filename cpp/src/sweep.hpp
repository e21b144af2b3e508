// Finds the few intervals of a record in which each oscillator's response is near its top.
#pragma once

#include <array>
#include <functional>
#include <utility>
#include <vector>

#include "kernels.hpp"
#include "wavematch/bank.hpp"

namespace wavematch {

// A component as the kernels of one precision read it, padded with zeros to whole blocks.
template <class Real>
struct Blocks {
  Eigen::Matrix<Real, Eigen::Dynamic, 1> acc;
  std::vector<BlockBounds<Real>> bounds;
  Eigen::Matrix<Real, kMoments, Eigen::Dynamic> moments;  // in single precision only
};

// Polynomials that are orthonormal over a block's samples, one in each row.
const Eigen::Matrix<double, kMoments, kBlock + 1>& block_polynomials();

// One component.
class Ground {
 public:
  explicit Ground(VectorView acc);

  Index samples() const { return samples_; }
  Index blocks() const { return (acc_.size() - 1) / kBlock; }
  const double* acc() const { return acc_.data(); }
  // In multiples of `unit`.
  template <class Real>
  Blocks<Real> in_blocks(double unit = 1) const;

  Interval interval(Index sample, Complex state) const {
    return {state, acc_[sample], acc_[sample + 1], sample == samples_ - 1};
  }
  Interval interval(const Hit& hit, int component = 0) const {
    return interval(hit.sample, {hit.state[component][0], hit.state[component][1]});
  }

 private:
  Index samples_;
  Vector acc_;
};

std::vector<Ground> grounds_of(RowMatrixView record);

// The states of one group of oscillators at the start of every block.
template <class Real>
class Checkpoints {
 public:
  void run(const OscillatorBank& bank, Index group, const Blocks<Real>& ground);
  const Real* data() const { return states_.data(); }
  // `unit` is that of the blocks.
  Complex state(const OscillatorBank& bank, Index oscillator, const Ground& ground, Index sample,
                double unit = 1) const;

 private:
  Eigen::Matrix<Real, Eigen::Dynamic, 1> states_;
};

// Some of the outermost points of a pair's orbit: x and y in turn.
using Outline = std::array<double, 2 * kOutlinePoints>;

// See Screen. Without `cutoffs` the threshold is `share` of the highest response.
struct Threshold {
  const double* cutoffs = nullptr;
  const double* margins = nullptr;
  double share = 1;
  bool turning_only = false;
  // For a pair, in place of `cutoffs`: gets an oscillator, its outline and the worker.
  std::function<double(Index, const Outline&, int)> cutoff_of_outline = nullptr;
};

// Gets an oscillator's intervals in order of time, its highest sampled response, and the worker.
// The record's last interval is always among them.
using Visitor = std::function<void(Index, std::vector<Hit>&, double, int)>;

void sweep(const OscillatorBank& bank, const std::vector<Ground>& grounds,
           const Threshold& threshold, int threads, const Visitor& visit);

// A peak, or a weighted part of one. Lists of them become Peaks.
struct Peak {
  double time, value, weights[2];
};

// Each oscillator's peaks, in one list for each group, so that threads keep apart.
class PeakLists {
 public:
  explicit PeakLists(const OscillatorBank& bank);
  // A group's oscillators must come in order.
  void add(Index oscillator, const std::vector<Peak>& list);
  Peaks gather(Index components) const;

 private:
  Index lanes_;
  std::vector<std::vector<std::pair<Index, Peak>>> groups_;
};

}  // namespace wavematch
