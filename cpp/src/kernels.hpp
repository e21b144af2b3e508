// The inner loops, which kernels/table.cpp compiles once for each instruction set. They take plain
// pointers: an inline function shared with other files could be linked in its AVX form.
#pragma once

#include <cstddef>

namespace wavematch {

// Steps from one stored state to the next. Records are padded to a whole number of kStride blocks.
constexpr int kBlock = 16;
constexpr int kStride = 4;
constexpr int kMostLanes = 8;
constexpr int kMostTaps = 104;
constexpr int kDirections = 180;
constexpr int kPaddedDirections = 192;

// A group's constants: one register for each of these, the imaginary part after the real.
enum Constant {
  kPole = 0,
  kGain = 2,
  kDecay = 4,
  kFrom = 6,
  kTo = 8,
  kBlockDecay = 10,
  kFrequencySquared = 12,
  kGainSize,
  kBlockTurn,  // the most that the state turns in a block, up to 1 radian
  kBlockGain,  // the most that a unit impulse adds to the response within a block
  kStepTurn,
  kSag,   // the response leaves its chord by at most this times its second derivative
  kTaps,  // the weight of each of a block's kBlock + 1 samples on the state at its end
  kConstants = kTaps + 2 * (kBlock + 1)
};

// Bounds on the ground acceleration within a block.
struct BlockBounds {
  double impulse, size, slope;
};

struct Component {
  const double* acc;
  const BlockBounds* bounds;
  const double* states;  // two registers at the start of each block, and at the end of the last
};

// An interval in which an oscillator's response may reach its threshold.
struct Hit {
  std::ptrdiff_t sample;
  double state[2][2];  // component, then real and imaginary part
  double bound;        // on the response's size, or on the resultant's
  double sag;          // on its distance from the chord
};

// Each lane's threshold is its floor, kept between `share` of the highest response seen and that
// response itself, less its margin.
struct Screen {
  const double* constants;
  Component components[2];
  std::ptrdiff_t blocks, intervals;
  const double* floors;
  const double* margins;
  double share;
  bool turning_only;  // for one component: skip intervals in which the response is monotonic
  void (*emit)(void* sink, int lane, const Hit& hit);
  void* sink;
  double* highest;  // out: the highest sampled response
};

// Bilinear oscillators, with the constants of a central difference. `acc` has one sample more than
// `samples`. With a `trace` there is one step a sample, and each notes 1 if it stays elastic.
constexpr int kYielders = 16;
struct Bilinear {
  double keep[kYielders], push[kYielders], hardening[kYielders], yielding[kYielders];
  double limit[kYielders];
  const double* acc;
  std::ptrdiff_t samples;
  int substeps;
  double* trace;  // kYielders entries for each sample
  // Out: the displacement of largest size and, if traced, the sample whose step reached it.
  mutable double peaks[kYielders], peak_samples[kYielders];
};

struct Kernels {
  int lanes;
  // Jumps the states from block to block.
  void (*checkpoints)(const double* constants, const double* acc, std::ptrdiff_t blocks,
                      double* states);
  // Steps through the blocks that may reach the threshold; for one component, and for two.
  void (*screen[2])(const Screen& task);
  // out[r] = sum over u of filter[taps - 1 - u] x[2 r + u], given x's even and odd entries.
  // `outputs` is a multiple of 8, and `high_out` may be null.
  void (*halve)(const double* low, const double* high, int taps, const double* even,
                const double* odd, int outputs, double* low_out, double* high_out);
  // out = sum over t of left[t] right[t]', for column-major 8 x 8 tiles.
  void (*tile_products)(const float* const* left, const float* const* right, std::ptrdiff_t tiles,
                        float* out);
  // The largest abs(x cos + y sin) over interleaved points, for kPaddedDirections directions.
  void (*project)(const float* points, std::ptrdiff_t size, const float* cosines,
                  const float* sines, float* peaks);
  void (*bilinear)(const Bilinear& task);
  // Turns the trace, up to sample `last`, into the derivatives of the peaks times `seeds`.
  void (*bilinear_adjoint)(const Bilinear& task, const double* seeds, std::ptrdiff_t last);
};

}  // namespace wavematch
