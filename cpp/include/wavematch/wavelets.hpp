// The response of oscillators to every wavelet of a basis, without running the recurrence.
#pragma once

#include <string>
#include <vector>

#include "wavematch/bank.hpp"

namespace wavematch {

constexpr Index kDeepest = 40;

// An orthogonal wavelet transform of a record that is extended with zeros, as PyWavelets does it
// in mode "zero". Band 0 is the approximation, band 1 the coarsest detail and band `depth` the
// finest. The variables are the coefficients of the first `bands` bands, in that order.
class WaveletBasis {
 public:
  // `low` and `high` are the decomposition filters.
  WaveletBasis(VectorView low, VectorView high, Index samples, Index depth, Index bands);

  const Vector& low() const { return low_; }
  const Vector& high() const { return high_; }
  Index samples() const { return samples_; }
  Index depth() const { return depth_; }
  Index bands() const { return offsets_.size() - 1; }
  Index offset(Index band) const { return offsets_[band]; }
  Index length(Index band) const { return offsets_[band + 1] - offsets_[band]; }
  Index halvings(Index band) const { return depth_ + (band == 0 ? 0 : 1 - band); }
  Index variables() const { return offsets_[bands()]; }

  // Turns each row, a gradient over the samples, into the gradient over the variables.
  RowMatrix gradients(RowMatrixView by_sample, const std::string& instruction_set = "") const;
  // The same for rows that are approximations after `halvings` levels, into `coefficients`.
  // The rows may stop early, and then go on as zeros.
  void analyse(RowMatrixView rows, Index halvings, double* coefficients,
               const std::string& instruction_set = "") const;
  Vector approximation(VectorView acc, Index halvings) const;
  // The record that these variables make, which is the transpose of `gradients`.
  Vector synthesise(VectorView coefficients) const;

 private:
  Index samples_after(Index halvings) const;

  Vector low_, high_;
  Index samples_, depth_;
  IndexVector offsets_;
};

// A number that is linear in the record: Im(state y) + first a[sample] + second a[sample + 1],
// where y is the oscillator's state at `sample`.
struct Probe {
  Index oscillator, sample;
  Complex state;
  double first, second;
};

// Holds references to `bank` and `basis`, which must outlive it.
class WaveletResponses {
 public:
  WaveletResponses(const OscillatorBank& bank, const WaveletBasis& basis, int threads = 0);

  const OscillatorBank& bank() const { return bank_; }
  const WaveletBasis& basis() const { return basis_; }

  // The probe that reads `weight` times the response at `time`, in steps.
  Probe probe_at(Index oscillator, double time, double weight) const;

  // The impulse response, run backward, is an exponential at every level of the transform.
  struct Level {
    Complex ratio;      // from one input sample to the one before
    Complex low, high;  // the filters' gains on it
  };
  const Level& level(Index oscillator, Index halvings) const {
    return levels_.data()[oscillator * (basis_.depth() + 1) + halvings];
  }

  // What a probe at sample 0 reads from a band's first wavelets, one for each tap of the filter,
  // after the largest of their sizes. Its state's weight is 1 for part 0, and i for part 1.
  const float* start(Index oscillator, Index band, Index part) const {
    return &starts_(0, 2 * (oscillator * basis_.bands() + band) + part);
  }

 private:
  const OscillatorBank& bank_;
  const WaveletBasis& basis_;
  std::vector<Level> levels_;
  Eigen::MatrixXf starts_;
};

}  // namespace wavematch
