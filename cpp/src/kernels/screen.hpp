// Advances a register's worth of oscillators, and finds the intervals that may hold their peaks.
#pragma once

#include "../kernels.hpp"
#include "pack.hpp"

namespace wavematch {
namespace {

struct Complexes {
  Doubles re, im;
};

inline Complexes load_complex(const double* registers, ptrdiff_t index) {
  return {load(registers + index * kLanes), load(registers + (index + 1) * kLanes)};
}

// factor z + offset
inline Complexes affine(Complexes factor, Complexes z, Complexes offset) {
  return {minus_product(plus_product(offset.re, factor.re, z.re), factor.im, z.im),
          plus_product(plus_product(offset.im, factor.im, z.re), factor.re, z.im)};
}

inline Complexes scaled(Complexes z, double by) { return {z.re * by, z.im * by}; }

inline Complexes plus_scaled(Complexes sum, Complexes z, double by) {
  return {plus_product(sum.re, z.re, splat(by)), plus_product(sum.im, z.im, splat(by))};
}

// The length of a vector with one or two entries, none negative.
template <int kCount>
inline Doubles resultant(const Doubles* sizes) {
  if constexpr (kCount == 1) {
    return sizes[0];
  } else {
    return root(sizes[0] * sizes[0] + sizes[1] * sizes[1]);
  }
}

void checkpoints(const double* constants, const double* acc, ptrdiff_t blocks, double* states) {
  const Complexes decay = load_complex(constants, kBlockDecay);
  Complexes state{};
  store(states, state.re);
  store(states + kLanes, state.im);
  for (ptrdiff_t block = 0; block < blocks; block += kStride) {
    Complexes drive[kStride] = {};
    for (int tap = 0; tap <= kBlock; ++tap) {
      const Complexes weight = load_complex(constants, kTaps + 2 * tap);
      for (int i = 0; i < kStride; ++i) {
        drive[i] = plus_scaled(drive[i], weight, acc[(block + i) * kBlock + tap]);
      }
    }
    for (int i = 0; i < kStride; ++i) {
      state = affine(decay, state, drive[i]);
      store(states + 2 * (block + i + 1) * kLanes, state.re);
      store(states + (2 * (block + i + 1) + 1) * kLanes, state.im);
    }
  }
}

template <int kCount>
class Screener {
 public:
  explicit Screener(const Screen& task) : task_(task) {}

  void run() {
    for (ptrdiff_t block = 1; block <= task_.blocks; ++block) {
      Complexes states[kCount];
      load_states(block, states);
      highest_ = larger(highest_, response_size(states));
    }
    update_threshold();
    for (ptrdiff_t block = 0; block < task_.blocks; ++block) {
      Complexes states[kCount];
      load_states(block, states);
      Doubles envelope[kCount], reach[kCount];
      for (int c = 0; c < kCount; ++c) {
        const Complexes y = states[c];
        envelope[c] = root(y.re * y.re + y.im * y.im);
        const Doubles turned = magnitude(y.im) + magnitude(y.re) * constant(kBlockTurn);
        reach[c] = smaller(envelope[c], turned) +
                   constant(kBlockGain) * task_.components[c].bounds[block].impulse;
      }
      if (any(resultant<kCount>(reach) >= threshold_)) step_through(block, states, envelope);
    }
    store(task_.highest, highest_);
  }

 private:
  Doubles constant(int index) const { return load(task_.constants + index * kLanes); }
  Complexes complex_constant(int index) const { return load_complex(task_.constants, index); }

  void load_states(ptrdiff_t block, Complexes* states) const {
    for (int c = 0; c < kCount; ++c)
      states[c] = load_complex(task_.components[c].states, 2 * block);
  }

  static Doubles response_size(const Complexes* states) {
    Doubles sizes[kCount];
    for (int c = 0; c < kCount; ++c) sizes[c] = magnitude(states[c].im);
    return resultant<kCount>(sizes);
  }

  void update_threshold() {
    const Doubles floor = larger(load(task_.floors), highest_ * task_.share);
    threshold_ = smaller(floor, highest_) - load(task_.margins);
  }

  void step_through(ptrdiff_t block, const Complexes* start, const Doubles* envelope) {
    const Complexes decay = complex_constant(kDecay), from = complex_constant(kFrom),
                    to = complex_constant(kTo), pole = complex_constant(kPole),
                    gain = complex_constant(kGain);
    Complexes states[kBlock + 1][kCount], state[kCount];
    Doubles sizes[kBlock + 1], curvature[kCount];
    for (int c = 0; c < kCount; ++c) {
      const BlockBounds& ground = task_.components[c].bounds[block];
      curvature[c] =
          constant(kFrequencySquared) * (envelope[c] + constant(kGainSize) * ground.impulse) +
          magnitude(pole.re * gain.im + pole.im * gain.re) * ground.size +
          magnitude(gain.im) * ground.slope;
      states[0][c] = state[c] = start[c];
    }
    Doubles top = sizes[0] = response_size(state);
    for (int i = 0; i < kBlock; ++i) {
      for (int c = 0; c < kCount; ++c) {
        const double* acc = task_.components[c].acc + block * kBlock + i;
        state[c] = affine(decay, state[c], plus_scaled(scaled(from, acc[0]), to, acc[1]));
        states[i + 1][c] = state[c];
      }
      sizes[i + 1] = response_size(state);
      top = larger(top, sizes[i + 1]);
    }
    const Doubles sag = resultant<kCount>(curvature) * 0.125;
    if (!any(top + sag >= threshold_)) return;
    highest_ = larger(highest_, top);
    update_threshold();
    for (int i = 0; i < kBlock && block * kBlock + i < task_.intervals; ++i) {
      const Doubles ends = larger(sizes[i], sizes[i + 1]);
      if (any(ends + sag >= threshold_)) {
        examine(block * kBlock + i, states[i], states[i + 1], ends);
      }
    }
  }

  // Within an interval the second derivative is a free vibration, which bounds it closely.
  void examine(ptrdiff_t sample, const Complexes* before, const Complexes* after, Doubles ends) {
    const Complexes pole = complex_constant(kPole), gain = complex_constant(kGain);
    Doubles curvature[kCount];
    unsigned lanes = ~0u;
    for (int c = 0; c < kCount; ++c) {
      const double* acc = task_.components[c].acc + sample;
      const Complexes rate = affine(pole, before[c], scaled(gain, acc[0]));
      const Complexes bend = affine(pole, rate, scaled(gain, acc[1] - acc[0]));
      curvature[c] = magnitude(bend.im) + magnitude(bend.re) * constant(kStepTurn);
      if (task_.turning_only) {
        const Complexes final_rate = affine(pole, after[c], scaled(gain, acc[1]));
        lanes = bits(curvature[c] * 1.001 >= magnitude(rate.im) + magnitude(final_rate.im));
      }
    }
    const Doubles sag = resultant<kCount>(curvature) * constant(kSag);
    const Doubles bound = ends + sag;
    lanes &= bits(bound >= threshold_);
    for (int lane = 0; lanes; ++lane, lanes >>= 1) {
      if (!(lanes & 1)) continue;
      Hit hit{sample, {}, entry(bound, lane), entry(sag, lane)};
      for (int c = 0; c < kCount; ++c) {
        hit.state[c][0] = entry(before[c].re, lane);
        hit.state[c][1] = entry(before[c].im, lane);
      }
      task_.emit(task_.sink, lane, hit);
    }
  }

  const Screen& task_;
  Doubles highest_{}, threshold_{};
};

template <int kCount>
void screen(const Screen& task) {
  Screener<kCount>(task).run();
}

}  // namespace
}  // namespace wavematch
