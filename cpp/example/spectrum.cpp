// Prints the spectrum of a 1 Hz sine, and checks the resonance against its closed form.
#include <cmath>
#include <cstdio>
#include <wavematch/bank.hpp>

int main() {
  const double dt = 0.005, damping = 0.05, pi = 3.141592653589793;
  const Eigen::VectorXd acc = (2 * pi * Eigen::ArrayXd::LinSpaced(12001, 0, 60)).sin();
  const Eigen::Vector3d periods(0.5, 1, 2);

  const wavematch::OscillatorBank bank(periods, Eigen::Vector3d::Constant(damping), dt);
  const Eigen::VectorXd psa = bank.spectrum(acc);

  for (int i = 0; i < 3; ++i) std::printf("T = %.1f s: PSA = %.4f m/s2\n", periods[i], psa[i]);
  return std::abs(2 * damping * psa[1] - 1) < 1e-3 ? 0 : 1;
}
