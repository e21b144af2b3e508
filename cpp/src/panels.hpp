// Builds a sparse Jacobian one panel of eight rows at a time.
#pragma once

#include <vector>

#include "wavematch/linearisation.hpp"

namespace wavematch {

using Tile = Eigen::Matrix<float, TiledMatrix::kSide, TiledMatrix::kSide>;

// The values in single precision, with zeros up to a whole number of tiles.
Eigen::VectorXf padded(VectorView values);

std::vector<Probe> probes_of(const WaveletResponses& responses, const PeakTerms& terms);

// Probe t adds to row row[t]. Every entry is multiplied by its variable's scale.
std::vector<TiledMatrix::Panel> build_panels(const WaveletResponses& responses, IndexView row,
                                             const std::vector<Probe>& probes,
                                             const std::vector<DenseRows>& dense, Index rows,
                                             VectorView scales, double drop, int threads);

}  // namespace wavematch
