// Builds the sparse Jacobian one panel of eight rows at a time.
#include <algorithm>
#include <cmath>

#include "require.hpp"
#include "wavematch/jacobian.hpp"
#include "wavematch/parallel.hpp"

namespace wavematch {
namespace {

constexpr Index kSide = TiledMatrix::kSide, kArea = TiledMatrix::kArea;
using Tile = Eigen::Array<float, kSide, kSide>;

class PanelBuilder {
 public:
  PanelBuilder(const WaveletResponses& responses, VectorView scales, const Vector& band_scales,
               double drop)
      : responses_(responses),
        scales_(scales),
        band_scales_(band_scales),
        drop_(drop),
        slots_(static_cast<std::size_t>(TiledMatrix::tiles_for(scales.size())), -1) {}

  void add_probe(Index row, const Probe& probe) {
    const WaveletBasis& basis = responses_.basis();
    const Index edge = responses_.edge();
    responses_.trace(probe, trail_);
    const auto edge_of = [&](Index band) {
      const Index head = trail_.bands.data()[band].head;
      const Index size = std::min(edge, basis.length(band) - head - 1);
      return Eigen::Map<const Vector>(trail_.edges.data() + band * edge, size)
          .cwiseProduct(scales_.segment(basis.offset(band) + head + 1, size))
          .cwiseAbs();
    };
    double largest = 0;
    for (Index band = 0; band < basis.bands(); ++band) {
      const auto values = edge_of(band);
      if (values.size() > 0) largest = std::max(largest, values.maxCoeff());
    }
    const double negligible = drop_ * largest;
    negligible_[row] = std::max(negligible_[row], static_cast<float>(negligible));
    for (Index band = 0; band < basis.bands(); ++band) {
      if (band_scales_[band] == 0) continue;
      const Index head = trail_.bands.data()[band].head;
      const auto values = edge_of(band);
      Index last = values.size();
      while (last > 0 && values[last - 1] <= negligible) --last;
      const Index end = head + 1 + last;
      const Index first = responses_.reach(trail_, band, negligible / band_scales_[band]);
      if (first >= end) continue;
      if (count(values_) < end - first) values_.resize(static_cast<std::size_t>(end - first));
      responses_.read(trail_, band, first, end, values_.data());
      add(row, basis.offset(band) + first, end - first, values_.data());
    }
  }

  void add(Index row, Index column, Index size, const double* values) {
    for (Index end = column + size; column < end;) {
      const Index block = column / kSide, stop = std::min(end, (block + 1) * kSide);
      float* entries = tile(block) + row;
      for (; column < stop; ++column) {
        entries[column % kSide * kSide] += static_cast<float>(*values++ * scales_[column]);
      }
    }
  }

  TiledMatrix::Panel finish() {
    TiledMatrix::Panel panel;
    panel.blocks.reserve(blocks_.size());
    panel.values.reserve(blocks_.size() * kArea);
    for (const Index block : blocks_) {
      const float* entries = tile(block);
      slots_.data()[block] = -1;
      if ((Eigen::Map<const Tile>(entries).abs().colwise() - negligible_).maxCoeff() <= 0) continue;
      panel.blocks.push_back(block);
      panel.values.insert(panel.values.end(), entries, entries + kArea);
    }
    blocks_.clear();
    tiles_.clear();
    negligible_.setZero();
    return panel;
  }

 private:
  float* tile(Index block) {
    Index& slot = slots_.data()[block];
    if (slot < 0) {
      slot = count(blocks_);
      blocks_.push_back(block);
      tiles_.resize(tiles_.size() + kArea);
    }
    return tiles_.data() + slot * kArea;
  }

  const WaveletResponses& responses_;
  VectorView scales_;
  const Vector& band_scales_;
  double drop_;
  std::vector<Index> slots_, blocks_;
  std::vector<float> tiles_;
  std::vector<double> values_;
  Eigen::Array<float, kSide, 1> negligible_ = Eigen::Array<float, kSide, 1>::Zero();
  Trail trail_;
};

}  // namespace

TiledMatrix peak_jacobian(const WaveletResponses& responses, const PeakTerms& terms, Index rows,
                          VectorView scales, RowMatrixView dense, double drop, int threads) {
  const WaveletBasis& basis = responses.basis();
  const Index size = terms.row.size();
  const Index* const begin = terms.row.data();
  require(
      terms.oscillator.size() == size && terms.time.size() == size && terms.weight.size() == size,
      "each term needs a row, an oscillator, a time and a weight");
  require(rows >= 0 && rows < Index{1} << 20, "the number of rows is out of range");
  require(std::is_sorted(begin, begin + size) &&
              (size == 0 || (terms.row[0] >= 0 && terms.row[size - 1] < rows)),
          "the terms' rows must be in order and in range");
  require(scales.size() == basis.variables() && dense.cols() == scales.size(),
          "scales and dense need one column for each variable");
  require(drop >= 0 && drop < 1, "drop must be from 0 to below 1");
  require_moderate(scales, "scales must be finite");
  require_moderate(terms.weight, "weights must be finite");

  Vector band_scales(basis.bands());
  for (Index band = 0; band < basis.bands(); ++band) {
    band_scales[band] =
        scales.segment(basis.offset(band), basis.length(band)).cwiseAbs().maxCoeff();
  }
  const Index total = rows + dense.rows(), jobs = TiledMatrix::tiles_for(total);
  std::vector<TiledMatrix::Panel> panels(static_cast<std::size_t>(jobs));
  std::vector<PanelBuilder> builders;
  const int team = team_size(jobs, threads);
  builders.reserve(static_cast<std::size_t>(team));
  while (count(builders) < team) builders.emplace_back(responses, scales, band_scales, drop);
  parallel_for(jobs, threads, [&](Index job, int worker) {
    PanelBuilder& builder = builders.data()[worker];
    const Index panel = jobs - 1 - job;  // the dense rows cost most, so they start first
    const Index first = panel * kSide, end = std::min(first + kSide, total);
    for (Index t = std::lower_bound(begin, begin + size, first) - begin;
         t < size && terms.row[t] < end; ++t) {
      builder.add_probe(terms.row[t] - first,
                        responses.probe_at(terms.oscillator[t], terms.time[t], terms.weight[t]));
    }
    for (Index row = std::max(first, rows); row < end; ++row) {
      builder.add(row - first, 0, dense.cols(), dense.row(row - rows).data());
    }
    panels.data()[panel] = builder.finish();
  });
  return {total, basis.variables(), std::move(panels), responses.bank().kernels()};
}

}  // namespace wavematch
