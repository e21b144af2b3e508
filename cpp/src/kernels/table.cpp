// Compiled once for each instruction set, which WAVEMATCH_SET names.
#include "batch.hpp"
#include "bilinear.hpp"
#include "halve.hpp"
#include "impulse_transforms.hpp"
#include "outline.hpp"
#include "products.hpp"
#include "screen.hpp"

namespace wavematch::WAVEMATCH_SET {

extern const Kernels kernels;
const Kernels kernels = {
    {kLanes, checkpoints<Doubles>, {screen<Doubles, 1>, screen<Doubles, 2>}, outline<Doubles>},
    {kFloatLanes, checkpoints<Floats>, {screen<Floats, 1>, screen<Floats, 2>}, outline<Floats>},
    &kBatchKernels,
    halve,
    tile_products,
    project,
    bilinear,
    bilinear_adjoint,
    impulse_transforms};

}  // namespace wavematch::WAVEMATCH_SET
