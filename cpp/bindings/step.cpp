#include <pybind11/numpy.h>

#include <memory>

#include "bindings.hpp"

using namespace wavematch;

namespace {

using Table = py::array_t<double, py::array::c_style | py::array::forcecast>;

Linearisation linearise(const Penalty& penalty, const WaveletResponses& responses,
                        VectorView change, VectorView acc, VectorView lm_weights, double share,
                        Index rows, const SpectrumRows& spectrum, IndexView peak,
                        IndexView oscillator, VectorView time, VectorView weight,
                        Index first_control, const std::vector<std::pair<Index, Table>>& dense,
                        double drop, int threads) {
  std::vector<DenseRows> blocks;
  for (const auto& [first, table] : dense) {
    if (table.ndim() != 2) throw std::invalid_argument("dense rows must be a table");
    blocks.push_back({first, {table.data(), table.shape(0), table.shape(1)}});
  }
  const py::gil_scoped_release released;
  const RowTerms terms(spectrum, {peak, oscillator, time, weight});
  return penalty.linearise(responses, change, acc, lm_weights, share, rows, terms.view(),
                           first_control, blocks, drop, threads);
}

std::unique_ptr<Penalty> make_penalty(const WaveletBasis& basis, VectorView seed, double dt,
                                      const Eigen::Vector3d& weights, VectorView local_scales,
                                      VectorView growing, VectorView squared_lags,
                                      IndexView samples, IndexView orders,
                                      VectorView control_weights, double drop) {
  const py::gil_scoped_release released;
  return std::make_unique<Penalty>(basis, seed, dt, weights, local_scales, growing, squared_lags,
                                   ControlPoints{samples, orders, control_weights}, drop);
}

}  // namespace

void bind_step(py::module_& module) {
  module.def("changed_record", &changed_record, "basis"_a, "change"_a, "seed"_a, "shapes"_a,
             "functionals"_a, WithoutGil());
  module.def("history_jacobian", &history_jacobian, "basis"_a, "samples"_a, "orders"_a, "scales"_a,
             "drop"_a, WithoutGil());

  py::class_<Linearisation>(module, "Linearisation")
      .def_property_readonly("residuals", &Linearisation::residuals)
      .def("stepped", &Linearisation::stepped, "multipliers"_a, WithoutGil());
  py::class_<Penalty>(module, "Penalty")
      .def(py::init(&make_penalty), "basis"_a, "seed"_a, "dt"_a, "weights"_a, "local_scales"_a,
           "growing"_a, "squared_lags"_a, "samples"_a, "orders"_a, "control_weights"_a, "drop"_a)
      .def_property_readonly("rows", &Penalty::rows)
      .def("linearise", &linearise, "responses"_a, "change"_a, "acc"_a, "lm_weights"_a, "share"_a,
           "rows"_a, "spectrum"_a, "peak"_a, "oscillator"_a, "time"_a, "weight"_a,
           "first_control"_a, "dense"_a, "drop"_a, "threads"_a = 0);
  module.def("gram", &gram, "components"_a, "threads"_a = 0, WithoutGil());

  module.def(
      "husid_excess",
      [](IndexView ends, VectorView shares, double allowed_gap, Index most_rows, Index apart,
         const WaveletBasis& basis, VectorView acc, VectorView coefficients, double weight) {
        return husid_excess({ends, shares, allowed_gap, most_rows, apart}, basis, acc, coefficients,
                            weight);
      },
      "ends"_a, "shares"_a, "allowed_gap"_a, "most_rows"_a, "apart"_a, "basis"_a, "acc"_a,
      "coefficients"_a, "weight"_a, WithoutGil());

  py::class_<DamageModels>(module, "DamageModels")
      .def(py::init<const WaveletBasis&, Index, BilinearOscillators, Index, Vector, Vector>(),
           "basis"_a, "halvings"_a, "oscillators"_a, "group"_a, "thresholds"_a, "least_slides"_a);
  module.def("log_damage", &log_damage, "models"_a, "basis"_a, "acc"_a, "coefficients"_a, "dt"_a,
             WithoutGil());
}
