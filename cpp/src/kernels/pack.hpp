// Vector registers of WAVEMATCH_BYTES bytes: `Doubles`, and `Floats` of at most eight lanes.
//
// Packs have + - * / with a pack or with a scalar of their own type, and `Doubles{}` is zero.
// Comparing two packs gives a mask, which has & | and !, and goes to select, any and bits.
// What larger and smaller make of a NaN differs between processors.
#pragma once

#include <cstddef>

#ifdef WAVEMATCH_XSIMD
// Each instruction set has xsimd under a name of its own, so that the linker cannot swap one
// set's copy of a function for another's.
#define WAVEMATCH_JOIN(left, right) left##right
#define WAVEMATCH_NAME(left, right) WAVEMATCH_JOIN(left, right)
#define xsimd WAVEMATCH_NAME(xsimd_for_, WAVEMATCH_SET)
#include <xsimd/xsimd.hpp>
#endif

#if defined(WAVEMATCH_XSIMD) && !defined(XSIMD_NO_SUPPORTED_ARCHITECTURE) && \
    (XSIMD_WITH_SSE2 || XSIMD_WITH_NEON64)
#define WAVEMATCH_REGISTERS
#else
#include "plain.hpp"
#endif

#if defined(_MSC_VER)
#define WAVEMATCH_INLINE __forceinline
#else
#define WAVEMATCH_INLINE inline
#endif

namespace wavematch {
namespace {

using std::ptrdiff_t;

constexpr int kLanes = WAVEMATCH_BYTES / 8;
constexpr int kFloatLanes = kLanes < 4 ? 2 * kLanes : 8;

#ifdef WAVEMATCH_REGISTERS
namespace lanes = xsimd;
using Doubles = xsimd::make_sized_batch_t<double, kLanes>;
using Floats = xsimd::make_sized_batch_t<float, kFloatLanes>;
#else
namespace lanes = plain;
using Doubles = plain::Pack<double, kLanes>;
using Floats = plain::Pack<float, kFloatLanes>;
#endif

using lanes::any;     // any(mask)
using lanes::select;  // select(mask, where it holds, elsewhere)

WAVEMATCH_INLINE Doubles splat(double value) { return Doubles(value); }
WAVEMATCH_INLINE Floats splat(float value) { return Floats(value); }
WAVEMATCH_INLINE Doubles load(const double* from) { return Doubles::load_unaligned(from); }
WAVEMATCH_INLINE Floats load(const float* from) { return Floats::load_unaligned(from); }
WAVEMATCH_INLINE void store(double* to, const Doubles& pack) { pack.store_unaligned(to); }
WAVEMATCH_INLINE void store(float* to, const Floats& pack) { pack.store_unaligned(to); }

template <class Pack>
WAVEMATCH_INLINE auto entry(const Pack& pack, int lane) {
  typename Pack::value_type entries[Pack::size];
  pack.store_unaligned(entries);
  return entries[lane];
}

// One bit for each lane, from the lowest up.
template <class Mask>
WAVEMATCH_INLINE unsigned bits(const Mask& mask) {
  return static_cast<unsigned>(mask.mask());
}

template <class Pack>
WAVEMATCH_INLINE Pack larger(const Pack& a, const Pack& b) {
  return lanes::max(b, a);
}

template <class Pack>
WAVEMATCH_INLINE Pack smaller(const Pack& a, const Pack& b) {
  return lanes::min(b, a);
}

template <class Pack>
WAVEMATCH_INLINE Pack magnitude(const Pack& a) {
  return lanes::abs(a);
}

template <class Pack>
WAVEMATCH_INLINE Pack root(const Pack& a) {
  return lanes::sqrt(a);
}

// sum + a b and sum - a b, fused where the processor can. MSVC fuses nothing else.
template <class Pack>
WAVEMATCH_INLINE Pack plus_product(const Pack& sum, const Pack& a, const Pack& b) {
  return lanes::fma(a, b, sum);
}

template <class Pack>
WAVEMATCH_INLINE Pack minus_product(const Pack& sum, const Pack& a, const Pack& b) {
  return lanes::fnma(a, b, sum);
}

}  // namespace
}  // namespace wavematch
