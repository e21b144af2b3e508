// One component's part in a Levenberg-Marquardt step.
#pragma once

#include <vector>

#include "wavematch/jacobian.hpp"

namespace wavematch {

// `seed` plus the wavelets of `change`, after `functionals` times that sum times `shapes` is taken
// off it.
Vector changed_record(const WaveletBasis& basis, VectorView change, VectorView seed,
                      RowMatrixView shapes, RowMatrixView functionals);

// Row r reads the acceleration at samples[r], integrated orders[r] times with a time step of 1,
// from each wavelet times its scale. `drop` is as for peak_jacobian.
TiledMatrix history_jacobian(const WaveletBasis& basis, IndexView samples, IndexView orders,
                             VectorView scales, double drop);

// Rows that never change but for their weights. They start at row `first`, a multiple of eight.
struct FixedRows {
  Index first;
  const TiledMatrix& values;
  VectorView weights, residuals;
};

struct DenseRows {
  Index first;
  Eigen::Map<const RowMatrix> values;
};

// A variable's unit is its local scale times its band's scale. Left alone, a step takes back its
// band's share, its shrinkage, of the way from `reference` to the change so far.
struct Variables {
  VectorView change, reference, local_scales, band_scales, band_shrinkage;
};

// The Jacobian over the scaled variables: `rows` rows in all, of which those that no argument
// gives are empty. The fixed rows are already multiplied by the local scales.
class Linearisation {
 public:
  Linearisation(const WaveletResponses& responses, const Variables& variables, Index rows,
                const PeakTerms& peaks, const FixedRows& fixed, const std::vector<DenseRows>& dense,
                double drop, int threads = 0);

  const TiledMatrix& jacobian() const { return jacobian_; }
  // The fixed rows' residuals, less what the shrinkage alone takes off each row's.
  const Vector& residuals() const { return residuals_; }
  // The change after the step that has these multipliers on the rows.
  Vector stepped(VectorView multipliers) const;

 private:
  Vector scales_, shrunk_change_;
  TiledMatrix jacobian_;
  Vector residuals_;
};

// The lower triangle of the sum of J J' over components with the same rows.
Eigen::MatrixXf gram(const std::vector<const Linearisation*>& components, int threads = 0);

}  // namespace wavematch
