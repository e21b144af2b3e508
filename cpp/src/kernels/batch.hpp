// Finds the intervals that may hold each oscillator's highest peak, reading the records in place.
// First the states jump from block to block, with oscillators in the lanes, or records if those are
// few; the arithmetic is the same, and so are the bits. Then the lanes step through those blocks of
// one record in which one oscillator may peak.
#pragma once

#include "../batch_kernels.hpp"
#include "screen.hpp"

namespace wavematch {
namespace {

// One oscillator's constant in every lane. `constants` points at its own lane of a group's.
WAVEMATCH_INLINE Doubles shared_constant(const double* constants, int index) {
  return splat(constants[index * kLanes]);
}

WAVEMATCH_INLINE ComplexPack<Doubles> shared_complex(const double* constants, int index) {
  return {shared_constant(constants, index), shared_constant(constants, index + 1)};
}

WAVEMATCH_INLINE ComplexPack<Doubles> plus_weighted(const ComplexPack<Doubles>& sum,
                                                    const ComplexPack<Doubles>& weight,
                                                    const Doubles& by) {
  return {plus_product(sum.re, weight.re, by), plus_product(sum.im, weight.im, by)};
}

WAVEMATCH_INLINE Doubles column(const double* const* rows, ptrdiff_t sample) {
  double entries[kLanes];
  for (int lane = 0; lane < kLanes; ++lane) entries[lane] = rows[lane][sample];
  return load(entries);
}

// The `count` samples from `first` on, with zeros in `spare` for those past the record's end.
inline const double* padded(const double* acc, ptrdiff_t samples, ptrdiff_t first, int count,
                            double* spare) {
  if (first + count <= samples) return acc + first;
  for (int i = 0; i < count; ++i) spare[i] = first + i < samples ? acc[first + i] : 0;
  return spare;
}

// Of the ground in a block: the sum of its sizes, the largest, and the sum of its changes of slope.
struct Shaking {
  Doubles impulse, size, kinks;

  static WAVEMATCH_INLINE Shaking of(const Doubles* acc) {
    Shaking shaking{magnitude(acc[0]), magnitude(acc[0]), {}};
    for (int i = 1; i <= kBlock; ++i) {
      shaking.impulse = shaking.impulse + magnitude(acc[i]);
      shaking.size = larger(shaking.size, magnitude(acc[i]));
    }
    for (int i = 1; i < kBlock; ++i) {
      shaking.kinks = shaking.kinks + magnitude((acc[i + 1] - acc[i]) - (acc[i] - acc[i - 1]));
    }
    return shaking;
  }
};

// The largest size of the ground so far, or NaN. A maximum may pass over a NaN; a sum never does.
struct GroundPeak {
  Doubles size{}, sum{};

  void add(const Shaking& shaking) {
    size = larger(size, shaking.size);
    sum = sum + shaking.impulse;
  }
  Doubles value() const { return size + sum * 0.0; }
};

WAVEMATCH_INLINE Doubles in_lanes(const Doubles& pack) { return pack; }
WAVEMATCH_INLINE Doubles in_lanes(double value) { return splat(value); }

// Advances an oscillator in each lane, and writes its checkpoints.
class Jumper {
  using Complexes = ComplexPack<Doubles>;

 public:
  // constant(index) gives a register of one of the Constants.
  template <class Constants>
  void start(const Constants& constant, double* checkpoints) {
    const auto complex = [&](int index) { return Complexes{constant(index), constant(index + 1)}; };
    for (int tap = 0; tap <= kBlock; ++tap) taps_[tap] = complex(kTaps + 2 * tap);
    decay_ = complex(kBlockDecay);
    turn_ = constant(kBlockTurn);
    gain_ = constant(kBlockGain);
    // Rigid oscillators and empty lanes have no pole.
    const Doubles squared = larger(constant(kFrequencySquared), splat(1e-100));
    const Complexes inverse{constant(kPole) / squared, -constant(kPole + 1) / squared};
    by_ground_ = inverse.affine(complex(kGain), {});
    by_slope_ = inverse.affine(by_ground_, {});
    by_kinks_ =
        root(by_slope_.re * by_slope_.re + by_slope_.im * by_slope_.im) + magnitude(by_slope_.im);
    state_ = {};
    highest_ = {};
    at_ = checkpoints;
  }

  // Takes kStride blocks of samples, which are registers or are the same for all lanes.
  template <class Sample>
  WAVEMATCH_INLINE void jump(const Sample* acc, const Shaking* shaking) {
    Complexes drive[kStride] = {};
    for (int tap = 0; tap <= kBlock; ++tap) {
      for (int i = 0; i < kStride; ++i) {
        drive[i] = plus_weighted(drive[i], taps_[tap], in_lanes(acc[i * kBlock + tap]));
      }
    }
    Complexes state = state_;
    Doubles highest = highest_;
    double* at = at_;
    for (int i = 0; i < kStride; ++i, at += kCheckpoint * kLanes) {
      const Doubles first = in_lanes(acc[i * kBlock]), second = in_lanes(acc[i * kBlock + 1]);
      store(at + kStateRe * kLanes, state.re);
      store(at + kStateIm * kLanes, state.im);
      store(at + kReach * kLanes, smaller(flexible_reach(state, shaking[i]),
                                          stiff_reach(state, first, second - first, shaking[i])));
      state = decay_.affine(state, drive[i]);
      highest = larger(highest, magnitude(state.im));
    }
    state_ = state;
    highest_ = highest;
    at_ = at;
  }

  const Doubles& highest() const { return highest_; }

 private:
  // The free vibration from the block's start, and the most that the ground's impulses can add.
  WAVEMATCH_INLINE Doubles flexible_reach(const Complexes& y, const Shaking& shaking) const {
    const Doubles envelope = root(plus_product(y.re * y.re, y.im, y.im));
    const Doubles turned = plus_product(magnitude(y.im), magnitude(y.re), turn_);
    return plus_product(smaller(envelope, turned), gain_, shaking.impulse);
  }

  // The response follows the ground and its slope, but for a free vibration that each kink feeds.
  WAVEMATCH_INLINE Doubles stiff_reach(const Complexes& y, const Doubles& first,
                                       const Doubles& slope, const Shaking& shaking) const {
    const Complexes free = plus_weighted(plus_weighted(y, by_ground_, first), by_slope_, slope);
    const Doubles following = shaking.size + magnitude(by_slope_.im * slope);
    return plus_product(following + magnitude(free.re) + magnitude(free.im), by_kinks_,
                        shaking.kinks);
  }

  Complexes taps_[kBlock + 1], decay_, by_ground_, by_slope_, state_;
  Doubles turn_, gain_, by_kinks_, highest_;
  double* at_;
};

constexpr int kStrideSamples = kStride * kBlock + 1;

void jump_records(const RecordJumps& task) {
  Jumper jumpers[kLanes];
  for (int index = 0; index < task.oscillators; ++index) {
    jumpers[index].start([&](int at) { return shared_constant(task.constants[index], at); },
                         task.checkpoints[index]);
  }
  GroundPeak peak;
  for (ptrdiff_t first = 0; first < task.samples; first += kStride * kBlock) {
    double spare[kLanes][kStrideSamples];
    const double* rows[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) {
      rows[lane] = padded(task.records[lane], task.samples, first, kStrideSamples, spare[lane]);
    }
    Doubles acc[kStrideSamples];
    for (int sample = 0; sample < kStrideSamples; ++sample) acc[sample] = column(rows, sample);
    Shaking shaking[kStride];
    for (int i = 0; i < kStride; ++i) peak.add(shaking[i] = Shaking::of(acc + i * kBlock));
    for (int index = 0; index < task.oscillators; ++index) jumpers[index].jump(acc, shaking);
  }
  for (int index = 0; index < task.oscillators; ++index) {
    store(task.highest + index * kLanes, jumpers[index].highest());
  }
  store(task.peaks, peak.value());
}

double measure_blocks(const double* acc, ptrdiff_t samples, ptrdiff_t blocks, double* shaking) {
  GroundPeak peak;
  for (ptrdiff_t block = 0; block < blocks; block += kLanes) {
    double spare[kLanes * kBlock + 1];
    const double* run = padded(acc, samples, block * kBlock, kLanes * kBlock + 1, spare);
    const double* rows[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) rows[lane] = run + lane * kBlock;
    Doubles columns[kBlock + 1];
    for (int sample = 0; sample <= kBlock; ++sample) columns[sample] = column(rows, sample);
    const Shaking own = Shaking::of(columns);
    store(shaking + block, own.impulse);
    store(shaking + blocks + block, own.size);
    store(shaking + 2 * blocks + block, own.kinks);
    peak.add(own);
  }
  double sizes[kLanes], largest = 0;
  store(sizes, peak.value());
  for (const double size : sizes) largest = size > largest || size != size ? size : largest;
  return largest;
}

void jump_group(const GroupJumps& task) {
  Jumper jumper;
  jumper.start([&](int at) { return load(task.constants + at * kLanes); }, task.checkpoints);
  for (ptrdiff_t block = 0; block * kBlock < task.samples; block += kStride) {
    Shaking shaking[kStride];
    for (int i = 0; i < kStride; ++i) {
      const double* own = task.shaking + block + i;
      shaking[i] = {splat(own[0]), splat(own[task.blocks]), splat(own[2 * task.blocks])};
    }
    double spare[kStrideSamples];
    jumper.jump(padded(task.acc, task.samples, block * kBlock, kStrideSamples, spare), shaking);
  }
  store(task.highest, jumper.highest());
}

// Steps through one block in each lane, of which the first `used` count. Returns the highest
// response sampled so far.
inline double step_through_blocks(const BlockScreen& task, const ptrdiff_t* blocks, int used,
                                  double highest) {
  using Complexes = ComplexPack<Doubles>;
  double spare[kBlock + 1];  // only a record's last block needs it
  const double *rows[kLanes], *starts[kLanes];
  for (int lane = 0; lane < kLanes; ++lane) {
    const ptrdiff_t block = blocks[lane < used ? lane : 0];
    rows[lane] = padded(task.acc, task.samples, block * kBlock, kBlock + 1, spare);
    starts[lane] = task.checkpoints + block * kCheckpoint * kLanes;
  }
  const double* constants = task.constants;
  const Complexes decay = shared_complex(constants, kDecay),
                  pole = shared_complex(constants, kPole), from = shared_complex(constants, kFrom),
                  to = shared_complex(constants, kTo), gain = shared_complex(constants, kGain);
  const Doubles turn = shared_constant(constants, kStepTurn),
                sag = shared_constant(constants, kSag);
  Complexes y{column(starts, kStateRe * kLanes), column(starts, kStateIm * kLanes)};
  Doubles first = column(rows, 0), top{}, top_bound{};
  double states[kBlock][2][kLanes], bounds[kBlock][kLanes];
  for (int i = 0; i < kBlock; ++i) {
    const Doubles second = column(rows, i + 1), rise = second - first;
    // Within an interval the second derivative is a free vibration, which bounds it closely.
    const Complexes rate = pole.affine(y, {gain.re * first, gain.im * first});
    const Complexes bend = pole.affine(rate, {gain.re * rise, gain.im * rise});
    const Doubles curvature = plus_product(magnitude(bend.im), magnitude(bend.re), turn);
    const Complexes next =
        decay.affine(y, plus_weighted({from.re * first, from.im * first}, to, second));
    const Doubles ends = larger(magnitude(y.im), magnitude(next.im));
    const Doubles bound = plus_product(ends, curvature, sag);
    store(states[i][0], y.re);
    store(states[i][1], y.im);
    store(bounds[i], bound);
    top = larger(top, ends);
    top_bound = larger(top_bound, bound);
    y = next;
    first = second;
  }
  double tops[kLanes];
  store(tops, top);
  for (const double own : tops) highest = own > highest ? own : highest;

  const double threshold = task.share * highest;
  const ptrdiff_t last = task.samples - 1;
  const unsigned reaching = bits(top_bound >= splat(threshold));
  for (int lane = 0; lane < used; ++lane) {
    const ptrdiff_t start = blocks[lane] * kBlock;
    if (!(reaching >> lane & 1) && start + kBlock <= last) continue;
    for (int i = 0; i < kBlock && start + i <= last; ++i) {
      if (bounds[i][lane] < threshold && start + i < last) continue;
      Hit& hit = *task.add(task.sink);
      hit.sample = start + i;
      hit.bound = bounds[i][lane];
      for (int part = 0; part < 2; ++part) hit.state[0][part] = states[i][part][lane];
    }
  }
  return highest;
}

double screen_blocks(const BlockScreen& task) {
  const ptrdiff_t last = (task.samples - 1) / kBlock;
  double highest = task.highest;
  ptrdiff_t blocks[kLanes];
  int used = 0;
  for (ptrdiff_t block = 0; block < last; ++block) {
    blocks[used] = block;
    used += task.checkpoints[(block * kCheckpoint + kReach) * kLanes] >= task.share * highest;
    if (used < kLanes) continue;
    highest = step_through_blocks(task, blocks, used, highest);
    used = 0;
  }
  blocks[used] = last;
  return step_through_blocks(task, blocks, used + 1, highest);
}

constexpr BatchKernels kBatchKernels = {jump_records, measure_blocks, jump_group, screen_blocks};

}  // namespace
}  // namespace wavematch
