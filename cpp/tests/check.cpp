// Runs the tests that the arguments name, or all of them.
#include "check.hpp"

#include <cstdio>
#include <cstdlib>
#include <map>
#include <random>
#include <stdexcept>
#include <vector>

#include "wavematch/instructions.hpp"

namespace {

struct Test {
  void (*run)(const std::string&);
  bool each_set;
};

std::map<std::string, Test>& tests() {
  static std::map<std::string, Test> all;
  return all;
}

}  // namespace

bool list_test(const char* name, void (*test)(const std::string&), bool each_set) {
  CHECK(tests().emplace(name, Test{test, each_set}).second);
  return true;
}

void check(bool holds, const char* condition, const char* file, int line) {
  if (holds) return;
  std::printf("%s:%d: %s\n", file, line, condition);
  std::fflush(stdout);
  std::_Exit(1);
}

bool refuses(const std::function<void()>& call) {
  try {
    call();
  } catch (const std::invalid_argument&) {
    return true;
  }
  return false;
}

wavematch::Vector noise(wavematch::Index size, unsigned seed) {
  std::mt19937 random(seed);
  wavematch::Vector values(size);
  for (double& value : values) value = static_cast<double>(random() % 2001) / 1000 - 1;
  return values;
}

int main(int argc, char** argv) {
  std::vector<std::string> names(argv + 1, argv + argc);
  if (names.empty()) {
    for (const auto& test : tests()) names.push_back(test.first);
  }
  for (const std::string& name : names) {
    CHECK(tests().count(name) == 1);
    const Test test = tests().at(name);
    for (const std::string& set :
         test.each_set ? wavematch::instruction_sets() : std::vector<std::string>{""}) {
      std::printf("%s %s\n", name.c_str(), set.c_str());
      std::fflush(stdout);
      test.run(set);
    }
  }
}
