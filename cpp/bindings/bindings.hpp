// The bindings only convert arguments and release the GIL; the core checks shapes and values.
// Classes are bound with py::classh, which refuses an object that was never initialised.
#pragma once

#include <pybind11/eigen.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace pybind11::literals;
using WithoutGil = py::call_guard<py::gil_scoped_release>;

void bind_machine(py::module_& module);
void bind_bank(py::module_& module);
void bind_jacobian(py::module_& module);
