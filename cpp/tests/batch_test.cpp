// Batches of records against closed forms, single records and finite differences.
#include "wavematch/batch.hpp"

#include <cmath>
#include <limits>

#include "check.hpp"
#include "wavematch/rotd.hpp"

using namespace wavematch;

namespace batch_test {

constexpr double kStep = 0.02;

Records rows_of(const RowMatrix& acc) {
  return {acc.data(), nullptr, acc.rows(), acc.cols(), acc.cols()};
}

RowMatrix noise_rows(Index rows, Index samples, unsigned seed) {
  return noise(rows * samples, seed).reshaped<Eigen::RowMajor>(rows, samples);
}

// One oscillator has records in the lanes, and all of them have oscillators there.
const Vector kPeriods = (Vector(9) << 0.3, 0, 1e-4, 0.013, 0.05, 0.3, 1, 10, 50).finished();
const Vector kDampings = (Vector(9) << 0.05, 0, 0.05, 0, 0.05, 0.999, 0.05, 0.3, 0).finished();

TEST_EACH_SET(batch_of_sudden_loads) {
  const Vector sizes = Vector::LinSpaced(11, -3, 7);
  Eigen::RowVectorXd load = Eigen::RowVectorXd::Ones(600);
  load.tail(500).setLinSpaced(1, 0);
  const RowMatrix acc = sizes * load;
  const double overshoot = std::exp(-3.141592653589793 * 0.05 / std::sqrt(1 - 0.05 * 0.05));
  for (const Index size : {1, 3, 13}) {
    const BatchBank bank(Vector::LinSpaced(size, 0.001, 1.3), Vector::Constant(size, 0.05), kStep,
                         set);
    const RowMatrix expected = (1 + overshoot) * sizes.cwiseAbs().replicate(1, size);
    CHECK(agree(bank.psa(rows_of(acc)), expected, 1e-9));
  }
}

TEST_EACH_SET(batch_gives_what_single_records_do) {
  const OscillatorBank single(kPeriods, kDampings, kStep, Response::pseudo_acceleration, set);
  const BatchBank bank(kPeriods, kDampings, kStep, set);
  const BatchBank first(kPeriods.head(1), kDampings.head(1), kStep, set);
  for (const Index samples : {1, 2, 16, 17, 64, 65, 129, 513}) {
    const RowMatrix acc = noise_rows(9, samples, 1), other = noise_rows(9, samples, 2);
    const RowMatrix psa = bank.psa(rows_of(acc), 3);
    CHECK(first.psa(rows_of(acc), 2) == psa.leftCols(1));
    for (Index record = 0; record < acc.rows(); ++record) {
      const Vector expected = single.spectrum(acc.row(record).transpose());
      CHECK(agree(psa.row(record).transpose().cwiseQuotient(expected), Vector::Ones(9), 1e-10));
    }
    if (samples != 17) continue;
    RowMatrix pair(2, samples);
    pair << acc.row(4), other.row(4);
    CHECK(bank.rotd(rows_of(acc), rows_of(other), 50, 2).row(4).transpose() ==
          rotd(single, pair, 50).value);
  }
}

TEST_EACH_SET(batch_gradient) {
  const BatchBank bank(kPeriods, kDampings, kStep, set);
  for (const Index samples : {1, 33, 150}) {
    // The noise has three decimals, so alone its largest samples would tie.
    const RowMatrix acc = noise_rows(5, samples, 3) + 1e-3 * noise_rows(5, samples, 8);
    const RowMatrix change = 1e-7 * noise_rows(5, samples, 4);
    const RowMatrix weights = noise_rows(5, 9, 5), more = acc + change, less = acc - change;
    RowMatrix gradient(5, samples);
    bank.gradient(rows_of(acc), weights, gradient, 2);
    const RowMatrix rise = (bank.psa(rows_of(more)) - bank.psa(rows_of(less))) / 2;
    const Vector expected = weights.cwiseProduct(rise).rowwise().sum();
    CHECK(agree(gradient.cwiseProduct(change).rowwise().sum(), expected, 1e-6));
  }
}

TEST(batch_in_single_precision_and_with_gaps) {
  const BatchBank bank(kPeriods.head(1), kDampings.head(1), kStep);
  const Eigen::Matrix<float, 9, 70, Eigen::RowMajor> floats = noise_rows(9, 70, 6).cast<float>();
  const RowMatrix doubles = floats.leftCols(50).cast<double>();
  CHECK(bank.psa({nullptr, floats.data(), 9, 50, 70}) == bank.psa(rows_of(doubles)));
}

TEST_EACH_SET(batch_refusals) {
  for (const Index size : {1, 9}) {
    const BatchBank bank(kPeriods.head(size), kDampings.head(size), kStep, set);
    for (const double bad : {std::nan(""), -std::numeric_limits<double>::infinity(), 1e300}) {
      for (const Index sample : {0, 16, 69}) {
        RowMatrix acc = noise_rows(9, 70, 7);
        acc(5, sample) = bad;
        CHECK(refuses([&] { bank.psa(rows_of(acc), 2); }));
        CHECK(refuses(
            [&] { bank.rotd(rows_of(acc.bottomRows(4)), rows_of(acc.bottomRows(4)), 50); }));
      }
    }
  }
}

}  // namespace batch_test
