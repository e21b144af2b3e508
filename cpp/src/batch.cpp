#include "wavematch/batch.hpp"

#include <algorithm>
#include <cmath>

#include "require.hpp"
#include "tops.hpp"
#include "wavematch/parallel.hpp"
#include "wavematch/rotd.hpp"

namespace wavematch {
namespace {

// The samples of an impulse response that are written from one complex amplitude.
constexpr Index kRun = 32;

void require_records(const Records& records) {
  require(records.count >= 0 && records.samples > 0, "the records are empty");
  require(records.count == 0 || !records.doubles != !records.floats,
          "records are either doubles or floats");
}

// Adds `weight` times the derivatives of the response at `top`. The peak's time moves with the
// record too, but the response is level there, so that adds nothing.
void add_adjoint(const Oscillator& oscillator, const double* powers, const Top& top, double weight,
                 Index samples, double* out) {
  const Transition partial = oscillator.advance(top.offset), &step = oscillator.step();
  out[top.sample] += weight * partial.from.imag();
  if (top.sample + 1 < samples) out[top.sample + 1] += weight * partial.to.imag();
  if (top.sample == 0 || oscillator.rigid()) return;
  out[top.sample] += weight * (partial.decay * step.to).imag();
  // An earlier sample ends one interval and starts the next, but for the first.
  const Complex both = step.from + step.decay * step.to;
  const auto power = [&](Index n) { return Complex(powers[kRun - n], powers[2 * kRun + 1 - n]); };
  Complex adjoint = weight * partial.decay;  // of the state at `end`
  Index end = top.sample;
  for (; end > kRun; end -= kRun) {
    const Complex amplitude = adjoint * both;
    const double re = amplitude.real(), im = amplitude.imag();
    double* run = out + end - kRun;
    for (Index i = 0; i < kRun; ++i) run[i] += im * powers[i + 1] + re * powers[kRun + 2 + i];
    adjoint *= power(kRun);
  }
  for (Index sample = 0; sample < end; ++sample) {
    out[sample] += (adjoint * (sample ? both : step.from) * power(end - 1 - sample)).imag();
  }
}

}  // namespace

BatchBank::BatchBank(VectorView periods, VectorView dampings, double dt,
                     const std::string& instruction_set)
    : bank_(periods, dampings, dt, Response::pseudo_acceleration, instruction_set),
      powers_(bank_.size(), 2 * (kRun + 1)) {
  require(size() > 0, "there must be an oscillator");
  for (Index index = 0; index < size(); ++index) {
    Complex power = 1;
    for (Index at = kRun; at >= 0; --at) {
      powers_(index, at) = power.real();
      powers_(index, kRun + 1 + at) = power.imag();
      power *= bank_[index].step().decay;
    }
  }
}

RowMatrix BatchBank::psa(const Records& records, int threads) const {
  require_records(records);
  RowMatrix values(records.count, size());
  find_tops(bank_, records, threads, [&](Index record, const std::vector<Top>& tops) {
    for (Index index = 0; index < size(); ++index) {
      values(record, index) = std::abs(tops.data()[index].value);
    }
  });
  return values;
}

RowMatrix BatchBank::rotd(const Records& first, const Records& second, double percentile,
                          int threads) const {
  require_records(first);
  require_records(second);
  require(first.count == second.count && first.samples == second.samples,
          "the two components must have the same shape");
  require(percentile >= 0 && percentile <= 100, "the percentile must be from 0 to 100");
  struct Workspace {
    Vector spare;
    RowMatrix pair;
  };
  // A few pairs leave the threads to each one's groups of oscillators.
  const bool by_pair = team_size(first.count, threads) >= team_size(bank_.groups(), threads);
  std::vector<Workspace> spaces(static_cast<std::size_t>(team_size(first.count, threads)));
  RowMatrix values = RowMatrix::Zero(first.count, size());
  parallel_for(first.count, by_pair ? threads : 1, [&](Index record, int worker) {
    auto& [spare, pair] = spaces.data()[worker];
    pair.resize(2, first.samples);
    pair.row(0) = record_at(first, record, spare);
    pair.row(1) = record_at(second, record, spare);
    // A maximum may pass over a NaN; a sum never does.
    const double peak = pair.cwiseAbs().maxCoeff() + 0 * pair.sum();
    const double scale = scale_for(peak, record);
    if (peak == 0) return;
    if (scale != 1) pair *= scale;
    values.row(record) =
        wavematch::rotd(bank_, pair, percentile, 0, by_pair ? 1 : threads).value / scale;
  });
  return values;
}

void BatchBank::gradient(const Records& records, RowMatrixView weights, Eigen::Ref<RowMatrix> out,
                         int threads) const {
  require_records(records);
  require(weights.rows() == records.count && weights.cols() == size() && weights.allFinite(),
          "each oscillator needs a finite weight for each record");
  require(out.rows() == records.count && out.cols() == records.samples,
          "the gradient must have the shape of the records");
  find_tops(bank_, records, threads, [&](Index record, const std::vector<Top>& tops) {
    out.row(record).setZero();
    for (Index index = 0; index < size(); ++index) {
      const Top& top = tops.data()[index];
      const double weight = weights(record, index);
      if (top.value == 0 || weight == 0) continue;
      add_adjoint(bank_[index], powers_.row(index).data(), top, top.value < 0 ? -weight : weight,
                  records.samples, out.row(record).data());
    }
  });
}

}  // namespace wavematch
