// The types that the core's interface uses. Bad arguments throw std::invalid_argument.
#pragma once

#include <Eigen/Core>
#include <complex>

// The library and its user free each other's matrices, and Eigen's allocator depends on this.
#ifdef WAVEMATCH_EIGEN_ALIGNMENT
static_assert(
    EIGEN_DEFAULT_ALIGN_BYTES == WAVEMATCH_EIGEN_ALIGNMENT,
    "wavematch was installed with another alignment for Eigen than this file has. Build "
    "both with the same -march, -mavx or /arch flags and the same EIGEN_MAX_ALIGN_BYTES.");
#endif

namespace wavematch {

using Index = Eigen::Index;
using Complex = std::complex<double>;
using Vector = Eigen::VectorXd;
using IndexVector = Eigen::Matrix<Index, Eigen::Dynamic, 1>;
using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using VectorView = Eigen::Ref<const Vector>;
using IndexView = Eigen::Ref<const IndexVector>;
using RowMatrixView = Eigen::Ref<const RowMatrix>;

}  // namespace wavematch
