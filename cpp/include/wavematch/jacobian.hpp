// How the spectrum changes with each wavelet coefficient.
#pragma once

#include "wavematch/tiled.hpp"
#include "wavematch/wavelets.hpp"

namespace wavematch {

// The forward differences (spectrum(acc + step d_j) - spectrum(acc)) / step for every variable j,
// one row for each oscillator, where
//   d_j = scales[j] (wavelet j - sum over r of amounts(r, j) shapes.row(r)).
// `shapes` and `amounts` describe a linear baseline correction, and may have no rows.
// The differences are exact for any step, also one that moves a peak to another time.
RowMatrix finite_difference_jacobian(const WaveletResponses& responses, VectorView acc,
                                     VectorView scales, double step, RowMatrixView shapes,
                                     RowMatrixView amounts, int threads = 0);

// Row row[t] follows weight[t] times the response of oscillator[t] at time[t], summed over t.
// `row` must not decrease.
struct PeakTerms {
  IndexView row, oscillator;
  VectorView time, weight;
};

// The same differences for `rows` rows that each follow peaks of their own, and a step too small
// to move those peaks. Tiles in which no entry exceeds `drop` of its row's largest are left out.
// The rows of `dense`, times `scales` too, are appended.
TiledMatrix peak_jacobian(const WaveletResponses& responses, const PeakTerms& terms, Index rows,
                          VectorView scales, RowMatrixView dense, double drop, int threads = 0);

}  // namespace wavematch
