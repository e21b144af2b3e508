// Compiled once for each instruction set, which WAVEMATCH_SET names.
#include "bilinear.hpp"
#include "halve.hpp"
#include "products.hpp"
#include "screen.hpp"

namespace wavematch::WAVEMATCH_SET {

extern const Kernels kernels;
const Kernels kernels = {kLanes,  checkpoints, {screen<1>, screen<2>}, halve, tile_products,
                         project, bilinear,    bilinear_adjoint};

}  // namespace wavematch::WAVEMATCH_SET
