#include "wavematch/penalty.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "require.hpp"

namespace wavematch {

Penalty::Penalty(const WaveletBasis& basis, VectorView seed, double dt,
                 const Eigen::Vector3d& weights, VectorView local_scales, VectorView growing,
                 VectorView squared_lags, const ControlPoints& controls, double drop)
    : samples_(basis.samples()),
      dt_(dt),
      weights_(weights),
      local_scales_(local_scales),
      growing_(growing),
      squared_lags_(squared_lags),
      controls_(controls.samples),
      orders_(controls.orders),
      by_time_(rows()),
      control_weights_(controls.weights),
      jacobian_(history_jacobian(basis, controls_, orders_, local_scales, drop)) {
  require(growing.size() == basis.variables() && squared_lags.size() == basis.bands() &&
              control_weights_.size() == rows(),
          "the penalty needs a value for each variable, each band and each control point");
  require((controls_.array() >= 0 && controls_.array() < samples_).all(), "no such sample");
  std::iota(by_time_.begin(), by_time_.end(), 0);
  std::sort(by_time_.begin(), by_time_.end(),
            [&](Index a, Index b) { return controls_[a] < controls_[b]; });
  seed_ = integrate(seed);
}

Penalty::Histories Penalty::integrate(VectorView acc) const {
  require(acc.size() == samples_, "the record needs one entry for each sample");
  Histories found{{acc.squaredNorm(), 0, 0}, Vector(rows())};
  Index sample = 0;
  double velocity = 0, displacement = 0, velocities = 0, displacements = 0;
  const auto advance_to = [&, half_step = dt_ / 2](Index end) {
    for (; sample < end; ++sample) {
      const double before = velocity;
      velocity += (acc[sample] + acc[sample + 1]) * half_step;
      displacement += (before + velocity) * half_step;
      velocities += velocity * velocity;
      displacements += displacement * displacement;
    }
  };
  for (const Index r : by_time_) {
    advance_to(controls_[r]);
    found.at_controls[r] = orders_[r] == 0   ? acc[sample]
                           : orders_[r] == 1 ? velocity
                                             : displacement;
  }
  advance_to(samples_ - 1);
  found.energies.tail<2>() << velocities, displacements;
  return found;
}

Linearisation Penalty::linearise(const WaveletResponses& responses, VectorView change,
                                 VectorView acc, VectorView lm_weights, double share,
                                 Index all_rows, const PeakTerms& peaks, Index first_control,
                                 const std::vector<DenseRows>& dense, double drop,
                                 int threads) const {
  const WaveletBasis& basis = responses.basis();
  require(basis.variables() == growing_.size() && basis.bands() == squared_lags_.size() &&
              lm_weights.size() == basis.bands(),
          "the responses and the LM weights must be for the penalty's basis");
  const auto [energies, at_controls] = integrate(acc);
  const Eigen::Array3d growth = (energies / seed_.energies).sqrt() - 1;

  const Eigen::ArrayXd by_velocity = weights_[1] / energies[1] * squared_lags_;
  const Eigen::ArrayXd by_band = weights_[0] / seed_.energies[0] + by_velocity;
  const Eigen::ArrayXd diagonal = by_band + lm_weights.array();
  Vector reference(basis.variables());
  for (Index band = 0; band < basis.bands(); ++band) {
    reference.segment(basis.offset(band), basis.length(band)) =
        growth[1] * by_velocity[band] / by_band[band] *
        growing_.segment(basis.offset(band), basis.length(band));
  }

  const Index displacements = std::max<Index>((orders_.array() == 2).count(), 1);
  const double each = static_cast<double>(samples_) / static_cast<double>(displacements);
  Vector row_weights(rows()), residuals(rows());
  for (Index r = 0; r < rows(); ++r) {
    const double by_shape = orders_[r] == 2 ? weights_[2] * each / energies[2] : 0;
    const double weight = control_weights_[r] + by_shape, root = std::sqrt(share * weight);
    const double at_seed = seed_.at_controls[r], moved = at_controls[r] - at_seed;
    residuals[r] =
        share * (weight * moved - by_shape * growth[2] * at_seed) / std::max(root, 1e-100);
    row_weights[r] = root * (orders_[r] == 0 ? 1 : orders_[r] == 1 ? dt_ : dt_ * dt_);
  }
  const Vector band_scales = (share * diagonal).rsqrt(), shrinkage = by_band / diagonal;
  return {responses,
          {change, reference, local_scales_, band_scales, shrinkage},
          all_rows,
          peaks,
          {first_control, jacobian_, row_weights, residuals},
          dense,
          drop,
          threads};
}

}  // namespace wavematch
