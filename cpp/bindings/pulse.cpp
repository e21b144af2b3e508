#include "wavematch/pulse.hpp"

#include "bindings.hpp"

using namespace wavematch;

void bind_pulse(py::module_& module) {
  module.def(
      "pulse_candidates",
      [](RowMatrixView velocity, double dt) {
        std::vector<std::tuple<Index, Index, double, Vector, Vector, double, bool>> rows;
        for (const PulseCandidate& each : pulse_candidates(velocity, dt)) {
          rows.emplace_back(each.scale, each.centre, each.angle, each.times, each.coefficients,
                            each.indicator, each.is_pulse);
        }
        return rows;
      },
      "velocity"_a, "dt"_a, WithoutGil());
  module.def("pulse_atoms", &pulse_atoms, "scale"_a, "times"_a, "coefficients"_a, "samples"_a,
             WithoutGil());
}
