// Spectra and Jacobians against closed forms and brute force.
#include <cmath>
#include <string>

#include "check.hpp"
#include "wavematch/jacobian.hpp"
#include "wavematch/rotd.hpp"

using namespace wavematch;

namespace {

constexpr double kPi = 3.141592653589793, kDt = 0.02;

OscillatorBank mixed_bank(const std::string& set) {
  Vector periods(11), dampings(11);
  periods << 0, 1e-4, 0.013, 0.05, 0.1, 0.3, 0.3, 1, 3, 10, 50;
  dampings << 0.05, 0.05, 0, 0.05, 0.02, 0, 0.999, 0.05, 0.3, 0.05, 0;
  return {periods, dampings, kDt, Response::pseudo_acceleration, set};
}

// Daubechies's filters of four taps, and a wavelet by its definition: filter the unit impulse.
WaveletBasis four_taps(Index samples) {
  const double root = std::sqrt(3.0), norm = 4 * std::sqrt(2.0);
  const Eigen::Vector4d low = Eigen::Vector4d(1 - root, 3 - root, 3 + root, 1 + root) / norm;
  return {low, Eigen::Vector4d(-low[3], low[2], -low[1], low[0]), samples, 4, 5};
}

Vector wavelet(const WaveletBasis& basis, Index band, Index position) {
  Vector coarse = Vector::Unit(basis.length(band), position);
  for (Index from = std::max<Index>(band, 1); from <= basis.depth(); ++from) {
    const Vector& filter = from == band ? basis.high() : basis.low();
    Vector fine = Vector::Zero(from < basis.depth() ? basis.length(from + 1) : basis.samples());
    for (Index i = 0; i < coarse.size(); ++i) {
      for (Index tap = 0; tap < filter.size(); ++tap) {
        const Index at = 2 * i + 1 - tap;
        if (at >= 0 && at < fine.size()) fine[at] += filter[tap] * coarse[i];
      }
    }
    coarse = fine;
  }
  return coarse;
}

TiledMatrix rows_of_tops(const WaveletResponses& responses, const Vector& acc, int threads) {
  const Index size = responses.bank().size(), variables = responses.basis().variables();
  const Peaks peaks = responses.bank().peaks(acc.transpose(), Vector::Zero(size), 1, 1, threads);
  const Vector signs = peaks.weights.row(0);
  return peak_jacobian(responses, {peaks.oscillator, peaks.oscillator, peaks.time, signs}, size,
                       Vector::Ones(variables), RowMatrix::Ones(2, variables), 0, threads);
}

TEST_EACH_SET(spectrum) {
  const Vector periods = Vector::LinSpaced(13, 0.001, 1.3);
  Vector step = Vector::Ones(2000);
  step.tail(1500).setLinSpaced(1, 0);
  for (const double damping : {0.0, 0.05, 0.7}) {
    const OscillatorBank bank(periods, Vector::Constant(13, damping), kDt,
                              Response::pseudo_acceleration, set);
    const double overshoot = std::exp(-kPi * damping / std::sqrt(1 - damping * damping));
    CHECK(agree(bank.spectrum(step), Vector::Constant(13, 1 + overshoot), 1e-9));
  }
  const OscillatorBank bank = mixed_bank(set);
  for (const Index samples : {1, 2, 15, 16, 17, 63, 64, 65, 129}) {
    Vector padded = Vector::Zero(samples + 700);
    padded.head(samples) = noise(samples, 1);
    const Vector tops = bank.spectrum(padded.head(samples));
    CHECK(agree(tops.cwiseQuotient(bank.spectrum(padded)), Vector::Ones(11), 1e-10));
    CHECK(tops[0] == padded.cwiseAbs().maxCoeff());
  }
}

TEST_EACH_SET(rotd) {
  const OscillatorBank bank = mixed_bank(set);
  for (const Index samples : {1, 40, 257}) {
    const Vector acc = noise(samples, 2), tops = bank.spectrum(acc);
    const RowMatrix pair = acc.transpose().replicate(2, 1);
    CHECK(agree(rotd(bank, pair, 100).value, std::sqrt(2.0) * tops, 1e-6));
    CHECK(agree(rotd(bank, pair, 50).value, tops, 1e-6));
    CHECK(agree(bank.peaks(pair, Vector::Zero(11), 1, 1).value, std::sqrt(2.0) * tops, 2e-3));
    CHECK(std::abs(rotd(bank, pair, 50, 4).support.value.sum() / tops.sum() - 1) < 0.01);
    CHECK(rotd(bank, 0 * pair, 0, 180).value.isZero());
  }
}

TEST_EACH_SET(jacobian) {
  const OscillatorBank bank = mixed_bank(set);
  for (const Index samples : {5, 70}) {
    const WaveletBasis basis = four_taps(samples);
    const WaveletResponses responses(bank, basis);
    const Vector acc = noise(samples, 3), shape = noise(samples, 4);
    const Vector ones = Vector::Ones(basis.variables());
    for (const double step : {1e-6, 0.8}) {
      Vector along_shape(basis.variables());
      RowMatrix expected(bank.size(), basis.variables());
      for (Index band = 0; band < basis.bands(); ++band) {
        for (Index i = 0; i < basis.length(band); ++i) {
          along_shape[basis.offset(band) + i] = wavelet(basis, band, i).dot(shape);
          const Vector stepped = acc + step * (wavelet(basis, band, i) - 0.1 * shape);
          expected.col(basis.offset(band) + i) =
              (bank.spectrum(stepped) - bank.spectrum(acc)) / step;
        }
      }
      CHECK(agree(basis.gradients(shape.transpose(), set), along_shape.transpose(), 1e-12));
      CHECK(agree(finite_difference_jacobian(responses, acc, ones, step, shape.transpose(),
                                             0.1 * ones.transpose()),
                  expected, 1e-6));
    }
    RowMatrix full(bank.size() + 2, basis.variables());
    full << finite_difference_jacobian(responses, acc, ones, 1e-9, RowMatrix(0, samples),
                                       RowMatrix(0, basis.variables())),
        RowMatrix::Ones(2, basis.variables());
    const TiledMatrix sparse = rows_of_tops(responses, acc, 0);
    const Vector x = noise(sparse.cols(), 5), y = noise(sparse.rows(), 6);
    const Eigen::MatrixXd lower = sparse.gram().cast<double>();
    CHECK(agree(sparse.times(x), full.lazyProduct(x), 1e-5));
    CHECK(agree(sparse.transpose_times(y), full.transpose().lazyProduct(y), 1e-5));
    CHECK(agree(Eigen::MatrixXd(lower.selfadjointView<Eigen::Lower>()),
                full.lazyProduct(full.transpose()), 1e-5));
  }
}

TEST_EACH_SET(threads) {
  const OscillatorBank bank = mixed_bank(set);
  const WaveletBasis basis = four_taps(500);
  const WaveletResponses responses(bank, basis, 3);
  const Vector acc = noise(500, 7);
  for (const int threads : {2, 5}) {
    CHECK(bank.spectrum(acc, threads) == bank.spectrum(acc, 1));
    CHECK(rows_of_tops(responses, acc, threads).gram(threads) ==
          rows_of_tops(responses, acc, 1).gram(1));
  }
}

TEST_EACH_SET(arguments) {
  const OscillatorBank bank = mixed_bank(set);
  const WaveletBasis basis = four_taps(9);
  const WaveletResponses responses(bank, basis);
  const IndexVector rows = IndexVector::LinSpaced(20, 0, 19);
  const Vector ones = Vector::Ones(20), scales = Vector::Ones(basis.variables());
  CHECK(refuses([&] { bank.spectrum(Vector()); }));
  CHECK(refuses([&] { bank.spectrum(Vector::Constant(9, std::nan(""))); }));
  CHECK(refuses([&] { rotd(bank, RowMatrix::Ones(1, 9), 50); }));
  CHECK(refuses([&] { Oscillator(1, 1, kDt); }));
  // This one is found inside a worker thread: the bank has no twentieth oscillator.
  CHECK(refuses([&] {
    peak_jacobian(responses, {rows, rows, ones, ones}, 20, scales, RowMatrix(0, scales.size()), 0,
                  2);
  }));
}

}  // namespace
