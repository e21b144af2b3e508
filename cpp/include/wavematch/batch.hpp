// The spectra of many records at once, and the gradient of their PSA.
#pragma once

#include <string>
#include <vector>

#include "wavematch/bank.hpp"

namespace wavematch {

// Records of one length, in memory that the caller owns. One of the two pointers is set. Each
// record is contiguous, and starts `stride` values after the one before.
struct Records {
  const double* doubles;
  const float* floats;
  Index count, samples, stride;
};

// Records may be in any unit, and results have a row for each. A row depends on its own record
// alone, to the last bit. A record that is not finite, or passes kLargest, is refused by its index.
class BatchBank {
 public:
  // Leaves room for the response to be far larger than the ground.
  static constexpr double kLargest = 1e290;

  BatchBank(VectorView periods, VectorView dampings, double dt,
            const std::string& instruction_set = "");

  RowMatrix psa(const Records& records, int threads = 0) const;

  RowMatrix rotd(const Records& first, const Records& second, double percentile,
                 int threads = 0) const;

  // Writes the derivatives of the sum of `weights` times psa by each sample. Of peaks that are
  // equal to the last bit, the earliest counts. A record of zeros gets zeros.
  void gradient(const Records& records, RowMatrixView weights, Eigen::Ref<RowMatrix> out,
                int threads = 0) const;

  Index size() const { return bank_.size(); }

 private:
  OscillatorBank bank_;
  // For each oscillator, a step's decay to a run of falling powers: real parts, then imaginary.
  RowMatrix powers_;
};

}  // namespace wavematch
