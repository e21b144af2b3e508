// Single-precision products: of tiles, and of points with directions.
#pragma once

#include "../kernels.hpp"
#include "pack.hpp"

namespace wavematch {
namespace {

void tile_products(const float* const* left, const float* const* right, ptrdiff_t tiles,
                   float* out) {
  for (int row = 0; row < 8; row += kFloatLanes) {
    Floats sums[8] = {};
    for (ptrdiff_t t = 0; t < tiles; ++t) {
      for (int k = 0; k < 8; ++k) {
        const Floats column = load(left[t] + 8 * k + row);
        for (int j = 0; j < 8; ++j)
          sums[j] = plus_product(sums[j], column, splat(right[t][8 * k + j]));
      }
    }
    for (int j = 0; j < 8; ++j) store(out + 8 * j + row, sums[j]);
  }
}

void project(const float* points, ptrdiff_t size, const float* cosines, const float* sines,
             float* peaks) {
  constexpr int kPacks = 4;
  for (int first = 0; first < kPaddedDirections; first += kPacks * kFloatLanes) {
    Floats along[kPacks], across[kPacks], top[kPacks] = {};
    for (int p = 0; p < kPacks; ++p) {
      along[p] = load(cosines + first + p * kFloatLanes);
      across[p] = load(sines + first + p * kFloatLanes);
    }
    for (ptrdiff_t i = 0; i < size; ++i) {
      for (int p = 0; p < kPacks; ++p) {
        const Floats reach =
            plus_product(across[p] * points[2 * i + 1], along[p], splat(points[2 * i]));
        top[p] = larger(top[p], magnitude(reach));
      }
    }
    for (int p = 0; p < kPacks; ++p) store(peaks + first + p * kFloatLanes, top[p]);
  }
}

}  // namespace
}  // namespace wavematch
