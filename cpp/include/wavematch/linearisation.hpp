// One component's part in a Levenberg-Marquardt step.
#pragma once

#include <vector>

#include "wavematch/jacobian.hpp"

namespace wavematch {

// The acceleration, velocity and displacement, as three rows, of `seed` plus the wavelets of
// `change`, after `gauges` times that acceleration times `shapes` is taken off it.
RowMatrix histories(const WaveletBasis& basis, VectorView change, VectorView seed,
                    RowMatrixView shapes, RowMatrixView gauges, double dt);

// Row r reads the acceleration at samples[r], integrated orders[r] times with a time step of 1,
// from each wavelet times its scale. `drop` is as for peak_jacobian.
TiledMatrix history_jacobian(const WaveletBasis& basis, IndexView samples, IndexView orders,
                             VectorView scales, double drop);

// Rows that never change but for their weights. They start at row `first`, a multiple of eight.
struct FixedRows {
  Index first;
  const TiledMatrix& values;
  VectorView weights;
};

struct DenseRows {
  Index first;
  Eigen::Map<const RowMatrix> values;
};

// A variable's unit is its freedom times its band's scale. Left alone, a step takes back its
// band's `pulls` of the change so far.
struct Variables {
  VectorView change, freedom, band_scales, band_pulls;
};

// The Jacobian over the scaled variables: `rows` rows in all, of which those that no argument
// gives are empty. The fixed rows are already multiplied by the freedom.
class Linearisation {
 public:
  Linearisation(const WaveletResponses& responses, const Variables& variables, Index rows,
                const PeakTerms& peaks, const FixedRows& fixed, const std::vector<DenseRows>& dense,
                double drop, int threads = 0);

  const TiledMatrix& jacobian() const { return jacobian_; }
  // What the pulls alone take off each row's residual.
  const Vector& pulled() const { return pulled_; }
  // The change after the step that has these multipliers on the rows.
  Vector stepped(VectorView multipliers) const;

 private:
  Vector scales_, pulled_change_;
  TiledMatrix jacobian_;
  Vector pulled_;
};

// The lower triangle of the sum of J J' over components with the same rows.
Eigen::MatrixXf gram(const std::vector<const Linearisation*>& components, int threads = 0);

}  // namespace wavematch
