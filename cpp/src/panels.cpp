#include "panels.hpp"

#include <algorithm>
#include <cmath>

#include "require.hpp"
#include "wavematch/parallel.hpp"

namespace wavematch {
namespace {

constexpr Index kSide = TiledMatrix::kSide, kArea = TiledMatrix::kArea;
using Line = Eigen::Array<float, kSide, 1>;

// The scale of each variable, padded to whole tiles, and the largest in each band.
struct Scales {
  Vector each, by_band;

  Scales(const WaveletBasis& basis, VectorView scales)
      : each(Vector::Zero(TiledMatrix::tiles_for(scales.size()) * kSide)), by_band(basis.bands()) {
    each.head(scales.size()) = scales;
    for (Index band = 0; band < basis.bands(); ++band) {
      by_band[band] = scales.segment(basis.offset(band), basis.length(band)).cwiseAbs().maxCoeff();
    }
  }
};

// Rows arrive one at a time, so tiles are kept transposed until the panel is finished.
class PanelBuilder {
 public:
  PanelBuilder(const WaveletResponses& responses, const Scales& scales, double drop)
      : responses_(responses),
        scales_(scales),
        drop_(drop),
        slots_(IndexVector::Constant(scales.each.size() / kSide, -1)),
        values_(scales.each.size()) {}

  void add_probe(Index row, const Probe& probe) {
    const WaveletBasis& basis = responses_.basis();
    const Index edge = responses_.edge();
    responses_.trace(probe, trail_);
    double sizes[kDeepest + 1], largest = 0;
    for (Index band = 0; band < basis.bands(); ++band) {
      const Index after = trail_.bands.data()[band].head + 1;
      const Index size = std::min(edge, basis.length(band) - after);
      const Eigen::Map<const Vector> values(trail_.edges.data() + band * edge, size);
      const auto scales = scales_.each.segment(basis.offset(band) + after, size);
      sizes[band] = size > 0 ? values.cwiseProduct(scales).cwiseAbs().maxCoeff() : 0;
      largest = std::max(largest, sizes[band]);
    }
    const double negligible = drop_ * largest;
    negligible_[row] = std::max(negligible_[row], static_cast<float>(negligible));
    for (Index band = 0; band < basis.bands(); ++band) {
      if (scales_.by_band[band] == 0) continue;
      const Index after = trail_.bands.data()[band].head + 1;
      const Index end =
          std::min(sizes[band] > negligible ? after + edge : after, basis.length(band));
      const auto [start_end, first] =
          responses_.reach(trail_, band, negligible / scales_.by_band[band]);
      const bool apart = start_end < first;
      if (apart) add_stretch(row, band, 0, start_end);
      add_stretch(row, band, apart ? first : 0, apart ? end : std::max(end, start_end));
    }
  }

  void add_dense(Index row, VectorView values) {
    values_.head(values.size()) = values;
    add_values(row, 0, values.size());
  }

  TiledMatrix::Panel finish() {
    TiledMatrix::Panel panel;
    panel.blocks.reserve(blocks_.size());
    panel.values.reserve(blocks_.size() * kArea);
    for (const Index block : blocks_) {
      const Tile upright = Eigen::Map<const Tile>(tile(block)).transpose();
      slots_[block] = -1;
      if ((upright.cwiseAbs().rowwise().maxCoeff().array() - negligible_).maxCoeff() <= 0) continue;
      panel.blocks.push_back(block);
      panel.values.insert(panel.values.end(), upright.data(), upright.data() + kArea);
    }
    std::fill_n(tiles_.begin(), count(blocks_) * kArea, 0.0f);
    blocks_.clear();
    negligible_.setZero();
    return panel;
  }

 private:
  void add_stretch(Index row, Index band, Index first, Index end) {
    if (first >= end) return;
    const Index offset = responses_.basis().offset(band);
    responses_.read(trail_, band, first, end, values_.data() + offset + first);
    add_values(row, offset + first, offset + end);
  }

  void add_values(Index row, Index first, Index end) {
    const Index first_block = first / kSide, end_block = TiledMatrix::tiles_for(end);
    std::fill(values_.data() + first_block * kSide, values_.data() + first, 0.0);
    std::fill(values_.data() + end, values_.data() + end_block * kSide, 0.0);
    for (Index block = first_block; block < end_block; ++block) {
      const auto values = values_.segment<kSide>(block * kSide).array();
      const auto scales = scales_.each.segment<kSide>(block * kSide).array();
      Eigen::Map<Line>(tile(block) + row * kSide) += (values * scales).cast<float>();
    }
  }

  float* tile(Index block) {
    Index& slot = slots_[block];
    if (slot < 0) {
      slot = count(blocks_);
      blocks_.push_back(block);
      if (count(tiles_) == slot * kArea) tiles_.resize(2 * tiles_.size() + 64 * kArea);
    }
    return tiles_.data() + slot * kArea;
  }

  const WaveletResponses& responses_;
  const Scales& scales_;
  double drop_;
  IndexVector slots_;
  Vector values_;
  std::vector<Index> blocks_;
  std::vector<float> tiles_;
  Line negligible_ = Line::Zero();
  Trail trail_;
};

}  // namespace

std::vector<Probe> probes_of(const WaveletResponses& responses, const PeakTerms& terms) {
  const Index size = terms.row.size();
  require(
      terms.oscillator.size() == size && terms.time.size() == size && terms.weight.size() == size,
      "each term needs a row, an oscillator, a time and a weight");
  require_moderate(terms.weight, "weights must be finite");
  std::vector<Probe> probes(static_cast<std::size_t>(size));
  for (Index t = 0; t < size; ++t) {
    probes.data()[t] = responses.probe_at(terms.oscillator[t], terms.time[t], terms.weight[t]);
  }
  return probes;
}

std::vector<TiledMatrix::Panel> build_panels(const WaveletResponses& responses, IndexView row,
                                             const std::vector<Probe>& probes,
                                             const std::vector<DenseRows>& dense, Index rows,
                                             VectorView scales, double drop, int threads) {
  const WaveletBasis& basis = responses.basis();
  const Index size = row.size();
  const Index* const begin = row.data();
  require(rows >= 0 && rows < Index{1} << 20, "the number of rows is out of range");
  require(
      std::is_sorted(begin, begin + size) && (size == 0 || (row[0] >= 0 && row[size - 1] < rows)),
      "the terms' rows must be in order and in range");
  require(scales.size() == basis.variables(), "each variable needs one scale");
  for (const DenseRows& block : dense) {
    require(block.values.cols() == scales.size() && block.first >= 0 &&
                block.first <= rows - block.values.rows(),
            "dense rows must be in range, with one column for each variable");
  }
  require(drop >= 0 && drop < 1, "drop must be from 0 to below 1");
  require_moderate(scales, "scales must be finite");

  const Scales whole(basis, scales);
  const Index jobs = TiledMatrix::tiles_for(rows);
  std::vector<TiledMatrix::Panel> panels(static_cast<std::size_t>(jobs));
  std::vector<PanelBuilder> builders;
  const int team = team_size(jobs, threads);
  builders.reserve(static_cast<std::size_t>(team));
  while (count(builders) < team) builders.emplace_back(responses, whole, drop);
  parallel_for(jobs, threads, [&](Index job, int worker) {
    PanelBuilder& builder = builders.data()[worker];
    const Index panel = jobs - 1 - job;  // the dense rows cost most, so they start first
    const Index first = panel * kSide, end = first + kSide;
    for (Index t = std::lower_bound(begin, begin + size, first) - begin; t < size && row[t] < end;
         ++t) {
      builder.add_probe(row[t] - first, probes.data()[t]);
    }
    for (const DenseRows& block : dense) {
      const Index last = std::min(end, block.first + block.values.rows());
      for (Index r = std::max(first, block.first); r < last; ++r) {
        builder.add_dense(r - first, block.values.row(r - block.first).transpose());
      }
    }
    panels.data()[panel] = builder.finish();
  });
  return panels;
}

TiledMatrix peak_jacobian(const WaveletResponses& responses, const PeakTerms& terms, Index rows,
                          VectorView scales, RowMatrixView dense, double drop, int threads) {
  require(rows >= 0 && rows < Index{1} << 20 && (terms.row.array() < rows).all(),
          "the terms' rows must be in range");
  const RowMatrix whole = dense;
  const Index total = rows + dense.rows();
  return {total, scales.size(),
          build_panels(responses, terms.row, probes_of(responses, terms),
                       {{rows, {whole.data(), whole.rows(), whole.cols()}}}, total, scales, drop,
                       threads),
          responses.bank().kernels()};
}

}  // namespace wavematch
