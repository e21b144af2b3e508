#include "pool.hpp"

#include <algorithm>
#include <atomic>
#include <cfenv>
#include <condition_variable>
#include <exception>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#ifndef _WIN32
#include <pthread.h>
#endif

namespace wavematch {
namespace {

// Its threads are started on demand and sleep when idle. A pool is never destroyed: joining
// threads while a process exits can hang, above all on Windows.
class Pool {
 public:
  void run(int team, const std::function<void(int)>& work) {
    Call call{work, team};
    std::fegetenv(&call.environment);
    std::unique_lock lock(mutex_);
    open_.push_back(&call);
    wanted_ += team - 1;
    grow();
    lock.unlock();
    for (int worker = 1; worker < team; ++worker) opened_.notify_one();

    work(0);

    lock.lock();
    close(call);
    wanted_ -= team - 1;
    left_.wait(lock, [&] { return call.inside == 0; });
  }

 private:
  struct Call {
    const std::function<void(int)>& work;
    int team, next_worker = 1, inside = 0;
    std::fenv_t environment{};
  };

  void grow() {
    try {
      for (; threads_ < std::min(wanted_, kMostThreads - 1); ++threads_) {
        std::thread([this] { serve(); }).detach();
      }
    } catch (const std::exception&) {
      // The system gives no more threads, so those that there are do the work.
    }
  }

  void close(const Call& call) {
    open_.erase(std::remove(open_.begin(), open_.end(), &call), open_.end());
  }

  void serve() {
    std::unique_lock lock(mutex_);
    for (;;) {
      opened_.wait(lock, [this] { return !open_.empty(); });
      Call& call = *open_.front();
      const int worker = call.next_worker++;
      if (call.next_worker == call.team) close(call);
      ++call.inside;
      lock.unlock();
      // MinGW's sine and exponential use the x87, whose precision differs between its threads
      // and those of Windows.
      std::fesetenv(&call.environment);
      call.work(worker);
      lock.lock();
      if (--call.inside == 0) left_.notify_all();
    }
  }

  std::mutex mutex_;
  std::condition_variable opened_, left_;
  std::vector<Call*> open_;  // the calls with room for another worker, oldest first
  int threads_ = 0, wanted_ = 0;
};

std::atomic<Pool*> current{nullptr};
std::atomic<bool> is_child{false};

#ifndef _WIN32
// A child has none of the pool's threads, and one of them may have held its lock.
[[maybe_unused]] const int fork_handler = pthread_atfork(nullptr, nullptr, [] {
  current = nullptr;
  is_child = true;
});
#endif

Pool& pool() {
  Pool* found = current;
  if (found) return *found;
  auto fresh = std::make_unique<Pool>();
  return current.compare_exchange_strong(found, fresh.get()) ? *fresh.release() : *found;
}

}  // namespace

void run_in_pool(int team, const std::function<void(int)>& work) {
  if (team > 1) {
    pool().run(team, work);
  } else {
    work(0);
  }
}

bool forked() { return is_child; }

}  // namespace wavematch
