// A vector register of WAVEMATCH_BYTES bytes. Only kernels.cpp includes this.
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(__GNUC__) && !defined(WAVEMATCH_PLAIN)
#define WAVEMATCH_VECTOR_TYPES
#if defined(__x86_64__)
#include <immintrin.h>
#endif
#endif

namespace {

#ifdef WAVEMATCH_VECTOR_TYPES

typedef double Doubles __attribute__((vector_size(WAVEMATCH_BYTES)));
typedef float Floats __attribute__((vector_size(WAVEMATCH_BYTES < 32 ? WAVEMATCH_BYTES : 32)));

template <class Pack>
inline Pack larger(Pack a, Pack b) {
  return a > b ? a : b;
}
template <class Pack>
inline Pack smaller(Pack a, Pack b) {
  return a < b ? a : b;
}
template <class Pack>
inline Pack magnitude(Pack a) {
  using Bits = decltype(a < a);
  return (Pack)((Bits)a & ~(Bits)(-Pack{}));
}

#else

template <class T, int N>
struct Plain {
  T lane[N];
  T& operator[](int i) { return lane[i]; }
  T operator[](int i) const { return lane[i]; }
};
using Doubles = Plain<double, WAVEMATCH_BYTES / 8>;
using Floats = Plain<float, 8>;

#define WAVEMATCH_LANEWISE(name, Right, expression)  \
  template <class T, int N>                          \
  inline Plain<T, N> name(Plain<T, N> a, Right b) {  \
    for (int i = 0; i < N; ++i) a[i] = (expression); \
    return a;                                        \
  }
#define WAVEMATCH_PACK Plain<T, N>
WAVEMATCH_LANEWISE(operator+, WAVEMATCH_PACK, a[i] + b[i])
WAVEMATCH_LANEWISE(operator-, WAVEMATCH_PACK, a[i] - b[i])
WAVEMATCH_LANEWISE(operator*, WAVEMATCH_PACK, a[i] * b[i])
WAVEMATCH_LANEWISE(operator*, T, a[i] * b)
WAVEMATCH_LANEWISE(larger, WAVEMATCH_PACK, a[i] > b[i] ? a[i] : b[i])
WAVEMATCH_LANEWISE(smaller, WAVEMATCH_PACK, a[i] < b[i] ? a[i] : b[i])

template <class T, int N>
inline Plain<T, N> magnitude(Plain<T, N> a) {
  return larger(a, a * T(-1));
}

#endif

constexpr int kLanes = sizeof(Doubles) / sizeof(double);
constexpr int kFloatLanes = sizeof(Floats) / sizeof(float);

inline Doubles load(const double* from) {
  Doubles pack;
  memcpy(&pack, from, sizeof pack);
  return pack;
}

inline Floats load(const float* from) {
  Floats pack;
  memcpy(&pack, from, sizeof pack);
  return pack;
}

template <class T, class Pack>
inline void store(T* to, Pack pack) {
  memcpy(to, &pack, sizeof pack);
}

inline Doubles root(Doubles a) {
#if defined(WAVEMATCH_VECTOR_TYPES) && defined(__AVX2__) && WAVEMATCH_BYTES == 32
  return _mm256_sqrt_pd(a);
#else
  for (int i = 0; i < kLanes; ++i) a[i] = sqrt(a[i]);
  return a;
#endif
}

// One bit for each lane in which a >= b.
inline unsigned at_least(Doubles a, Doubles b) {
#if defined(WAVEMATCH_VECTOR_TYPES) && defined(__AVX512F__) && WAVEMATCH_BYTES == 64
  return _mm512_cmp_pd_mask(a, b, _CMP_GE_OQ);
#elif defined(WAVEMATCH_VECTOR_TYPES) && defined(__AVX2__) && WAVEMATCH_BYTES == 32
  return static_cast<unsigned>(_mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_GE_OQ)));
#else
  unsigned bits = 0;
  for (int i = 0; i < kLanes; ++i) bits |= unsigned{a[i] >= b[i]} << i;
  return bits;
#endif
}

}  // namespace
