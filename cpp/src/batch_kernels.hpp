// The inner loops of a batch of records, in kernels/batch.hpp. Records are not padded.
#pragma once

#include "kernels.hpp"

namespace wavematch {

// Arrays with an entry for each block have room for a multiple of this many.
constexpr int kWholeBlocks = kStride * kMostLanes;

// The registers that are kept for each block: the state at its start, and a bound on the response
// throughout it.
enum Checkpoint { kStateRe, kStateIm, kReach, kCheckpoint };

// Fewer oscillators than lanes, with a record in each lane. An oscillator's `constants` point at
// its own lane of its group's.
struct RecordJumps {
  const double* records[kMostLanes];
  std::ptrdiff_t samples;
  int oscillators;
  const double* constants[kMostLanes];
  double* checkpoints[kMostLanes];  // out
  double* highest;  // out: for each oscillator, a register of the highest responses at checkpoints
  double* peaks;    // out: each record's largest size, or NaN if it is not finite
};

// One record, with an oscillator in each lane.
struct GroupJumps {
  const double *constants, *acc;
  std::ptrdiff_t samples, blocks;
  const double* shaking;          // from measure_blocks
  double *checkpoints, *highest;  // out
};

// One oscillator under one record. `constants` and `checkpoints` point at their own lanes.
struct BlockScreen {
  const double *constants, *acc;
  std::ptrdiff_t samples;
  const double* checkpoints;
  double highest, share;
  Hit* (*add)(void* sink);
  void* sink;
};

struct BatchKernels {
  void (*jump_records)(const RecordJumps& task);
  // Writes three rows of `blocks` bounds on the ground. Returns the record's largest size, or NaN
  // if it is not finite.
  double (*measure_blocks)(const double* acc, std::ptrdiff_t samples, std::ptrdiff_t blocks,
                           double* shaking);
  void (*jump_group)(const GroupJumps& task);
  // Adds, in order, the intervals that may reach `share` of the highest response, and the last one.
  // Returns the highest sampled response.
  double (*screen_blocks)(const BlockScreen& task);
};

}  // namespace wavematch
