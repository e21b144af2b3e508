// The search for pulses.
#include "wavematch/pulse.hpp"

#include <cmath>

#include "check.hpp"

TEST(a_lone_atom_is_found_at_its_scale_time_and_angle) {
  using wavematch::Vector;
  const Vector atom =
      wavematch::pulse_atoms(149, Vector::Constant(1, 700), Vector::Constant(1, 6), 2000);
  CHECK(std::abs(atom.norm() - 6) < 1e-3);
  wavematch::RowMatrix velocity(2, atom.size());
  velocity << 0.8 * atom.transpose(), 0.6 * atom.transpose();
  const auto found = wavematch::pulse_candidates(velocity, 0.01);
  CHECK(found.size() == 1 && found[0].is_pulse);
  CHECK(found[0].scale == 149 && found[0].centre == 700);
  CHECK(std::abs(std::sin(found[0].angle) - 0.6) < 1e-9);
  CHECK(std::abs(found[0].coefficients[0] - 6) < 1e-2);
}

TEST(pulse_candidates_lie_within_any_record) {
  for (const double dt : {1e-6, 0.004, 0.05, 10.0}) {
    for (const int size : {2, 3, 17, 64, 301}) {
      const wavematch::RowMatrix velocity = noise(size, 5).transpose();
      const auto found = wavematch::pulse_candidates(velocity, dt);
      CHECK(!found.empty() && found.size() <= 5);
      for (const auto& each : found) {
        CHECK(each.times.minCoeff() >= 0 && each.times.maxCoeff() < size);
        CHECK(std::isfinite(each.indicator));
      }
    }
  }
  CHECK(wavematch::pulse_candidates(wavematch::RowMatrix::Zero(2, 9), 0.01).empty());
  CHECK(refuses([] { wavematch::pulse_candidates(wavematch::RowMatrix::Ones(3, 9), 0.01); }));
}
