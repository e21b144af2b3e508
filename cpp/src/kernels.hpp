// The inner loops, which kernels/table.cpp compiles once for each instruction set. They take plain
// pointers: an inline function shared with other files could be linked in its AVX form.
#pragma once

#include <cstddef>

namespace wavematch {

// Steps from one stored state to the next. Records are padded to a whole number of kStride blocks.
constexpr int kBlock = 16;
constexpr int kStride = 4;
// In single precision a slow oscillator responds to only this many polynomial moments of a block.
constexpr int kMoments = 8;
constexpr int kMostLanes = 8;
constexpr int kMostTaps = 104;
constexpr int kDirections = 180;
constexpr int kPaddedDirections = 192;
constexpr int kOutlinePoints = 8;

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
template <class Real>
struct BlockBounds {
  Real impulse, size, slope;
};

template <class Real>
struct Component {
  const Real* acc;
  const BlockBounds<Real>* bounds;
  const Real* states;  // two registers at the start of each block, and at the end of the last
};

// An interval in which an oscillator's response may reach its threshold.
struct Hit {
  std::ptrdiff_t sample;
  double state[2][2];  // component, then real and imaginary part
  double bound;        // on the response's size, or on the resultant's
  double sag;          // on its distance from the chord
};

// Each lane's threshold is its cutoff, kept between `share` of the highest response seen and that
// response itself, less its margin.
template <class Real>
struct Screen {
  const Real* constants;
  Component<Real> components[2];
  std::ptrdiff_t blocks, intervals;
  const Real* cutoffs;
  const Real* margins;
  Real share;
  bool turning_only;  // for one component: skip intervals in which the response is monotonic
  double unit;        // what a 1 in these arrays stands for in a hit
  Hit* (*add)(void* sink, int lane);
  void* sink;
  Real* highest;  // out: the highest sampled response
};

// Bilinear oscillators, with the constants of a central difference. `acc` has one sample more than
// `samples`. With a `tape` there is one step a sample, and each notes 1 if it stays elastic.
constexpr int kBilinearLanes = 16;
struct Bilinear {
  double move_factor[kBilinearLanes], ground_factor[kBilinearLanes];
  double hardening[kBilinearLanes], yielding[kBilinearLanes], limit[kBilinearLanes];
  const double* acc;
  std::ptrdiff_t samples;
  int substeps;
  double* tape;  // kBilinearLanes entries for each sample
  // Out: the displacement of largest size and, if taped, the sample whose step reached it.
  mutable double peaks[kBilinearLanes], peak_samples[kBilinearLanes];
};

// One level's constants for a transform, the imaginary part after the real. The skew is 1 if the
// explicit values start at an odd sample.
enum LevelConstant { kRatio = 0, kLowGain = 2, kHighGain = 4, kSkew = 6, kLevelConstants };
constexpr int kFilterRun = 6;  // outputs that are filtered together

// One band of eight transforms: the closed form's amplitude, and `count` explicit values after it.
struct ImpulseBand {
  float amplitude[2][8], largest[8], edge[kMostTaps + kFilterRun][8];
  int count;
};

struct ImpulseTask {
  const float *low, *high;
  int taps, depth, bands;
  const float (*levels)[kLevelConstants][8];
  float amplitude[2][8], edge[2][8];  // of the impulse responses themselves
  ImpulseBand* out;
};

// The oscillators' kernels in one precision.
template <class Real>
struct Sweeps {
  int lanes;
  // Jumps the states from block to block. Block b has `terms` inputs from inputs[b stride] on.
  void (*checkpoints)(const Real* constants, const Real* inputs, int stride, int terms,
                      std::ptrdiff_t blocks, Real* states);
  // Steps through the blocks that may reach the threshold; for one component, and for two.
  void (*screen[2])(const Screen<Real>& task);
  // Of a pair's responses at the checkpoints, finds the farthest in kOutlinePoints directions.
  // `points` gets two registers for each.
  void (*outline)(const Real* first_states, const Real* second_states, std::ptrdiff_t blocks,
                  Real* points);
};

struct BatchKernels;

struct Kernels {
  Sweeps<double> exact;
  Sweeps<float> quick;
  const BatchKernels* batch;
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
  // Turns the tape, up to sample `last`, into the derivatives of the peaks times `weights`.
  void (*bilinear_adjoint)(const Bilinear& task, const double* weights, std::ptrdiff_t last);
  void (*impulse_transforms)(const ImpulseTask& task);
};

}  // namespace wavematch
