// Finds the few intervals of a record in which each oscillator's response is near its top.
#pragma once

#include <functional>
#include <vector>

#include "kernels.hpp"
#include "wavematch/bank.hpp"

namespace wavematch {

// One component, padded with zeros to whole blocks.
class Ground {
 public:
  explicit Ground(VectorView acc);

  Index samples() const { return samples_; }
  Index blocks() const { return static_cast<Index>(bounds_.size()); }
  const double* acc() const { return acc_.data(); }
  const BlockBounds* bounds() const { return bounds_.data(); }

  Interval interval(Index sample, Complex state) const {
    return {state, acc_[sample], acc_[sample + 1], sample == samples_ - 1};
  }
  Interval interval(const Hit& hit, int component = 0) const {
    return interval(hit.sample, {hit.state[component][0], hit.state[component][1]});
  }

 private:
  Index samples_;
  Vector acc_;
  std::vector<BlockBounds> bounds_;
};

std::vector<Ground> grounds_of(RowMatrixView record);

// The states of one group of oscillators at the start of every block.
class Checkpoints {
 public:
  void run(const OscillatorBank& bank, Index group, const Ground& ground);
  const double* data() const { return states_.data(); }
  Complex state(const OscillatorBank& bank, Index oscillator, const Ground& ground,
                Index sample) const;

 private:
  Vector states_;
};

// See Screen. Without `floors` the threshold is `share` of the highest response.
struct Threshold {
  const double* floors = nullptr;
  const double* margins = nullptr;
  double share = 1;
  bool turning_only = false;
};

// Gets an oscillator's intervals in order of time, its highest sampled response, and the worker.
// The record's last interval is always among them.
using Visitor = std::function<void(Index, std::vector<Hit>&, double, int)>;

void sweep(const OscillatorBank& bank, const std::vector<Ground>& grounds,
           const Threshold& threshold, int threads, const Visitor& visit);

// A peak, or a weighted part of one. Lists of them become Peaks.
struct Summit {
  double time, value, weights[2];
};

Peaks gather(const std::vector<std::vector<Summit>>& summits, Index components);

}  // namespace wavematch
