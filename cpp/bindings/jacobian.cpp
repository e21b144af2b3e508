
#include <memory>

#include "bindings.hpp"

using namespace wavematch;

void bind_jacobian(py::module_& module) {
  py::class_<WaveletBasis>(module, "WaveletBasis")
      .def(py::init<VectorView, VectorView, Index, Index, Index>(), "low"_a, "high"_a, "samples"_a,
           "depth"_a, "bands"_a)
      .def("gradients", &WaveletBasis::gradients, "by_sample"_a, "instruction_set"_a = "",
           WithoutGil());

  py::class_<WaveletResponses>(module, "WaveletResponses")
      .def(py::init([](const OscillatorBank& bank, const WaveletBasis& basis, int threads) {
             const py::gil_scoped_release released;
             return std::make_unique<WaveletResponses>(bank, basis, threads);
           }),
           "bank"_a, "basis"_a, "threads"_a = 0, py::keep_alive<1, 2>(), py::keep_alive<1, 3>());

  py::class_<TiledMatrix>(module, "TiledMatrix")
      .def("times", &TiledMatrix::times, "x"_a, WithoutGil())
      .def("transpose_times", &TiledMatrix::transpose_times, "y"_a, WithoutGil())
      .def("gram", &TiledMatrix::gram, "threads"_a = 0, WithoutGil());

  module.def("finite_difference_jacobian", &finite_difference_jacobian, "responses"_a, "acc"_a,
             "scales"_a, "step"_a, "shapes"_a, "amounts"_a, "threads"_a = 0, WithoutGil());

  module.def(
      "peak_jacobian",
      [](const WaveletResponses& responses, IndexView row, IndexView oscillator, VectorView time,
         VectorView weight, Index rows, VectorView scales, RowMatrixView dense, double drop,
         int threads) {
        return peak_jacobian(responses, {row, oscillator, time, weight}, rows, scales, dense, drop,
                             threads);
      },
      "responses"_a, "row"_a, "oscillator"_a, "time"_a, "weight"_a, "rows"_a, "scales"_a, "dense"_a,
      "drop"_a, "threads"_a = 0, WithoutGil());
}
