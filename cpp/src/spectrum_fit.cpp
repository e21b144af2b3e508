#include "wavematch/spectrum_fit.hpp"

#include <algorithm>
#include <cmath>

#include "require.hpp"

namespace wavematch {
namespace {

double residual_of(double ratio) { return (ratio - 1) / std::sqrt(ratio); }

bool is_highest(const PeakValues& peaks, Index peak) {
  return peak == 0 || peaks.oscillator[peak] != peaks.oscillator[peak - 1];
}

template <class... Vectors>
void shorten(Index size, Vectors&... vectors) {
  (vectors.conservativeResize(size), ...);
}

}  // namespace

Vector SpectrumRows::model_errors(VectorView multipliers, VectorView after, RowMatrixView groups,
                                  double noise) const {
  require(multipliers.size() >= residuals.size() && groups.rows() == after.size() &&
              (equations.empty() || equations.back().oscillator < after.size()),
          "each row needs a multiplier, and each fitted oscillator a residual and its shares");
  Vector errors = Vector::Zero(groups.cols()), before = errors;
  for (const Equation& own : equations) {
    // In the dual form, the multipliers are the weighted residuals that the linear model expects.
    const double error = after[own.oscillator] - multipliers[own.row] / own.weight;
    errors += error * error * groups.row(own.oscillator);
    before += (own.residual * own.residual + noise * noise) * groups.row(own.oscillator);
  }
  return errors.cwiseQuotient(before);
}

RowTerms::RowTerms(const SpectrumRows& rows, const PeakTerms& peaks)
    : row(peaks.row), oscillator(peaks.oscillator), time(peaks.time), weight(peaks.weight) {
  require(oscillator.size() == row.size() && time.size() == row.size() &&
              weight.size() == row.size() &&
              (row.array() >= 0 && row.array() < rows.row_of_peak.size()).all(),
          "each term needs a peak, an oscillator, a time and a weight");
  Index size = 0;
  for (Index t = 0; t < row.size(); ++t) {
    const Index own = rows.row_of_peak[row[t]];
    if (own < 0) continue;
    row[size] = own;
    oscillator[size] = oscillator[t];
    time[size] = time[t];
    weight[size++] = weight[t] * rows.slopes[own];
  }
  shorten(size, row, oscillator, time, weight);
}

SpectrumFit::SpectrumFit(VectorView target, VectorView weights, Index fitted, IndexView always)
    : target_(target),
      weights_(weights),
      irls_weights_(Vector::Ones(target.size())),
      fitted_(fitted),
      always_(always) {
  require(weights.size() == target.size() && (target.array() > 0).all(),
          "each oscillator needs a positive target and a weight");
  require(fitted >= 1 && fitted <= target.size() &&
              (always.array() >= 0 && always.array() < fitted).all(),
          "no such fitted oscillator");
}

Misfit SpectrumFit::misfit(const PeakValues& peaks) const {
  require(peaks.value.size() == peaks.oscillator.size(), "each peak needs one value");
  Vector ratios(target_.size());
  Index found = 0;
  for (Index peak = 0; peak < peaks.value.size(); ++peak) {
    if (!is_highest(peaks, peak)) continue;
    require(peaks.oscillator[peak] == found && found < ratios.size(), "the peaks are not in order");
    ratios[found] = peaks.value[peak] / target_[found];
    ++found;
  }
  require(found == ratios.size(), "each oscillator needs a peak");
  const Vector residuals = ratios.head(fitted_).unaryExpr(&residual_of);
  return {ratios.head(fitted_), residuals, ratios.tail(found - fitted_).array() - 1,
          residuals.cwiseAbs().mean(),
          residuals.cwiseProduct(weights_.head(fitted_)).squaredNorm()};
}

void SpectrumFit::reweight(const Misfit& now, const RowRules& rules) {
  const double threshold = rules.irls_threshold * now.mean_residual + 1e-12;
  for (Index i = 0; i < target_.size(); ++i) {
    const double over = i < fitted_ ? std::abs(now.residuals[i]) / threshold
                                    : now.excess[i - fitted_] / rules.margin;
    double& weight = irls_weights_[i];
    if (weight > 1) weight = std::pow(weight, rules.irls_memory);
    if (over > 1)
      weight = std::min(weight * std::pow(over, rules.irls_power), rules.most_irls_weight);
  }
}

Eigen::ArrayX<bool> SpectrumFit::choose(const Misfit& now, const RowRules& rules, Index stride) {
  const Vector sizes = now.residuals.cwiseAbs().cwiseProduct(irls_weights_.head(fitted_));
  const double threshold = rules.irls_threshold * sizes.mean() + 1e-12;
  Eigen::ArrayX<bool> chosen = Eigen::ArrayX<bool>::Constant(fitted_, false);
  for (Index i = 1; i + 1 < fitted_; ++i) {
    chosen[i] = sizes[i] >= std::max({sizes[i - 1], sizes[i + 1], threshold});
  }
  for (Index i = calls_++ % stride; i < fitted_; i += stride) chosen[i] = true;
  for (const Index i : always_) chosen[i] = true;
  return chosen;
}

SpectrumRows SpectrumFit::rows(const PeakValues& peaks, const RowRules& rules, Index stride,
                               double weight) {
  require(stride >= 1, "the stride must be at least 1");
  const Misfit now = misfit(peaks);
  if (rules.reweight) reweight(now, rules);
  const Eigen::ArrayX<bool> chosen = choose(now, rules, stride);
  const Index size = peaks.value.size();
  SpectrumRows rows{IndexVector::Constant(size, -1), Vector(size), Vector(size), {}};
  Index row = 0;
  for (Index peak = 0; peak < size; ++peak) {
    const Index i = peaks.oscillator[peak];
    const double ratio = peaks.value[peak] / target_[i];
    const bool fitted = i < fitted_, highest = is_highest(peaks, peak);
    const bool near = ratio > 1 - rules.margin;
    if (fitted ? !chosen[i] || !(highest || near) : !near) continue;
    const double kind = highest ? 1 : rules.secondary_weight;
    const double own = kind * std::sqrt(weight) * weights_[i] * irls_weights_[i];
    const double residual = (fitted && highest) || ratio > 1 ? residual_of(ratio) : 0;
    if (fitted && highest) rows.equations.push_back({i, row, residual, own});
    rows.residuals[row] = own * residual;
    rows.slopes[row] = own * (ratio + 1) / (2 * peaks.value[peak] * std::sqrt(ratio));
    rows.row_of_peak[peak] = row++;
  }
  shorten(row, rows.residuals, rows.slopes);
  return rows;
}

}  // namespace wavematch
