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
  Index variables() const { return offsets_[bands()]; }

  // Turns each row, a gradient over the samples, into the gradient over the variables.
  RowMatrix gradients(RowMatrixView by_sample, const std::string& instruction_set = "") const;
  // The same for rows that are approximations after `halvings` levels, into `coefficients`.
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

// What a probe reads from each wavelet. That is the wavelet transform of the oscillator's impulse
// response, run backward from the probe. A filter turns an exponential into an exponential, so
// each band needs only a few explicit values where the response is cut off, and a closed form
// before them. The cost is set by the filter's length, and not by the record's.
struct Trail {
  struct Band {
    Index head;         // the last coefficient of the closed form
    Complex amplitude;  // whose value there is the imaginary part of this
  };
  Index oscillator = 0;
  Complex start;  // weight of the part before the record, which is taken off again
  std::vector<Band> bands;
  std::vector<double> edges;  // the explicit values after each band's head
};

// Holds references to `bank` and `basis`, which must outlive it.
class WaveletResponses {
 public:
  WaveletResponses(const OscillatorBank& bank, const WaveletBasis& basis, int threads = 0);

  const OscillatorBank& bank() const { return bank_; }
  const WaveletBasis& basis() const { return basis_; }
  // The number of explicit values in each band of a trail.
  Index edge() const { return edge_; }

  // The probe that reads `weight` times the response at `time`, in steps.
  Probe probe_at(Index oscillator, double time, double weight) const;

  void trace(const Probe& probe, Trail& trail) const;

  // Writes the trail's values for coefficients `first` up to `end` of a band.
  void read(const Trail& trail, Index band, Index first, Index end, double* values) const;

  // In a band, the trail's values may exceed `negligible` only below `start_end`, where the
  // record's start cuts the wavelets, and from `first` on.
  struct Reach {
    Index start_end, first;
  };
  Reach reach(const Trail& trail, Index band, double negligible) const;

 private:
  struct Level {
    Complex ratio;      // of the closed form, from one input sample to the one before
    Complex low, high;  // the filters' gains on it
  };
  const Level& level(Index oscillator, Index halvings) const;
  Index halvings(Index band) const;
  void transform(const Probe& probe, Trail& trail) const;

  const OscillatorBank& bank_;
  const WaveletBasis& basis_;
  Index edge_;
  std::vector<Level> levels_;
  std::vector<Trail> starts_;  // for each oscillator, what state weights 1 and i read at sample 0
  Eigen::Matrix2Xd start_sizes_;  // their largest value in each band
};

}  // namespace wavematch
