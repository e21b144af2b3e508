#include "wavematch/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <exception>

#include "require.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif
#if defined(_OPENMP) && !defined(_WIN32)
#include <pthread.h>
#endif
#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>
#endif

namespace wavematch {
namespace {

constexpr Index kMostThreads = 256;

std::atomic<bool> forked{false};
#if defined(_OPENMP) && !defined(_WIN32)
[[maybe_unused]] const int fork_handler = pthread_atfork(nullptr, nullptr, [] { forked = true; });
#endif

// Free vibration decays into subnormal numbers, which are very slow. Setting the whole mode also
// gives every thread the same rounding.
class FlushToZero {
#if defined(__x86_64__) || defined(_M_X64)
 public:
  FlushToZero() : saved_(_mm_getcsr()) { _mm_setcsr(0x9FC0); }
  ~FlushToZero() { _mm_setcsr(saved_); }

 private:
  unsigned saved_;
#endif
};

}  // namespace

#ifdef _OPENMP
int default_threads() { return omp_get_max_threads(); }
bool has_openmp() { return true; }
#else
int default_threads() { return 1; }
bool has_openmp() { return false; }
#endif

int team_size(Index jobs, int threads) {
  require(threads >= 0, "threads must not be negative");
  if (forked || !has_openmp()) return 1;
  const Index wanted = threads > 0 ? threads : default_threads();
  return static_cast<int>(std::clamp<Index>(std::min(wanted, jobs), 1, kMostThreads));
}

void parallel_for(Index jobs, int threads, const std::function<void(Index, int)>& body) {
  std::atomic<Index> next{0};
  std::atomic<bool> failed{false};
  std::exception_ptr failure;
  const auto work = [&](int worker) {
    [[maybe_unused]] const FlushToZero mode;
    try {
      for (Index job = next++; job < jobs && !failed; job = next++) body(job, worker);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };
  const int team = team_size(jobs, threads);
  if (team == 1) {
    work(0);
  } else {
#ifdef _OPENMP
#pragma omp parallel num_threads(team)
    work(omp_get_thread_num());
#endif
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace wavematch
