// The pulse test of Shahi and Baker (2014). Times are in samples. The atom of scale s at time c is
// psi((n - c) / s + 3.5) / sqrt(s), where psi is db4's wavelet, of unit energy, on 0 to 7.
#pragma once

#include <vector>

#include "wavematch/types.hpp"

namespace wavematch {

struct PulseCandidate {
  Index scale = 0;
  Index centre = 0;
  double angle = 0;  // radians from the first component towards the second
  Vector times;      // of the atoms whose sum is the pulse
  Vector coefficients;
  double indicator = 0;
  bool is_pulse = false;
};

// Up to five candidates, strongest first, ending with the first that is a pulse. `velocity` is in
// m/s, with a row for each of one or two components, and `dt` is in s.
std::vector<PulseCandidate> pulse_candidates(RowMatrixView velocity, double dt);

// The sum of atoms of one scale, at samples 0 to `samples` - 1.
Vector pulse_atoms(double scale, VectorView times, VectorView coefficients, Index samples);

}  // namespace wavematch
