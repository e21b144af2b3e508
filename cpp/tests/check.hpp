// What the core's tests share. Every .cpp file in this folder is compiled in, and each TEST or
// TEST_EACH_SET at the start of a line becomes a test of CTest's.
#pragma once

#include <functional>
#include <string>

#include "wavematch/types.hpp"

#define TEST(name) WAVEMATCH_TEST(name, false)
// Runs once for each instruction set, which `set` names.
#define TEST_EACH_SET(name) WAVEMATCH_TEST(name, true)
#define WAVEMATCH_TEST(name, each_set)                                                 \
  void test_##name(const std::string& set);                                            \
  [[maybe_unused]] const bool listed_##name = list_test(#name, test_##name, each_set); \
  void test_##name([[maybe_unused]] const std::string& set)

#define CHECK(...) check(__VA_ARGS__, #__VA_ARGS__, __FILE__, __LINE__)

bool list_test(const char* name, void (*test)(const std::string&), bool each_set);
void check(bool holds, const char* condition, const char* file, int line);

// Whether `call` throws std::invalid_argument.
bool refuses(const std::function<void()>& call);

// The same values from -1 to 1 on every system.
wavematch::Vector noise(wavematch::Index size, unsigned seed);

template <class Left, class Right>
bool agree(const Left& found, const Right& expected, double share) {
  return ((found - expected).array().abs() <= share * expected.cwiseAbs().maxCoeff()).all();
}
