// Threads, from OpenMP or from the pool, and the choice of instructions.
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <limits>
#include <stdexcept>
#include <thread>
#include <vector>

#include "check.hpp"
#include "wavematch/instructions.hpp"
#include "wavematch/parallel.hpp"

#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

namespace {

using wavematch::Index;
using wavematch::parallel_for;

// Whether `count` threads come here within a minute.
bool meet(std::atomic<int>& arrived, int count) {
  const auto limit = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  for (++arrived; arrived < count; std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
    if (std::chrono::steady_clock::now() > limit) return false;
  }
  return true;
}

// Each job waits for all the others, so each needs a thread of its own.
void check_team(int threads) {
  std::atomic<int> arrived{0}, workers{0};
  parallel_for(threads, threads, [&](Index, int worker) {
    workers |= 1 << worker;
    CHECK(meet(arrived, threads));
  });
  CHECK(workers == (1 << threads) - 1);
}

void check_each_job_is_done_once(int jobs, int threads) {
  std::vector<int> done(static_cast<std::size_t>(jobs));
  parallel_for(jobs, threads, [&](Index job, int worker) {
    CHECK(worker < wavematch::team_size(jobs, threads));
    ++done.data()[job];
  });
  CHECK(done == std::vector<int>(done.size(), 1));
}

TEST(the_threads_asked_for_work_at_once) {
  for (const int threads : {1, 2, 5, 3}) check_team(threads);
}

TEST(concurrent_callers_each_get_their_threads) {
  std::atomic<int> arrived{0};
  std::vector<std::thread> callers;
  for (int caller = 0; caller < 3; ++caller) {
    callers.emplace_back([&] {
      parallel_for(2, 2, [&](Index, int) { CHECK(meet(arrived, 6)); });
      for (int jobs = 0; jobs < 40; ++jobs) check_each_job_is_done_once(jobs, jobs % 5);
    });
  }
  for (std::thread& caller : callers) caller.join();
}

TEST(a_job_may_start_jobs) {
  parallel_for(6, 3, [](Index, int) { check_each_job_is_done_once(20, 2); });
}

TEST(an_error_in_another_thread_reaches_the_caller) {
  std::atomic<int> arrived{0};
  CHECK(refuses([&] {
    parallel_for(2, 2, [&](Index, int worker) {
      CHECK(meet(arrived, 2));
      if (worker == 1) throw std::invalid_argument("from the worker");
    });
  }));
  check_team(2);
}

TEST(jobs_flush_subnormals_and_the_caller_does_not) {
  volatile double least = std::numeric_limits<double>::min();
  std::atomic<int> arrived{0};
  parallel_for(2, 2, [&](Index, int) {
    CHECK(meet(arrived, 2));
    const volatile double half = least / 2;
    CHECK(half == 0);
  });
  CHECK(least / 2 > 0);
}

#ifndef _WIN32
TEST(a_child_forked_amid_work_gets_its_threads) {
  std::atomic<int> inside{0}, released{0};
  std::thread other([&] {
    parallel_for(2, 2, [&](Index, int) { CHECK(meet(inside, 3) && meet(released, 3)); });
  });
  CHECK(meet(inside, 3));
  check_team(3);
  const pid_t child = fork();
  if (child == 0) {
    alarm(90);
    CHECK(wavematch::default_threads() == 1);
    check_team(3);
    _exit(0);
  }
  int status = -1;
  CHECK(waitpid(child, &status, 0) == child && status == 0);
  CHECK(meet(released, 3));
  other.join();
  check_team(3);
}
#endif

// A script that knows the processor says what must be chosen.
TEST(the_fastest_instructions_are_chosen) {
  const std::string fastest = wavematch::instruction_sets().front();
  CHECK(&wavematch::kernels_for("") == &wavematch::kernels_for(fastest));
  CHECK(refuses([] { wavematch::kernels_for("altivec"); }));
  if (const char* expected = std::getenv("WAVEMATCH_FASTEST")) CHECK(fastest == expected);
}

}  // namespace
