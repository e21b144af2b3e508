// The choice of vector instructions, made at run time.
#pragma once

#include <string>
#include <vector>

namespace wavematch {

struct Kernels;

// The instruction sets that this build has and this processor runs, fastest first: some of
// "avx512", "avx2", "neon", "baseline" and "portable". The last is plain C++ at AVX-512's width.
// On ARM the baseline is NEON, so those two names stand for the same kernels.
std::vector<std::string> instruction_sets();

// The kernels of one instruction set. An empty name picks the fastest.
const Kernels& kernels_for(const std::string& instruction_set);

}  // namespace wavematch
