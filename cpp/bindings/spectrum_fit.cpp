#include "bindings.hpp"

using namespace wavematch;

// These calls take microseconds, which is less than it costs to hand the GIL over.
void bind_spectrum_fit(py::module_& module) {
  py::class_<RowRules>(module, "RowRules")
      .def(py::init<double, double, bool, double, double, double, double>(), "margin"_a,
           "secondary_weight"_a, "reweight"_a, "irls_threshold"_a, "irls_power"_a, "irls_memory"_a,
           "most_irls_weight"_a);

  py::class_<SpectrumRows>(module, "SpectrumRows")
      .def_readonly("row_of_peak", &SpectrumRows::row_of_peak)
      .def_readonly("residuals", &SpectrumRows::residuals)
      .def_readonly("slopes", &SpectrumRows::slopes)
      .def("model_errors", &SpectrumRows::model_errors, "multipliers"_a, "after"_a, "groups"_a,
           "noise"_a);

  py::class_<SpectrumFit>(module, "SpectrumFit")
      .def(py::init<VectorView, VectorView, Index, IndexView>(), "target"_a, "weights"_a,
           "fitted"_a, "always"_a)
      .def(
          "misfit",
          [](const SpectrumFit& fit, IndexView oscillator, VectorView value) {
            Misfit found = fit.misfit({oscillator, value});
            return py::make_tuple(std::move(found.ratios), std::move(found.residuals),
                                  std::move(found.excess), found.cost);
          },
          "oscillator"_a, "value"_a)
      .def(
          "rows",
          [](SpectrumFit& fit, IndexView oscillator, VectorView value, const RowRules& rules,
             Index stride,
             double weight) { return fit.rows({oscillator, value}, rules, stride, weight); },
          "oscillator"_a, "value"_a, "rules"_a, "stride"_a, "weight"_a);
}
