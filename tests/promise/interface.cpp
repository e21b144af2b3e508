// A program written against the C++ names of 1.0.0. It must go on compiling, linking and passing.
// It makes calls and takes no addresses, so overloads and arguments with defaults may be added.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <vector>
#include <wavematch/bank.hpp>
#include <wavematch/instructions.hpp>
#include <wavematch/jacobian.hpp>
#include <wavematch/parallel.hpp>
#include <wavematch/rotd.hpp>
#include <wavematch/tiled.hpp>
#include <wavematch/wavelets.hpp>

namespace wm = wavematch;

namespace {

constexpr wm::Index kSamples = 64, kPeriods = 3;
constexpr double kDt = 0.02;

#define CHECK(condition) check(condition, #condition, __LINE__)
void check(bool holds, const char* condition, int line) {
  if (holds) return;
  std::printf("line %d: %s\n", line, condition);
  std::exit(1);
}

void use_machine(const wm::Vector& periods, const wm::Vector& dampings) {
  const std::vector<std::string> sets = wm::instruction_sets();
  const int threads = wm::default_threads();
  CHECK(!sets.empty() && threads >= 1);
  for (const wm::Response response :
       {wm::Response::pseudo_acceleration, wm::Response::relative_velocity,
        wm::Response::absolute_acceleration}) {
    CHECK(wm::OscillatorBank(periods, dampings, kDt, response).size() == kPeriods);
    CHECK(wm::OscillatorBank(periods, dampings, kDt, response, sets.back()).size() == kPeriods);
  }
}

void use_spectra(const wm::OscillatorBank& bank, const wm::Vector& acc) {
  const Eigen::VectorXd psa = bank.spectrum(acc);
  CHECK(psa.size() == kPeriods && psa == bank.spectrum(wm::VectorView(acc), 1));

  const wm::RowMatrix record = acc.transpose();
  const wm::Vector floors = wm::Vector::Zero(kPeriods);
  const wm::Peaks peaks = bank.peaks(record, floors, 1.0, 1);
  const wm::IndexVector& oscillator = peaks.oscillator;
  const wm::Vector &time = peaks.time, &value = peaks.value;
  const wm::RowMatrix& weights = peaks.weights;
  CHECK(oscillator.size() == kPeriods && time.size() == kPeriods && value.isApprox(psa, 1e-9));
  CHECK(weights.rows() == 1 && weights.cols() == kPeriods);
  CHECK(bank.peaks(wm::RowMatrixView(record), floors, 1.0, 1, 1).value == value);

  // With a still second component, the strongest direction is that of the first.
  wm::RowMatrix pair = wm::RowMatrix::Zero(2, kSamples);
  pair.row(0) = acc;
  const wm::RotatedSpectrum rotated = wm::rotd(bank, pair, 100.0);
  const wm::Vector& largest = rotated.value;
  const wm::Peaks& support = rotated.support;
  CHECK(largest.isApprox(psa, 1e-6) && support.value.size() == 0);
  CHECK(wm::rotd(bank, pair, 50.0, 2, 1).support.weights.rows() == 2);
}

void use_jacobians(const wm::OscillatorBank& bank, const wm::Vector& acc) {
  const double root = std::sqrt(0.5);
  const wm::Vector low = Eigen::Vector2d(root, root), high = Eigen::Vector2d(-root, root);
  const wm::WaveletBasis basis(low, high, kSamples, 3, 2);
  const wm::Index variables = basis.variables();
  CHECK(basis.low() == low && basis.high() == high && basis.samples() == kSamples);
  CHECK(basis.depth() == 3 && basis.bands() == 2 && basis.offset(1) + basis.length(1) == variables);
  const wm::RowMatrix by_sample = acc.transpose();
  const wm::RowMatrix dense = basis.gradients(by_sample);
  CHECK(dense.cols() == variables && basis.gradients(by_sample, "portable").isApprox(dense));

  const wm::WaveletResponses responses(bank, basis), serial(bank, basis, 1);
  CHECK(&responses.bank() == &bank && &responses.basis() == &basis);

  const wm::Vector scales = wm::Vector::Ones(variables);
  const wm::RowMatrix shapes(0, kSamples), amounts(0, variables);
  const wm::RowMatrix differences =
      wm::finite_difference_jacobian(responses, acc, scales, 1e-7, shapes, amounts);
  CHECK(differences.rows() == kPeriods && differences.cols() == variables);
  CHECK(wm::finite_difference_jacobian(serial, acc, scales, 1e-7, shapes, amounts, 1) ==
        differences);

  const wm::Peaks peaks = bank.peaks(by_sample, wm::Vector::Zero(kPeriods), 1.0, 1);
  const wm::Vector signs = peaks.weights.row(0);
  const wm::PeakTerms terms{wm::IndexView(peaks.oscillator), peaks.oscillator, peaks.time, signs};
  CHECK(terms.row == terms.oscillator && terms.time == peaks.time && terms.weight == signs);
  const wm::TiledMatrix tiled = wm::peak_jacobian(responses, terms, kPeriods, scales, dense, 0.0);
  CHECK(tiled.rows() == kPeriods + 1 && tiled.cols() == variables);
  const wm::Vector product = tiled.times(scales);
  CHECK(product.head(kPeriods).isApprox(differences * scales, 1e-3));
  const wm::Vector back = tiled.transpose_times(product);
  CHECK(std::abs(back.dot(scales) / product.squaredNorm() - 1) < 1e-4);
  const Eigen::MatrixXf gram = tiled.gram();
  CHECK(gram.rows() >= tiled.rows() && gram(0, 0) > 0);
  CHECK(wm::peak_jacobian(serial, terms, kPeriods, scales, dense, 0.0, 1).gram(1)(0, 0) ==
        gram(0, 0));
}

bool refuses_a_negative_step(const wm::Vector& periods, const wm::Vector& dampings) {
  try {
    const wm::OscillatorBank bank(periods, dampings, -kDt);
  } catch (const std::invalid_argument&) {
    return true;
  }
  return false;
}

}  // namespace

int main() {
  const wm::Vector periods = Eigen::Vector3d(0.2, 0.5, 1);
  const wm::Vector dampings = wm::Vector::Constant(kPeriods, 0.05);
  const wm::Vector acc = Eigen::ArrayXd::LinSpaced(kSamples, 0, 5).square().sin();
  const wm::OscillatorBank bank(periods, dampings, kDt);
  use_machine(periods, dampings);
  use_spectra(bank, acc);
  use_jacobians(bank, acc);
  CHECK(refuses_a_negative_step(periods, dampings));
}
