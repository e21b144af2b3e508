// Threads for parallel_for where OpenMP cannot give them.
#pragma once

#include <functional>

namespace wavematch {

constexpr int kMostThreads = 256;

// Calls work(0) on this thread and, while that lasts, work(1) to work(team - 1) on others. Some of
// those calls may never be made, so work(0) must be able to do everything. `work` must not throw.
// Any number of threads may call this at once, also from within `work`, and after a fork.
void run_in_pool(int team, const std::function<void(int)>& work);

// Whether this process was forked after the core was loaded.
bool forked();

}  // namespace wavematch
