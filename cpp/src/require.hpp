// Argument checks.
#pragma once

#include <stdexcept>

#include "wavematch/types.hpp"

namespace wavematch {

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

// Also refuses NaN, and sizes whose squares could overflow.
template <class Values>
void require_moderate(const Values& values, const char* message) {
  require(values.cwiseAbs().sum() < 1e70, message);
}

template <class Container>
Index count(const Container& items) {
  return static_cast<Index>(items.size());
}

}  // namespace wavematch
