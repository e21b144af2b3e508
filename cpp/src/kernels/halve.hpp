// One level of the wavelet transform.
#pragma once

#include "../kernels.hpp"
#include "pack.hpp"

namespace wavematch {
namespace {

template <int kPacks, bool kHigh>
inline void halve_packs(const double* low, const double* high, int taps, const double* even,
                        const double* odd, double* low_out, double* high_out) {
  Doubles low_sum[kPacks] = {}, high_sum[kPacks] = {};
  for (int u = 0; u < taps; ++u) {
    const double* x = (u % 2 ? odd : even) + u / 2;
    for (int p = 0; p < kPacks; ++p) {
      const Doubles values = load(x + p * kLanes);
      low_sum[p] = plus_product(low_sum[p], values, splat(low[taps - 1 - u]));
      if (kHigh) high_sum[p] = plus_product(high_sum[p], values, splat(high[taps - 1 - u]));
    }
  }
  for (int p = 0; p < kPacks; ++p) {
    store(low_out + p * kLanes, low_sum[p]);
    if (kHigh) store(high_out + p * kLanes, high_sum[p]);
  }
}

template <bool kHigh>
inline void halve_all(const double* low, const double* high, int taps, const double* even,
                      const double* odd, int outputs, double* low_out, double* high_out) {
  constexpr int kWide = kLanes > 2 ? 24 : 8;
  int r = 0;
  for (; r + kWide <= outputs; r += kWide) {
    halve_packs<kWide / kLanes, kHigh>(low, high, taps, even + r, odd + r, low_out + r,
                                       kHigh ? high_out + r : nullptr);
  }
  for (; r < outputs; r += 8) {
    halve_packs<8 / kLanes, kHigh>(low, high, taps, even + r, odd + r, low_out + r,
                                   kHigh ? high_out + r : nullptr);
  }
}

void halve(const double* low, const double* high, int taps, const double* even, const double* odd,
           int outputs, double* low_out, double* high_out) {
  (high_out ? halve_all<true> : halve_all<false>)(low, high, taps, even, odd, outputs, low_out,
                                                  high_out);
}

}  // namespace
}  // namespace wavematch
