#include "wavematch/instructions.hpp"

#include <stdexcept>
#include <utility>

#include "kernels.hpp"

namespace wavematch {

extern const Kernels portable_kernels, baseline_kernels, avx2_kernels, avx512_kernels;

namespace {

std::vector<std::pair<const char*, const Kernels*>> usable() {
  std::vector<std::pair<const char*, const Kernels*>> sets;
#ifdef WAVEMATCH_X86_KERNELS
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    if (__builtin_cpu_supports("avx512f")) sets.emplace_back("avx512", &avx512_kernels);
    sets.emplace_back("avx2", &avx2_kernels);
  }
#endif
  sets.emplace_back("baseline", &baseline_kernels);
  sets.emplace_back("portable", &portable_kernels);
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
