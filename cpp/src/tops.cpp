#include "tops.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "require.hpp"
#include "sweep.hpp"
#include "wavematch/parallel.hpp"

namespace wavematch {
namespace {

// Up to this many oscillators, the lanes hold records. The batch has no say in that choice, so that
// a record gives the same bits in any company.
constexpr Index kFewOscillators = 16;
// Bounds are rounded too, so the search takes in whatever comes this near to the highest sample.
constexpr double kShare = 1 - 1e-10;

bool moderate(double size) { return size > 1e-50 && size < 1e50; }

Top rigid_top(VectorView acc) {
  const double peak = acc.cwiseAbs().maxCoeff();
  Index sample = 0;
  while (sample + 1 < acc.size() && std::abs(acc[sample]) < peak) ++sample;
  return {-acc[sample], 0, sample};
}

// The last hit holds the free vibration, which its bound need not cover.
Top top_among(const Oscillator& oscillator, VectorView acc, const std::vector<Hit>& hits,
              double highest) {
  Top top{};
  for (const Hit& hit : hits) {
    const bool last = hit.sample == acc.size() - 1;
    if (!last && hit.bound < kShare * std::max(highest, std::abs(top.value))) continue;
    const Extreme peak = oscillator.extreme({{hit.state[0][0], hit.state[0][1]},
                                             acc[hit.sample],
                                             last ? 0 : acc[hit.sample + 1],
                                             last});
    if (std::abs(peak.value) > std::abs(top.value)) top = {peak.value, peak.offset, hit.sample};
  }
  return top;
}

void unscale(std::vector<Top>& tops, double scale) {
  for (Top& top : tops) top.value /= scale;
}

// One thread's work on a register's worth of records.
class RecordLanes {
 public:
  RecordLanes(const OscillatorBank& bank, const Records& records)
      : bank_(bank), records_(records), lanes_(bank.lanes()) {}

  void run(Index first, const TopsVisitor& visit) {
    if (tops_.empty()) allocate();
    const Index used = std::min(lanes_, records_.count - first);
    double scales[kMostLanes];
    for (Index lane = 0; lane < lanes_; ++lane) {
      rows_[lane] =
          lane < used ? record_at(records_, first + lane, spares_[lane]).data() : rows_[0];
    }
    advance();
    // Sizes come free with the checkpoints, which are made again in the rare case of an odd one.
    bool rescaled = false;
    for (Index lane = 0; lane < used; ++lane) {
      scales[lane] = moderate(sizes_[lane]) ? 1 : scale_for(checked_peak(row(lane), first + lane));
      if (scales[lane] == 1) continue;
      spares_[lane] = scales[lane] * row(lane);
      rows_[lane] = spares_[lane].data();
      rescaled = true;
    }
    if (rescaled) advance();
    for (Index lane = 0; lane < used; ++lane) {
      for (Index index = 0; index < bank_.size(); ++index) tops_.data()[index] = top(index, lane);
      unscale(tops_, scales[lane]);
      visit(first + lane, tops_);
    }
  }

 private:
  Eigen::Map<const Vector> row(Index lane) const { return {rows_[lane], records_.samples}; }

  void allocate() {
    const Index blocks = (records_.samples - 1) / kBlock + kStride + 1;
    storage_.resize(bank_.size(), blocks * kCheckpoint * lanes_);
    highest_.resize(bank_.size(), lanes_);
    for (Index index = 0; index < bank_.size(); ++index) {
      constants_.push_back(bank_.constants<double>(index / lanes_) + index % lanes_);
      checkpoints_.push_back(storage_.row(index).data());
    }
    tops_.resize(constants_.size());
  }

  void advance() {
    bank_.kernels().record_checkpoints({rows_, records_.samples, static_cast<int>(bank_.size()),
                                        constants_.data(), checkpoints_.data(), highest_.data(),
                                        sizes_});
  }

  Top top(Index index, Index lane) {
    if (sizes_[lane] == 0) return {};
    if (bank_[index].rigid()) return rigid_top(row(lane));
    hits_.clear();
    const auto add = [](void* sink) {
      return &static_cast<std::vector<Hit>*>(sink)->emplace_back();
    };
    const double highest = bank_.kernels().record_screen(
        {constants_.data()[index], rows_[lane], records_.samples, &storage_(index, lane),
         highest_(index, lane), kShare, add, &hits_});
    return top_among(bank_[index], row(lane), hits_, highest);
  }

  const OscillatorBank& bank_;
  const Records& records_;
  Index lanes_;
  const double* rows_[kMostLanes] = {};
  double sizes_[kMostLanes] = {};
  Vector spares_[kMostLanes];
  RowMatrix storage_, highest_;
  std::vector<const double*> constants_;
  std::vector<double*> checkpoints_;
  std::vector<Hit> hits_;
  std::vector<Top> tops_;
};

void with_records_in_lanes(const OscillatorBank& bank, const Records& records, int threads,
                           const TopsVisitor& visit) {
  const Index lanes = bank.lanes(), jobs = (records.count + lanes - 1) / lanes;
  std::vector<RecordLanes> workers(static_cast<std::size_t>(team_size(jobs, threads)),
                                   RecordLanes(bank, records));
  parallel_for(jobs, threads,
               [&](Index job, int worker) { workers.data()[worker].run(job * lanes, visit); });
}

void with_oscillators_in_lanes(const OscillatorBank& bank, const Records& records, int threads,
                               const TopsVisitor& visit) {
  std::vector<Vector> spares(static_cast<std::size_t>(team_size(records.count, threads)));
  Threshold threshold;
  threshold.share = kShare;
  for_each_record(bank, records.count, threads, [&](Index record, int worker, int own_threads) {
    Vector& spare = spares.data()[worker];
    const auto given = record_at(records, record, spare);
    const double peak = checked_peak(given, record), scale = scale_for(peak);
    if (scale != 1) spare = scale * given;
    const Eigen::Map<const Vector> acc(scale != 1 ? spare.data() : given.data(), given.size());
    std::vector<Top> tops(static_cast<std::size_t>(bank.size()));
    if (peak > 0) {
      sweep(bank, grounds_of(acc.transpose()), threshold, own_threads,
            [&](Index index, std::vector<Hit>& hits, double highest, int) {
              tops.data()[index] =
                  bank[index].rigid() ? rigid_top(acc) : top_among(bank[index], acc, hits, highest);
            });
    }
    unscale(tops, scale);
    visit(record, tops);
  });
}

}  // namespace

void find_tops(const OscillatorBank& bank, const Records& records, int threads,
               const TopsVisitor& visit) {
  const bool few = bank.size() <= kFewOscillators;
  (few ? with_records_in_lanes : with_oscillators_in_lanes)(bank, records, threads, visit);
}

Eigen::Map<const Vector> record_at(const Records& records, Index index, Vector& spare) {
  if (records.doubles) return {records.doubles + index * records.stride, records.samples};
  spare =
      Eigen::Map<const Eigen::VectorXf>(records.floats + index * records.stride, records.samples)
          .cast<double>();
  return {spare.data(), records.samples};
}

double scale_for(double peak) {
  return peak == 0 || moderate(peak) ? 1 : std::ldexp(1.0, -std::ilogb(peak));
}

double checked_peak(VectorView acc, Index index) {
  // A maximum may pass over a NaN, which a sum never does.
  const double peak = acc.cwiseAbs().maxCoeff();
  if (std::isnan(acc.sum()) || !(peak <= BatchBank::kLargest)) {
    throw std::invalid_argument("record " + std::to_string(index) + " is not finite, or too large");
  }
  return peak;
}

void for_each_record(const OscillatorBank& bank, Index records, int threads,
                     const std::function<void(Index, int, int)>& body) {
  const bool by_record = team_size(records, threads) >= team_size(bank.groups(), threads);
  parallel_for(records, by_record ? threads : 1,
               [&](Index record, int worker) { body(record, worker, by_record ? 1 : threads); });
}

}  // namespace wavematch
