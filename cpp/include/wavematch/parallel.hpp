// The one place where the core starts threads.
#pragma once

#include <functional>

#include "wavematch/types.hpp"

namespace wavematch {

// The threads that `threads = 0` stands for: OpenMP's default, or 1 without OpenMP.
int default_threads();

bool has_openmp();

// How many threads parallel_for uses. It is 1 in a forked child, where libgomp would wait for
// ever on its parent's threads.
int team_size(Index jobs, int threads);

// Calls body(job, worker) once for each job, with worker below team_size(jobs, threads).
// Jobs write to separate places, so results do not depend on the number of threads.
void parallel_for(Index jobs, int threads, const std::function<void(Index, int)>& body);

}  // namespace wavematch
