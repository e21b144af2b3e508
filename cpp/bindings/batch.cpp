#include <pybind11/numpy.h>

#include <cstdint>

#include "bindings.hpp"

using namespace wavematch;

namespace {

// A view of the array's rows. It refuses what would need a copy, which is for the caller to make.
Records records_of(const py::array& array) {
  const bool single = py::isinstance<py::array_t<float>>(array);
  if (array.ndim() != 2 || !(single || py::isinstance<py::array_t<double>>(array))) {
    throw std::invalid_argument("records must be the rows of a float64 or float32 array");
  }
  const py::ssize_t size = array.itemsize();
  const auto address = reinterpret_cast<std::uintptr_t>(array.data());
  if (array.size() > 0 && (address % static_cast<std::uintptr_t>(size) != 0 ||
                           (array.shape(0) > 1 && array.strides(0) % size != 0) ||
                           (array.shape(1) > 1 && array.strides(1) != size))) {
    throw std::invalid_argument("each record must be contiguous and aligned");
  }
  return {single ? nullptr : static_cast<const double*>(array.data()),
          single ? static_cast<const float*>(array.data()) : nullptr, array.shape(0),
          array.shape(1), array.strides(0) / size};
}

}  // namespace

void bind_batch(py::module_& module) {
  py::class_<BatchBank>(module, "BatchBank")
      .def(py::init<VectorView, VectorView, double, const std::string&>(), "periods"_a,
           "dampings"_a, "dt"_a, "instruction_set"_a = "")
      .def_readonly_static("largest", &BatchBank::kLargest)
      .def(
          "psa",
          [](const BatchBank& bank, const py::array& acc, int threads) {
            const Records records = records_of(acc);
            const py::gil_scoped_release release;
            return bank.psa(records, threads);
          },
          "acc"_a, "threads"_a = 0)
      .def(
          "rotd",
          [](const BatchBank& bank, const py::array& h1, const py::array& h2, double percentile,
             int threads) {
            const Records first = records_of(h1), second = records_of(h2);
            const py::gil_scoped_release release;
            return bank.rotd(first, second, percentile, threads);
          },
          "h1"_a, "h2"_a, "percentile"_a, "threads"_a = 0)
      .def(
          "gradient",
          [](const BatchBank& bank, const py::array& acc,
             const py::array_t<double, py::array::c_style>& weights, int threads) {
            const Records records = records_of(acc);
            if (weights.ndim() != 2) throw std::invalid_argument("weights must have two axes");
            const Eigen::Map<const RowMatrix> given(weights.data(), weights.shape(0),
                                                    weights.shape(1));
            // NumPy asks for huge pages, which are much quicker to fill for the first time.
            py::array_t<double> gradient({records.count, records.samples});
            Eigen::Map<RowMatrix> out(gradient.mutable_data(), records.count, records.samples);
            {
              const py::gil_scoped_release release;
              bank.gradient(records, given, out, threads);
            }
            return gradient;
          },
          "acc"_a, "weights"_a, "threads"_a = 0);
}
