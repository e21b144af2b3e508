// Finds the intervals that may hold the peaks of a few oscillators, which would leave most lanes of
// screen.hpp idle. The lanes hold records, and then the blocks of one record that are worth a look.
#pragma once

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

void record_checkpoints(const RecordCheckpoints& task) {
  using Complexes = ComplexPack<Doubles>;
  constexpr int kRun = kStride * kBlock + 1;
  for (int index = 0; index < task.oscillators; ++index) {
    double* start = task.checkpoints[index];
    store(start + kStateRe * kLanes, Doubles{});
    store(start + kStateIm * kLanes, Doubles{});
    store(task.highest + index * kLanes, Doubles{});
  }
  Doubles total{};
  for (ptrdiff_t block = 0; block * kBlock < task.samples; block += kStride) {
    double spare[kLanes][kRun];
    const double* rows[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) {
      rows[lane] = padded(task.records[lane], task.samples, block * kBlock, kRun, spare[lane]);
    }
    Doubles acc[kRun], impulse[kStride];
    acc[0] = column(rows, 0);
    for (int i = 0; i < kStride; ++i) {
      impulse[i] = magnitude(acc[i * kBlock]);
      for (int sample = i * kBlock + 1; sample <= (i + 1) * kBlock; ++sample) {
        acc[sample] = column(rows, sample);
        impulse[i] = impulse[i] + magnitude(acc[sample]);
      }
      total = total + impulse[i];
    }
    for (int index = 0; index < task.oscillators; ++index) {
      const double* constants = task.constants[index];
      Complexes drive[kStride] = {};
      for (int tap = 0; tap <= kBlock; ++tap) {
        const Complexes weight = shared_complex(constants, kTaps + 2 * tap);
        for (int i = 0; i < kStride; ++i) {
          drive[i] = plus_weighted(drive[i], weight, acc[i * kBlock + tap]);
        }
      }
      const Complexes decay = shared_complex(constants, kBlockDecay);
      const Doubles turn = shared_constant(constants, kBlockTurn);
      const Doubles gain = shared_constant(constants, kBlockGain);
      double* at = task.checkpoints[index] + block * kCheckpoint * kLanes;
      Complexes y = Complexes::from(at, kStateRe);
      Doubles highest = load(task.highest + index * kLanes);
      for (int i = 0; i < kStride; ++i) {
        const Doubles envelope = root(plus_product(y.re * y.re, y.im, y.im));
        const Doubles turned = plus_product(magnitude(y.im), magnitude(y.re), turn);
        store(at + kReach * kLanes, plus_product(smaller(envelope, turned), gain, impulse[i]));
        y = decay.affine(y, drive[i]);
        at += kCheckpoint * kLanes;
        store(at + kStateRe * kLanes, y.re);
        store(at + kStateIm * kLanes, y.im);
        highest = larger(highest, magnitude(y.im));
      }
      store(task.highest + index * kLanes, highest);
    }
  }
  store(task.sizes, total);
}

// Steps through one block in each lane, of which the first `used` count. Returns the highest
// response sampled so far.
inline double step_through_blocks(const RecordScreen& task, const ptrdiff_t* blocks, int used,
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

double record_screen(const RecordScreen& task) {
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

}  // namespace
}  // namespace wavematch
