// The bindings only convert arguments and release the GIL; the core checks shapes and values.
#pragma once

#include <pybind11/eigen.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "wavematch/batch.hpp"
#include "wavematch/inelastic.hpp"
#include "wavematch/penalty.hpp"
#include "wavematch/rotd.hpp"
#include "wavematch/spectrum_fit.hpp"
#include "wavematch/terms.hpp"

namespace py = pybind11;
using namespace pybind11::literals;
using WithoutGil = py::call_guard<py::gil_scoped_release>;

namespace pybind11::detail {

// Refuses None, and an object made by __new__ alone, for which pybind11 would pass raw memory.
template <class T>
struct Constructed : type_caster_base<T> {
  bool load(handle source, bool convert) {
    return isinstance<T>(source) &&
           reinterpret_cast<instance*>(source.ptr())->get_value_and_holder().value_ptr() &&
           type_caster_base<T>::load(source, convert);
  }
};

#define WAVEMATCH_CONSTRUCTED(name) \
  template <>                       \
  struct type_caster<wavematch::name> : Constructed<wavematch::name> {}
WAVEMATCH_CONSTRUCTED(OscillatorBank);
WAVEMATCH_CONSTRUCTED(BatchBank);
WAVEMATCH_CONSTRUCTED(Peaks);
WAVEMATCH_CONSTRUCTED(RotatedSpectrum);
WAVEMATCH_CONSTRUCTED(TiledMatrix);
WAVEMATCH_CONSTRUCTED(WaveletBasis);
WAVEMATCH_CONSTRUCTED(WaveletResponses);
WAVEMATCH_CONSTRUCTED(BilinearOscillators);
WAVEMATCH_CONSTRUCTED(DamageModels);
WAVEMATCH_CONSTRUCTED(Linearisation);
WAVEMATCH_CONSTRUCTED(Penalty);
WAVEMATCH_CONSTRUCTED(SpectrumFit);
WAVEMATCH_CONSTRUCTED(SpectrumRows);
WAVEMATCH_CONSTRUCTED(RowRules);

// It becomes a tuple of its values and their gradients.
template <>
struct type_caster<wavematch::ValuesAndGradients> {
  static constexpr auto name = const_name("tuple");
  static handle cast(wavematch::ValuesAndGradients&& result, return_value_policy, handle) {
    return make_tuple(std::move(result.values), std::move(result.gradients)).release();
  }
};

}  // namespace pybind11::detail

void bind_machine(py::module_& module);
void bind_bank(py::module_& module);
void bind_batch(py::module_& module);
void bind_jacobian(py::module_& module);
void bind_inelastic(py::module_& module);
void bind_spectrum_fit(py::module_& module);
void bind_step(py::module_& module);
void bind_pulse(py::module_& module);
void bind_numbers(py::module_& module);
