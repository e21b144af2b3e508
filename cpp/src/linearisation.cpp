#include "wavematch/linearisation.hpp"

#include <algorithm>

#include "panels.hpp"
#include "require.hpp"
#include "wavematch/parallel.hpp"

namespace wavematch {
namespace {

constexpr Index kSide = TiledMatrix::kSide;
// An undamped oscillator of this many steps a period stays put, and so integrates the ground.
constexpr double kIntegratorPeriod = 1e11;

// Each variable's entry is its band's.
Vector spread(const WaveletBasis& basis, VectorView by_band) {
  require(by_band.size() == basis.bands(), "each band needs one scale and one shrinkage");
  Vector each(basis.variables());
  for (Index band = 0; band < basis.bands(); ++band) {
    each.segment(basis.offset(band), basis.length(band)).setConstant(by_band[band]);
  }
  return each;
}

Vector scales_of(const WaveletBasis& basis, const Variables& variables) {
  require(variables.local_scales.size() == basis.variables() &&
              variables.change.size() == basis.variables() &&
              variables.reference.size() == basis.variables(),
          "each variable needs one change, one reference and one local scale");
  return variables.local_scales.cwiseProduct(spread(basis, variables.band_scales));
}

TiledMatrix assemble(const WaveletResponses& responses, const Variables& variables,
                     const Vector& scales, Index rows, const PeakTerms& peaks,
                     const FixedRows& fixed, const std::vector<DenseRows>& dense, double drop,
                     int threads) {
  std::vector<TiledMatrix::Panel> panels = build_panels(
      responses, peaks.row, probes_of(responses, peaks), dense, rows, scales, drop, threads);
  const Index size = fixed.values.rows();
  require(fixed.first >= 0 && fixed.first % kSide == 0 && fixed.first <= rows - size &&
              fixed.values.cols() == scales.size() && fixed.weights.size() == size &&
              fixed.residuals.size() == size,
          "the fixed rows do not fit");
  const Eigen::VectorXf across = padded(spread(responses.basis(), variables.band_scales));
  const Eigen::VectorXf down = padded(fixed.weights);
  for (Index p = 0; p < TiledMatrix::tiles_for(size); ++p) {
    TiledMatrix::Panel& panel = panels.data()[fixed.first / kSide + p];
    require(panel.blocks.empty(), "the fixed rows need panels of their own");
    panel = fixed.values.panel(p);
    for (Index t = 0; t < count(panel.blocks); ++t) {
      Eigen::Map<Tile>(panel.values.data() + t * TiledMatrix::kArea).array() *=
          (down.segment<kSide>(p * kSide) *
           across.segment<kSide>(panel.blocks.data()[t] * kSide).transpose())
              .array();
    }
  }
  return {rows, scales.size(), std::move(panels), responses.bank().kernels()};
}

}  // namespace

Vector changed_record(const WaveletBasis& basis, VectorView change, VectorView seed,
                      RowMatrixView shapes, RowMatrixView functionals) {
  const Index samples = basis.samples();
  require(seed.size() == samples && shapes.cols() == samples && functionals.cols() == samples &&
              shapes.rows() == functionals.rows(),
          "the seed, the shapes and the functionals need one entry for each sample");
  Vector acc = basis.synthesise(change);
  acc += seed;
  Vector amounts(functionals.rows());
  for (Index r = 0; r < functionals.rows(); ++r) amounts[r] = functionals.row(r).dot(acc);
  for (Index r = 0; r < functionals.rows(); ++r) acc -= amounts[r] * shapes.row(r).transpose();
  return acc;
}

TiledMatrix history_jacobian(const WaveletBasis& basis, IndexView samples, IndexView orders,
                             VectorView scales, double drop) {
  const Index size = samples.size();
  require(orders.size() == size && (orders.array() >= 0 && orders.array() <= 2).all(),
          "each sample needs an order from 0 to 2");
  const OscillatorBank integrator(Vector::Constant(1, kIntegratorPeriod), Vector::Zero(1), 1);
  const WaveletResponses responses(integrator, basis, 1);
  // Its state is -frequency times the velocity, less i frequency^2 times the displacement.
  const double inverse = -1 / integrator[0].frequency();
  const Complex weights[] = {0, {0, inverse}, -inverse * inverse};
  std::vector<Probe> probes;
  IndexVector rows(size);
  for (Index r = 0; r < size; ++r) {
    probes.push_back({0, samples[r], weights[orders[r]], orders[r] == 0 ? 1.0 : 0.0, 0});
    rows[r] = r;
  }
  return {size, basis.variables(), build_panels(responses, rows, probes, {}, size, scales, drop, 1),
          integrator.kernels()};
}

Linearisation::Linearisation(const WaveletResponses& responses, const Variables& variables,
                             Index rows, const PeakTerms& peaks, const FixedRows& fixed,
                             const std::vector<DenseRows>& dense, double drop, int threads)
    : scales_(scales_of(responses.basis(), variables)),
      jacobian_(assemble(responses, variables, scales_, rows, peaks, fixed, dense, drop, threads)) {
  const Vector taken_back = (variables.change - variables.reference)
                                .cwiseProduct(spread(responses.basis(), variables.band_shrinkage));
  shrunk_change_ = variables.change - taken_back;
  // A variable with a scale of zero has no change either.
  residuals_ = -jacobian_.times(taken_back.cwiseQuotient(scales_.cwiseMax(1e-200)));
  residuals_.segment(fixed.first, fixed.residuals.size()) += fixed.residuals;
}

Vector Linearisation::stepped(VectorView multipliers) const {
  return shrunk_change_ - scales_.cwiseProduct(jacobian_.transpose_times(multipliers));
}

Eigen::MatrixXf gram(const std::vector<const Linearisation*>& components, int threads) {
  require(!components.empty() &&
              std::find(components.begin(), components.end(), nullptr) == components.end(),
          "there must be components");
  Eigen::MatrixXf sum = components[0]->jacobian().gram(threads);
  for (Index c = 1; c < count(components); ++c) {
    components.data()[c]->jacobian().add_gram(sum, threads);
  }
  return sum;
}

}  // namespace wavematch
