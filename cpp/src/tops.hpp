// Each oscillator's highest peak under each of many records.
#pragma once

#include <functional>

#include "wavematch/batch.hpp"

namespace wavematch {

// A signed response, `offset` steps after a sample. Under a record of zeros its value is 0.
struct Top {
  double value, offset;
  Index sample;
};

// Gets a record's index and the top of each oscillator, on any thread.
using TopsVisitor = std::function<void(Index, const std::vector<Top>&)>;

void find_tops(const OscillatorBank& bank, const Records& records, int threads,
               const TopsVisitor& visit);

// One record in double precision: in place, or else in `spare`.
Eigen::Map<const Vector> record_at(const Records& records, Index index, Vector& spare);

// The power of two that brings a record with this peak near to 1, or 1 if it can stay as it is: the
// core squares responses, which overflow or underflow in extreme units. Refuses record `index` if
// its peak is NaN or too large.
double scale_for(double peak, Index index);

}  // namespace wavematch
