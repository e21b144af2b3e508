#include "tops.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <string>

#include "batch_kernels.hpp"
#include "wavematch/parallel.hpp"

namespace wavematch {
namespace {

// Bounds are rounded too, so the search takes in whatever comes this near to the highest response.
constexpr double kShare = 1 - 1e-10;

Top rigid_top(VectorView acc, double peak) {
  Index sample = 0;
  while (sample + 1 < acc.size() && std::abs(acc[sample]) < peak) ++sample;
  return {-acc[sample], 0, sample};
}

// Within an interval the response is a line plus a free vibration. Past a radian a step, this
// bounds it more closely than its curvature does, and the search that it saves is a long one.
double stiff_bound(const Oscillator& oscillator, const Interval& interval) {
  const Complex inverse = std::conj(oscillator.pole()) / std::norm(oscillator.pole());
  const Complex by_ground = oscillator.gain() * inverse;
  const Complex lag = by_ground * inverse * (interval.second - interval.first);
  const Complex start = by_ground * interval.first + lag, end = by_ground * interval.second + lag;
  return std::max(std::abs(start.imag()), std::abs(end.imag())) +
         std::sqrt(std::norm(interval.state + start));
}

// `highest` is the highest sampled response. The hits are in order of time, so the earlier of equal
// peaks stays, and they end with the record's last interval.
Top top_among(const Oscillator& oscillator, VectorView acc, std::vector<Hit>& hits,
              double highest) {
  // That interval holds the free vibration, which stays within the size of the state at its end.
  Hit& last = hits.back();
  const auto state_of = [](const Hit& hit) { return Complex(hit.state[0][0], hit.state[0][1]); };
  const Complex end = oscillator.step()(state_of(last), acc[last.sample], 0);
  last.bound = std::max(last.bound, std::sqrt(std::norm(end)));
  Top top{};
  for (const Hit& hit : hits) {
    const double size = std::abs(top.value), least = kShare * std::max(highest, size);
    if (hit.bound < least) continue;
    const bool ends = hit.sample == acc.size() - 1;
    const Interval interval{state_of(hit), acc[hit.sample], ends ? 0 : acc[hit.sample + 1], ends};
    if (!ends && oscillator.frequency() > 1 && stiff_bound(oscillator, interval) < least) continue;
    const Extreme peak = oscillator.extreme(interval);
    if (std::abs(peak.value) > size) top = {peak.value, peak.offset, hit.sample};
  }
  return top;
}

// One thread's work.
class TopFinder {
 public:
  TopFinder(const OscillatorBank& bank, const Records& records, const TopsVisitor& visit)
      : bank_(bank),
        kernels_(*bank.kernels().batch),
        records_(records),
        visit_(visit),
        lanes_(bank.lanes()),
        blocks_((records.samples - 1) / (kBlock * kWholeBlocks) * kWholeBlocks + kWholeBlocks),
        tops_(static_cast<std::size_t>(bank.size())) {}

  // With oscillators in the lanes.
  void one_record(Index record) {
    shaking_.resize(3 * blocks_);
    checkpoints_.resize(std::max<Index>(checkpoints_.rows(), 1), blocks_ * kCheckpoint * lanes_);
    const double* acc = record_at(records_, record, spares_[0]).data();
    double peak = kernels_.measure_blocks(acc, records_.samples, blocks_, shaking_.data());
    const double scale = scale_for(peak, record);
    if (scale != 1) {
      spares_[0] = scale * view(acc);
      acc = spares_[0].data();
      peak = kernels_.measure_blocks(acc, records_.samples, blocks_, shaking_.data());
    }
    for (Index group = 0; group < bank_.groups(); ++group) {
      double highest[kMostLanes];
      kernels_.jump_group({bank_.constants<double>(group), acc, records_.samples, blocks_,
                           shaking_.data(), checkpoints_.data(), highest});
      for (Index lane = 0; lane < std::min(lanes_, bank_.size() - group * lanes_); ++lane) {
        const Index index = group * lanes_ + lane;
        tops_.data()[index] = top(index, acc, peak, &checkpoints_(0, lane), highest[lane]);
        tops_.data()[index].value /= scale;
      }
    }
    visit_(record, tops_);
  }

  // With a record in each lane, from `first` on.
  void several_records(Index first) {
    checkpoints_.resize(bank_.size(), blocks_ * kCheckpoint * lanes_);
    double highest[kMostLanes * kMostLanes], peaks[kMostLanes];
    RecordJumps task{{}, records_.samples, static_cast<int>(bank_.size()), {}, {}, highest, peaks};
    for (Index lane = 0; lane < lanes_; ++lane) {
      task.records[lane] = record_at(records_, first + lane, spares_[lane]).data();
    }
    for (Index index = 0; index < bank_.size(); ++index) {
      task.constants[index] = constants_of(index);
      task.checkpoints[index] = checkpoints_.row(index).data();
    }
    kernels_.jump_records(task);
    for (Index lane = 0; lane < lanes_; ++lane) {
      if (scale_for(peaks[lane], first + lane) == 1) continue;
      for (Index record = first; record < first + lanes_; ++record) one_record(record);
      return;
    }
    for (Index lane = 0; lane < lanes_; ++lane) {
      for (Index index = 0; index < bank_.size(); ++index) {
        tops_.data()[index] = top(index, task.records[lane], peaks[lane],
                                  &checkpoints_(index, lane), highest[index * lanes_ + lane]);
      }
      visit_(first + lane, tops_);
    }
  }

 private:
  Eigen::Map<const Vector> view(const double* acc) const { return {acc, records_.samples}; }

  const double* constants_of(Index index) const {
    return bank_.constants<double>(index / lanes_) + index % lanes_;
  }

  Top top(Index index, const double* acc, double peak, const double* checkpoints, double highest) {
    if (peak == 0) return {};
    if (bank_[index].rigid()) return rigid_top(view(acc), peak);
    hits_.clear();
    const auto add = [](void* hits) {
      return &static_cast<std::vector<Hit>*>(hits)->emplace_back();
    };
    highest = kernels_.screen_blocks(
        {constants_of(index), acc, records_.samples, checkpoints, highest, kShare, add, &hits_});
    return top_among(bank_[index], view(acc), hits_, highest);
  }

  const OscillatorBank& bank_;
  const BatchKernels& kernels_;
  const Records& records_;
  const TopsVisitor& visit_;
  Index lanes_, blocks_;
  std::vector<Top> tops_;
  std::vector<Hit> hits_;
  Vector spares_[kMostLanes], shaking_;
  RowMatrix checkpoints_;
};

}  // namespace

void find_tops(const OscillatorBank& bank, const Records& records, int threads,
               const TopsVisitor& visit) {
  const Index lanes = bank.lanes();
  // Records go a register at a time if the oscillators would leave lanes idle, and the rest singly.
  const Index packs = bank.size() < lanes ? records.count / lanes : 0;
  const Index jobs = records.count - packs * (lanes - 1);
  std::vector<std::optional<TopFinder>> finders(static_cast<std::size_t>(team_size(jobs, threads)));
  parallel_for(jobs, threads, [&](Index job, int worker) {
    // Made by its own thread, so that its arrays share no cache line with another's.
    std::optional<TopFinder>& own = finders.data()[worker];
    TopFinder& finder = own ? *own : own.emplace(bank, records, visit);
    if (job < packs) {
      finder.several_records(job * lanes);
    } else {
      finder.one_record(job + packs * (lanes - 1));
    }
  });
}

Eigen::Map<const Vector> record_at(const Records& records, Index index, Vector& spare) {
  if (records.doubles) return {records.doubles + index * records.stride, records.samples};
  spare =
      Eigen::Map<const Eigen::VectorXf>(records.floats + index * records.stride, records.samples)
          .cast<double>();
  return {spare.data(), records.samples};
}

double scale_for(double peak, Index index) {
  if (!(peak <= BatchBank::kLargest)) {
    throw std::invalid_argument("record " + std::to_string(index) + " is not finite, or too large");
  }
  return peak == 0 || (peak > 1e-50 && peak < 1e50) ? 1 : std::ldexp(1.0, -std::ilogb(peak));
}

}  // namespace wavematch
