#include "bindings.hpp"

PYBIND11_MODULE(_core, module) {
  bind_machine(module);
  bind_bank(module);
  bind_batch(module);
  bind_jacobian(module);
  bind_inelastic(module);
  bind_spectrum_fit(module);
  bind_step(module);
  bind_pulse(module);
  bind_numbers(module);
}
