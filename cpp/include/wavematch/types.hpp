// The types that the core's interface uses. Bad arguments throw std::invalid_argument.
#pragma once

#include <Eigen/Core>
#include <complex>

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
