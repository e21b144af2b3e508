#include "wavematch/tiled.hpp"

#include <algorithm>
#include <numeric>

#include "kernels.hpp"
#include "panels.hpp"
#include "require.hpp"
#include "wavematch/parallel.hpp"

namespace wavematch {
namespace {

constexpr Index kSide = TiledMatrix::kSide;

const float* tile_of(const TiledMatrix::Panel& panel, Index t) {
  return panel.values.data() + t * TiledMatrix::kArea;
}

}  // namespace

Eigen::VectorXf padded(VectorView values) {
  Eigen::VectorXf whole = Eigen::VectorXf::Zero(TiledMatrix::tiles_for(values.size()) * kSide);
  whole.head(values.size()) = values.cast<float>();
  return whole;
}

TiledMatrix::TiledMatrix(Index rows, Index cols, std::vector<Panel> panels, const Kernels& kernels)
    : rows_(rows), cols_(cols), panels_(std::move(panels)), kernels_(&kernels) {
  require(rows >= 0 && cols >= 0 && count(panels_) == tiles_for(rows), "panels do not fit rows");
  for (const Panel& panel : panels_) {
    const auto inside = [&](Index block) { return block >= 0 && block < tiles_for(cols); };
    require(count(panel.values) == count(panel.blocks) * kArea &&
                count(panel.blocks) <= tiles_for(cols) &&
                std::all_of(panel.blocks.begin(), panel.blocks.end(), inside),
            "tiles do not fit the columns");
  }
}

Vector TiledMatrix::times(VectorView x) const {
  require(x.size() == cols_, "the vector needs one entry for each column");
  const Eigen::VectorXf whole = padded(x);
  Eigen::VectorXf product(count(panels_) * kSide);
  parallel_for(count(panels_), 1, [&](Index p, int) {
    const Panel& panel = panels_.data()[p];
    Eigen::Matrix<float, kSide, 1> sum = Eigen::Matrix<float, kSide, 1>::Zero();
    for (Index t = 0; t < count(panel.blocks); ++t) {
      sum += Eigen::Map<const Tile>(tile_of(panel, t))
                 .lazyProduct(whole.segment<kSide>(panel.blocks.data()[t] * kSide));
    }
    product.segment<kSide>(p * kSide) = sum;
  });
  return product.head(rows_).cast<double>();
}

Vector TiledMatrix::transpose_times(VectorView y) const {
  require(y.size() == rows_, "the vector needs one entry for each row");
  const Eigen::VectorXf whole = padded(y);
  Eigen::VectorXf product = Eigen::VectorXf::Zero(tiles_for(cols_) * kSide);
  parallel_for(count(panels_), 1, [&](Index p, int) {
    const Panel& panel = panels_.data()[p];
    const Eigen::Matrix<float, kSide, 1> part = whole.segment<kSide>(p * kSide);
    for (Index t = 0; t < count(panel.blocks); ++t) {
      product.segment<kSide>(panel.blocks.data()[t] * kSide) +=
          Eigen::Map<const Tile>(tile_of(panel, t)).transpose().lazyProduct(part);
    }
  });
  return product.head(cols_).cast<double>();
}

Eigen::MatrixXf TiledMatrix::gram(int threads) const {
  Eigen::MatrixXf product = Eigen::MatrixXf::Zero(rows_, rows_);
  add_gram(product, threads);
  return product;
}

void TiledMatrix::add_gram(Eigen::MatrixXf& product, int threads) const {
  require(product.rows() == rows_ && product.cols() == rows_, "the sum has another size");
  // The tiles by block, and within a block from the last panel down.
  struct Entry {
    Index panel;
    const float* tile;
  };
  IndexVector starts = IndexVector::Zero(tiles_for(cols_) + 1);
  for (const Panel& panel : panels_) {
    for (const Index block : panel.blocks) ++starts[block];
  }
  std::partial_sum(starts.data(), starts.data() + starts.size(), starts.data());
  std::vector<Entry> entries(static_cast<std::size_t>(starts[starts.size() - 1]));
  for (Index p = 0; p < count(panels_); ++p) {
    for (Index t = 0; t < count(panel(p).blocks); ++t) {
      entries.data()[--starts[panel(p).blocks.data()[t]]] = {p, tile_of(panel(p), t)};
    }
  }
  std::vector<std::vector<const float*>> spaces(
      static_cast<std::size_t>(team_size(count(panels_), threads)));
  parallel_for(count(panels_), threads, [&](Index j, int worker) {
    const Panel& own = panel(j);
    const Index room = count(own.blocks), others = count(panels_) - j;
    std::vector<const float*>& pairs = spaces.data()[worker];
    if (count(pairs) < 2 * others * room) pairs.resize(static_cast<std::size_t>(2 * others * room));
    IndexVector counts = IndexVector::Zero(others);
    for (Index t = 0; t < room; ++t) {
      const Index block = own.blocks.data()[t];
      for (Index e = starts[block]; e < starts[block + 1] && entries.data()[e].panel >= j; ++e) {
        const Index other = entries.data()[e].panel - j, at = 2 * other * room + counts[other]++;
        pairs.data()[at] = entries.data()[e].tile;
        pairs.data()[at + room] = tile_of(own, t);
      }
    }
    const Index width = std::min(kSide, rows_ - j * kSide);
    for (Index i = j; i < count(panels_); ++i) {
      const Index shared = counts[i - j];
      const float* const* const left = pairs.data() + 2 * (i - j) * room;
      if (shared == 0) continue;
      Tile sum;
      kernels_->tile_products(left, left + room, shared, sum.data());
      const Index height = std::min(kSide, rows_ - i * kSide);
      if (height == kSide) {
        product.block<kSide, kSide>(i * kSide, j * kSide) += sum;
      } else {
        product.block(i * kSide, j * kSide, height, width) += sum.topLeftCorner(height, width);
      }
    }
  });
}

}  // namespace wavematch
