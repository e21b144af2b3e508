// The residuals of a spectrum against its target, and the rows that a step gives to its peaks.
#pragma once

#include <vector>

#include "wavematch/jacobian.hpp"

namespace wavematch {

// Peaks in order of oscillator, each oscillator's highest first. Every oscillator has one.
struct PeakValues {
  IndexView oscillator;
  VectorView value;
};

// A residual is (Sa - target) / sqrt(Sa target), which treats too high and too low alike.
struct Misfit {
  Vector ratios, residuals;  // of the fitted oscillators
  Vector excess;             // the share by which each of the others is over its bound
  double mean_residual;      // of their sizes
  double cost;               // the sum of their weighted squares
};

struct RowRules {
  // A secondary peak, or an oscillator that has only a bound, gets a row within this share of it.
  double margin;
  double secondary_weight;
  // A residual above `irls_threshold` times the mean always gets a row. With `reweight` it gains
  // weight, up to the most, and `irls_memory` is the power of that which the next step keeps.
  bool reweight;
  double irls_threshold, irls_power, irls_memory, most_irls_weight;
};

struct SpectrumRows {
  IndexVector row_of_peak;  // -1 for a peak that has none
  // Of each row: the weighted residual, and its slope along the peak's value.
  Vector residuals, slopes;
  // A fitted oscillator that has rows: its residual, and the row and the weight of its highest
  // peak.
  struct Equation {
    Index oscillator, row;
    double residual, weight;
  };
  std::vector<Equation> equations;

  // The squared errors of the linear model over the squared residuals before the step, each summed
  // with the shares in one column of `groups`, which has a row for each fitted oscillator. The
  // `multipliers` solve the step, `after` are the residuals that it gave, and `noise` adds to
  // each residual before it.
  Vector model_errors(VectorView multipliers, VectorView after, RowMatrixView groups,
                      double noise) const;
};

// The terms of the peaks that have rows, as the Jacobian takes them.
struct RowTerms {
  RowTerms(const SpectrumRows& rows, const PeakTerms& peaks);
  PeakTerms view() const { return {row, oscillator, time, weight}; }

  IndexVector row, oscillator;
  Vector time, weight;
};

// The first `fitted` oscillators are to meet their target, and the others only to stay under it.
// It holds the weights of iterative reweighting (IRLS), so it serves one search.
class SpectrumFit {
 public:
  // Oscillators in `always` get rows in every step.
  SpectrumFit(VectorView target, VectorView weights, Index fitted, IndexView always);

  Misfit misfit(const PeakValues& peaks) const;
  // Every `stride`-th fitted oscillator gets rows, in turn from call to call, and each one at
  // which the misfit peaks. `weight` multiplies the squared residuals.
  SpectrumRows rows(const PeakValues& peaks, const RowRules& rules, Index stride, double weight);

 private:
  void reweight(const Misfit& now, const RowRules& rules);
  Eigen::ArrayX<bool> choose(const Misfit& now, const RowRules& rules, Index stride);

  Vector target_, weights_, irls_weights_;
  Index fitted_, calls_ = 0;
  IndexVector always_;
};

}  // namespace wavematch
