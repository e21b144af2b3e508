// The quadratic penalty that holds a component near its seed.
#pragma once

#include "wavematch/linearisation.hpp"

namespace wavematch {

// Samples at which a history is held near the seed's. Orders 0 to 2 are the acceleration, the
// velocity and the displacement. The weights are on the squared change.
struct ControlPoints {
  IndexView samples, orders;
  VectorView weights;
};

// The wavelets are orthonormal and each is near one frequency, so the energy of a change in
// acceleration or velocity is about a weighted sum of its squared coefficients. Drift is not seen
// that way, so the displacement's energy is summed over its control points, which must be even.
//
// The acceleration is held to the seed's. The velocity and the displacement are held to a copy of
// the seed's at their own size. Where the target needs more long periods, that favours the seed's
// own waves over the resonant train that would be the smallest change.
class Penalty {
 public:
  // `weights` are on the relative change of each of the three histories. `growing`
  // is the part of the seed's coefficients that such a copy enlarges. `squared_lags` turn each
  // band's energy of acceleration into that of velocity.
  Penalty(const WaveletBasis& basis, VectorView seed, double dt, const Eigen::Vector3d& weights,
          VectorView local_scales, VectorView growing, VectorView squared_lags,
          const ControlPoints& controls, double drop);

  Index rows() const { return controls_.size(); }

  // The Jacobian at `change`, which makes the record `acc`, with the control points' rows from
  // `first_control` on. The variables are scaled so that the penalty and `lm_weights`, which has
  // one entry for each band, together weigh each by 1. `share` multiplies both.
  Linearisation linearise(const WaveletResponses& responses, VectorView change, VectorView acc,
                          VectorView lm_weights, double share, Index rows, const PeakTerms& peaks,
                          Index first_control, const std::vector<DenseRows>& dense, double drop,
                          int threads = 0) const;

 private:
  // The sum of squares of each history, and the value at each control point.
  struct Histories {
    Eigen::Array3d energies;
    Vector at_controls;
  };
  Histories integrate(VectorView acc) const;

  Index samples_;
  double dt_;
  Eigen::Vector3d weights_;
  Vector local_scales_, growing_, squared_lags_;
  IndexVector controls_, orders_, by_time_;
  Vector control_weights_;
  Histories seed_;
  TiledMatrix jacobian_;
};

}  // namespace wavematch
