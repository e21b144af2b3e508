// A sparse single-precision matrix of 8 x 8 tiles, with products that sum in a fixed order.
#pragma once

#include <vector>

#include "wavematch/instructions.hpp"
#include "wavematch/types.hpp"

namespace wavematch {

class TiledMatrix {
 public:
  static constexpr Index kSide = 8;
  static constexpr Index kArea = kSide * kSide;

  // Eight rows. Tile t covers eight columns from kSide * blocks[t], and is column-major.
  struct Panel {
    std::vector<Index> blocks;
    std::vector<float> values;
  };

  static Index tiles_for(Index count) { return (count + kSide - 1) / kSide; }

  TiledMatrix(Index rows, Index cols, std::vector<Panel> panels, const Kernels& kernels);

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  const Panel& panel(Index index) const { return panels_.data()[index]; }

  Vector times(VectorView x) const;
  Vector transpose_times(VectorView y) const;
  // The lower triangle of A A'. Above the diagonal, entries are zero or mirror those below.
  Eigen::MatrixXf gram(int threads = 0) const;
  void add_gram(Eigen::MatrixXf& sum, int threads = 0) const;

 private:
  Index rows_, cols_;
  std::vector<Panel> panels_;
  const Kernels* kernels_;
};

}  // namespace wavematch
