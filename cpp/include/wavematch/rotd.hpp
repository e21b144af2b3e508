// Spectra of a horizontal pair that do not depend on how the instrument was turned.
#pragma once

#include "wavematch/bank.hpp"

namespace wavematch {

struct RotatedSpectrum {
  Vector value;
  // Each oscillator's entries add up to the mean peak of the directions near the percentile,
  // which gives the percentile a smooth gradient.
  Peaks support;
};

// The percentile, over 180 directions a degree apart, of each oscillator's peak response to the
// two rows of `pair`. The support spans `ranks` directions on either side; 0 leaves it empty.
RotatedSpectrum rotd(const OscillatorBank& bank, RowMatrixView pair, double percentile,
                     Index ranks = 0, int threads = 0);

}  // namespace wavematch
