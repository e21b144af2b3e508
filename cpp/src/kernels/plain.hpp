// The part of xsimd that pack.hpp uses, as loops in plain C++.
#pragma once

#include <math.h>

namespace wavematch {
namespace {
namespace plain {

// With T = bool it is a mask.
template <class T, int N>
struct Pack {
  using value_type = T;
  static constexpr int size = N;
  T lane[N];

  Pack() = default;
  explicit Pack(T value) {
    for (T& own : lane) own = value;
  }
  static Pack load_unaligned(const T* from) {
    Pack pack;
    for (int i = 0; i < N; ++i) pack.lane[i] = from[i];
    return pack;
  }
  void store_unaligned(T* to) const {
    for (int i = 0; i < N; ++i) to[i] = lane[i];
  }
  unsigned mask() const {
    unsigned bits = 0;
    for (int i = 0; i < N; ++i) bits |= unsigned{lane[i]} << i;
    return bits;
  }
};

// C's functions: those in std are inline, and so shared between the instruction sets.
inline double size_of(double value) { return fabs(value); }
inline float size_of(float value) { return fabsf(value); }
inline double root_of(double value) { return ::sqrt(value); }
inline float root_of(float value) { return sqrtf(value); }

#define WAVEMATCH_LANEWISE(Result, signature, expression) \
  template <class T, int N>                               \
  inline Pack<Result, N> signature {                      \
    Pack<Result, N> out;                                  \
    for (int i = 0; i < N; ++i) out.lane[i] = expression; \
    return out;                                           \
  }
#define WAVEMATCH_BETWEEN(Result, op)                                               \
  WAVEMATCH_LANEWISE(Result, operator op(const Pack<T, N>& a, const Pack<T, N>& b), \
                     a.lane[i] op b.lane[i])
#define WAVEMATCH_ARITHMETIC(op)                                               \
  WAVEMATCH_BETWEEN(T, op)                                                     \
  WAVEMATCH_LANEWISE(T, operator op(const Pack<T, N>& a, T b), a.lane[i] op b) \
  WAVEMATCH_LANEWISE(T, operator op(T a, const Pack<T, N>& b), a op b.lane[i])

WAVEMATCH_ARITHMETIC(+)
WAVEMATCH_ARITHMETIC(-)
WAVEMATCH_ARITHMETIC(*)
WAVEMATCH_ARITHMETIC(/)
WAVEMATCH_BETWEEN(bool, <)
WAVEMATCH_BETWEEN(bool, <=)
WAVEMATCH_BETWEEN(bool, >)
WAVEMATCH_BETWEEN(bool, >=)
WAVEMATCH_BETWEEN(bool, ==)
WAVEMATCH_BETWEEN(bool, !=)
WAVEMATCH_BETWEEN(bool, &)
WAVEMATCH_BETWEEN(bool, |)
WAVEMATCH_LANEWISE(bool, operator!(const Pack<T, N>& a), !a.lane[i])
WAVEMATCH_LANEWISE(T, operator-(const Pack<T, N>& a), -a.lane[i])
WAVEMATCH_LANEWISE(T, abs(const Pack<T, N>& a), size_of(a.lane[i]))
WAVEMATCH_LANEWISE(T, sqrt(const Pack<T, N>& a), root_of(a.lane[i]))
WAVEMATCH_LANEWISE(T, max(const Pack<T, N>& a, const Pack<T, N>& b),
                   b.lane[i] > a.lane[i] ? b.lane[i] : a.lane[i])
WAVEMATCH_LANEWISE(T, min(const Pack<T, N>& a, const Pack<T, N>& b),
                   b.lane[i] < a.lane[i] ? b.lane[i] : a.lane[i])
WAVEMATCH_LANEWISE(T, select(const Pack<bool, N>& mask, const Pack<T, N>& a, const Pack<T, N>& b),
                   mask.lane[i] ? a.lane[i] : b.lane[i])
WAVEMATCH_LANEWISE(T, fma(const Pack<T, N>& a, const Pack<T, N>& b, const Pack<T, N>& c),
                   c.lane[i] + a.lane[i] * b.lane[i])
WAVEMATCH_LANEWISE(T, fnma(const Pack<T, N>& a, const Pack<T, N>& b, const Pack<T, N>& c),
                   c.lane[i] - a.lane[i] * b.lane[i])

template <int N>
inline bool any(const Pack<bool, N>& mask) {
  return mask.mask() != 0;
}

}  // namespace plain
}  // namespace
}  // namespace wavematch
