// The continuous transform with db4, at a cost for each coefficient that does not grow with scale.
//
// The wavelet is taken as straight between knots, so it is a sum of ramps, and a coefficient is a
// weighted sum of the signal's second integral at those knots.
#pragma once

#include <vector>

#include "wavematch/types.hpp"

namespace wavematch::pulse {

constexpr double kHalfSupport = 3.5;  // in scales

void add_atom(double scale, double time, double coefficient, Eigen::Ref<Vector> signal);

class Transform {
 public:
  // The signal is zero outside its samples.
  void assign(VectorView signal);
  double at(Index scale, Index time) const;
  // Good to about 1% of the largest, at times (j - 1) * scale / kPerScale for j below `size`.
  Eigen::ArrayXf roughly(Index scale, Index size) const;
  static constexpr int kPerScale = 8;

 private:
  struct Sums {
    double twice, once;
  };
  double integral(double time) const;
  std::vector<Sums> sums_;
};

}  // namespace wavematch::pulse
