// Advances a register's worth of oscillators, and finds the intervals that may hold their peaks.
#pragma once

#include "../kernels.hpp"
#include "pack.hpp"

namespace wavematch {
namespace {

template <class Pack>
using RealOf = typename Pack::value_type;

template <class Pack>
struct ComplexPack {
  static constexpr ptrdiff_t kSize = Pack::size;
  Pack re, im;

  static ComplexPack from(const RealOf<Pack>* registers, ptrdiff_t index) {
    return {load(registers + index * kSize), load(registers + (index + 1) * kSize)};
  }

  // this z + offset
  WAVEMATCH_INLINE ComplexPack affine(const ComplexPack& z, const ComplexPack& offset) const {
    return {minus_product(plus_product(offset.re, re, z.re), im, z.im),
            plus_product(plus_product(offset.im, im, z.re), re, z.im)};
  }

  WAVEMATCH_INLINE ComplexPack scaled(RealOf<Pack> by) const { return {re * by, im * by}; }

  WAVEMATCH_INLINE ComplexPack plus_scaled(const ComplexPack& z, RealOf<Pack> by) const {
    return {plus_product(re, z.re, splat(by)), plus_product(im, z.im, splat(by))};
  }
};

// The length of a vector with one or two entries, none negative.
template <int kCount, class Pack>
inline Pack resultant(const Pack* sizes) {
  if constexpr (kCount == 1) {
    return sizes[0];
  } else {
    return root(sizes[0] * sizes[0] + sizes[1] * sizes[1]);
  }
}

template <class Pack>
void checkpoints(const RealOf<Pack>* constants, const RealOf<Pack>* inputs, int stride, int terms,
                 ptrdiff_t blocks, RealOf<Pack>* states) {
  using Complexes = ComplexPack<Pack>;
  constexpr ptrdiff_t kSize = Complexes::kSize;
  const Complexes decay = Complexes::from(constants, kBlockDecay);
  Complexes state{};
  store(states, state.re);
  store(states + kSize, state.im);
  for (ptrdiff_t block = 0; block < blocks; block += kStride) {
    Complexes drive[kStride] = {};
    for (int term = 0; term < terms; ++term) {
      const Complexes weight = Complexes::from(constants, kTaps + 2 * term);
      for (int i = 0; i < kStride; ++i) {
        drive[i] = drive[i].plus_scaled(weight, inputs[(block + i) * stride + term]);
      }
    }
    for (int i = 0; i < kStride; ++i) {
      state = decay.affine(state, drive[i]);
      store(states + 2 * (block + i + 1) * kSize, state.re);
      store(states + (2 * (block + i + 1) + 1) * kSize, state.im);
    }
  }
}

template <class Pack, int kCount>
class Screener {
  using Real = RealOf<Pack>;
  using Complexes = ComplexPack<Pack>;

 public:
  explicit Screener(const Screen<Real>& task) : task_(task) {}

  void run() {
    for (ptrdiff_t block = 1; block <= task_.blocks; ++block) {
      Complexes states[kCount];
      load_states(block, states);
      highest_ = larger(highest_, response_size(states));
    }
    update_threshold();
    for (ptrdiff_t first = 0; first < task_.blocks; first += kStride) {
      if (!any(stride_reach(first) >= threshold_)) continue;
      for (ptrdiff_t block = first; block < first + kStride; ++block) screen_block(block);
    }
    store(task_.highest, highest_);
  }

 private:
  Pack constant(int index) const { return load(task_.constants + index * Complexes::kSize); }
  Complexes complex_constant(int index) const { return Complexes::from(task_.constants, index); }

  void load_states(ptrdiff_t block, Complexes* states) const {
    for (int c = 0; c < kCount; ++c)
      states[c] = Complexes::from(task_.components[c].states, 2 * block);
  }

  static Pack response_size(const Complexes* states) {
    Pack sizes[kCount];
    for (int c = 0; c < kCount; ++c) sizes[c] = magnitude(states[c].im);
    return resultant<kCount>(sizes);
  }

  void update_threshold() {
    const Pack cutoff = larger(load(task_.cutoffs), highest_ * task_.share);
    threshold_ = smaller(cutoff, highest_) - load(task_.margins);
  }

  // A looser bound than a block's own, for a whole stride of them with one root.
  Pack stride_reach(ptrdiff_t first) const {
    Pack reach[kCount];
    for (int c = 0; c < kCount; ++c) {
      Pack squared{};
      Real impulse = 0;
      for (ptrdiff_t block = first; block < first + kStride; ++block) {
        const Complexes y = Complexes::from(task_.components[c].states, 2 * block);
        squared = larger(squared, plus_product(y.re * y.re, y.im, y.im));
        const Real own = task_.components[c].bounds[block].impulse;
        impulse = own > impulse ? own : impulse;
      }
      reach[c] = plus_product(root(squared), constant(kBlockGain), splat(impulse));
    }
    return resultant<kCount>(reach);
  }

  void screen_block(ptrdiff_t block) {
    Complexes states[kCount];
    load_states(block, states);
    Pack envelope[kCount], reach[kCount];
    for (int c = 0; c < kCount; ++c) {
      const Complexes y = states[c];
      envelope[c] = root(y.re * y.re + y.im * y.im);
      const Pack turned = magnitude(y.im) + magnitude(y.re) * constant(kBlockTurn);
      reach[c] = smaller(envelope[c], turned) +
                 constant(kBlockGain) * task_.components[c].bounds[block].impulse;
    }
    if (any(resultant<kCount>(reach) >= threshold_)) step_through(block, states, envelope);
  }

  void step_through(ptrdiff_t block, const Complexes* start, const Pack* envelope) {
    const Complexes decay = complex_constant(kDecay), from = complex_constant(kFrom),
                    to = complex_constant(kTo), pole = complex_constant(kPole),
                    gain = complex_constant(kGain);
    Complexes states[kBlock + 1][kCount], state[kCount];
    Pack sizes[kBlock + 1], curvature[kCount];
    for (int c = 0; c < kCount; ++c) {
      const BlockBounds<Real>& ground = task_.components[c].bounds[block];
      curvature[c] =
          constant(kFrequencySquared) * (envelope[c] + constant(kGainSize) * ground.impulse) +
          magnitude(pole.re * gain.im + pole.im * gain.re) * ground.size +
          magnitude(gain.im) * ground.slope;
      states[0][c] = state[c] = start[c];
    }
    Pack top = sizes[0] = response_size(state);
    for (int i = 0; i < kBlock; ++i) {
      for (int c = 0; c < kCount; ++c) {
        const Real* acc = task_.components[c].acc + block * kBlock + i;
        state[c] = decay.affine(state[c], from.scaled(acc[0]).plus_scaled(to, acc[1]));
        states[i + 1][c] = state[c];
      }
      sizes[i + 1] = response_size(state);
      top = larger(top, sizes[i + 1]);
    }
    const Pack sag = resultant<kCount>(curvature) * Real(0.125);
    if (!any(top + sag >= threshold_)) return;
    highest_ = larger(highest_, top);
    update_threshold();
    unsigned steps = 0;
    if (kCount == 1 && sizeof(Real) < sizeof(double) && task_.turning_only && is_slow()) {
      // To the accuracy of single precision, such a response peaks where its rate changes sign.
      const Real* acc = task_.components[0].acc + block * kBlock;
      const auto rate = [&](int i) { return pole.affine(states[i][0], gain.scaled(acc[i])).im; };
      Pack before = rate(0);
      for (int i = 0; i < kBlock; ++i) {
        const Pack ends = larger(sizes[i], sizes[i + 1]), after = rate(i + 1);
        const auto turns = (before * after <= Pack{}) | (ends >= highest_);
        steps |= static_cast<unsigned>(any(turns & (ends + sag >= threshold_))) << i;
        before = after;
      }
    } else {
      for (int i = 0; i < kBlock; ++i) {
        steps |= static_cast<unsigned>(any(larger(sizes[i], sizes[i + 1]) + sag >= threshold_))
                 << i;
      }
    }
    for (int i = 0; steps && block * kBlock + i < task_.intervals; ++i, steps >>= 1) {
      if (!(steps & 1)) continue;
      examine(block * kBlock + i, states[i], states[i + 1], larger(sizes[i], sizes[i + 1]));
    }
  }

  // Whether every lane takes a dozen steps or more in a period.
  bool is_slow() const { return !any(constant(kFrequencySquared) > splat(Real(0.25))); }

  // Within an interval the second derivative is a free vibration, which bounds it closely.
  void examine(ptrdiff_t sample, const Complexes* before, const Complexes* after, Pack ends) {
    const Complexes pole = complex_constant(kPole), gain = complex_constant(kGain);
    Pack curvature[kCount];
    unsigned lanes = ~0u;
    for (int c = 0; c < kCount; ++c) {
      const Real* acc = task_.components[c].acc + sample;
      const Complexes rate = pole.affine(before[c], gain.scaled(acc[0]));
      const Complexes bend = pole.affine(rate, gain.scaled(acc[1] - acc[0]));
      curvature[c] = magnitude(bend.im) + magnitude(bend.re) * constant(kStepTurn);
      if (task_.turning_only) {
        const Complexes final_rate = pole.affine(after[c], gain.scaled(acc[1]));
        lanes = bits(curvature[c] * Real(1.001) >= magnitude(rate.im) + magnitude(final_rate.im));
      }
    }
    const Pack sag = resultant<kCount>(curvature) * constant(kSag);
    const Pack bound = ends + sag;
    lanes &= bits(bound >= threshold_);
    if (!lanes) return;
    Real entries[2 + 2 * kCount][Complexes::kSize];
    store(entries[0], bound);
    store(entries[1], sag);
    for (int c = 0; c < kCount; ++c) {
      store(entries[2 + 2 * c], before[c].re);
      store(entries[3 + 2 * c], before[c].im);
    }
    for (int lane = 0; lanes; ++lane, lanes >>= 1) {
      if (!(lanes & 1)) continue;
      Hit& hit = *task_.add(task_.sink, lane);
      hit.sample = sample;
      hit.bound = task_.unit * entries[0][lane];
      hit.sag = task_.unit * entries[1][lane];
      for (int part = 0; part < 2 * kCount; ++part) {
        hit.state[part / 2][part % 2] = task_.unit * entries[2 + part][lane];
      }
    }
  }

  const Screen<Real>& task_;
  Pack highest_{}, threshold_{};
};

template <class Pack, int kCount>
void screen(const Screen<RealOf<Pack>>& task) {
  Screener<Pack, kCount>(task).run();
}

}  // namespace
}  // namespace wavematch
