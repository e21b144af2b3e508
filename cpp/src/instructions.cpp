#include "wavematch/instructions.hpp"

#include <stdexcept>
#include <utility>

#include "kernels.hpp"

#if defined(WAVEMATCH_X86_KERNELS) && defined(WAVEMATCH_XSIMD)
#include <xsimd/xsimd.hpp>
#endif

namespace wavematch {

#define WAVEMATCH_COMPILED(set) \
  namespace set {               \
  extern const Kernels kernels; \
  }
WAVEMATCH_COMPILED(avx512)
WAVEMATCH_COMPILED(avx2)
WAVEMATCH_COMPILED(baseline)
WAVEMATCH_COMPILED(portable)

namespace {

using Sets = std::vector<std::pair<const char*, const Kernels*>>;

Sets usable() {
  Sets sets;
#if defined(WAVEMATCH_X86_KERNELS) && defined(WAVEMATCH_XSIMD)
  const auto has = xsimd::available_architectures();
  if (has.fma3_avx2) {
    // Every processor with DQ and BW also has VL, which xsimd does not report.
    if (has.avx512f && has.avx512cd && has.avx512dq && has.avx512bw) {
      sets.emplace_back("avx512", &avx512::kernels);
    }
    sets.emplace_back("avx2", &avx2::kernels);
  }
#elif defined(WAVEMATCH_X86_KERNELS)
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    sets.emplace_back("avx2", &avx2::kernels);
  }
#elif defined(WAVEMATCH_XSIMD) && (defined(__aarch64__) || defined(_M_ARM64))
  sets.emplace_back("neon", &baseline::kernels);  // every 64-bit ARM has it
#endif
  sets.emplace_back("baseline", &baseline::kernels);
  sets.emplace_back("portable", &portable::kernels);
  return sets;
}

}  // namespace

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (const auto& set : usable()) names.emplace_back(set.first);
  return names;
}

const Kernels& kernels_for(const std::string& instruction_set) {
  for (const auto& [name, kernels] : usable()) {
    if (instruction_set.empty() || instruction_set == name) return *kernels;
  }
  throw std::invalid_argument("this processor or build lacks the instruction set " +
                              instruction_set);
}

}  // namespace wavematch
