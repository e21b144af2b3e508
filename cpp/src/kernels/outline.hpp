// A few of the outermost points of a pair's orbit, for a register's worth of oscillators.
#pragma once

#include "../kernels.hpp"
#include "pack.hpp"

namespace wavematch {
namespace {

template <class Pack, class Real = typename Pack::value_type>
void outline(const Real* first_states, const Real* second_states, ptrdiff_t blocks, Real* points) {
  constexpr ptrdiff_t kSize = Pack::size;
  // Directions 22.5 degrees apart. Their lengths do not matter.
  constexpr double kTan = 0.41421356;
  constexpr double kAlong[kOutlinePoints] = {1, 1, 1, kTan, 0, -kTan, -1, -1};
  constexpr double kAcross[kOutlinePoints] = {0, kTan, 1, 1, 1, 1, 1, kTan};
  Pack xs[kOutlinePoints] = {}, ys[kOutlinePoints] = {}, reaches[kOutlinePoints] = {}, farthest{};
  const auto response = [](const Real* states, ptrdiff_t block) {
    return load(states + (2 * block + 1) * kSize);
  };
  for (ptrdiff_t block = 1; block <= blocks; ++block) {
    const Pack x = response(first_states, block), y = response(second_states, block);
    farthest = larger(farthest, plus_product(x * x, y, y));
  }
  // A point at under 0.7 of the farthest is inside the median of the directions anyway.
  const Pack least = farthest * Real(0.49);
  for (ptrdiff_t block = 1; block <= blocks; ++block) {
    const Pack x = response(first_states, block), y = response(second_states, block);
    if (!any(plus_product(x * x, y, y) > least)) continue;
    for (int k = 0; k < kOutlinePoints; ++k) {
      const Pack reach = magnitude(x * Real(kAlong[k]) + y * Real(kAcross[k]));
      const auto farther = reach > reaches[k];
      xs[k] = select(farther, x, xs[k]);
      ys[k] = select(farther, y, ys[k]);
      reaches[k] = larger(reaches[k], reach);
    }
  }
  for (int k = 0; k < kOutlinePoints; ++k) {
    store(points + 2 * k * kSize, xs[k]);
    store(points + (2 * k + 1) * kSize, ys[k]);
  }
}

}  // namespace
}  // namespace wavematch
