#pragma once

#include <condition_variable>
#include <functional>
#include <thread>
#include <vector>

#include "auc/base/fair_queue.hpp"
#include "auc/base/priority.hpp"

namespace quintet::auc {

/// Threads that run the clients' jobs in rotation. Any thread may call `submit`.
class ThreadPool {
 public:
  ThreadPool(unsigned threads, ThreadPriority priority) {
    while (threads_.size() < threads) {
      threads_.emplace_back([this, priority](const std::stop_token& stop) {
        set_thread_priority(priority);
        serve(stop);
      });
    }
  }

  void submit(ClientId client, std::function<void()> job) {
    {
      const std::lock_guard lock(mutex_);
      if (is_stopped_) {
        return;
      }
      queue_.push(client, std::move(job));
    }
    wake_.notify_one();
  }

  /// Finishes the queued jobs, and ends the threads. A later job is dropped at once.
  void stop() {
    threads_.clear();
    const std::lock_guard lock(mutex_);
    is_stopped_ = true;
  }

 private:
  void serve(const std::stop_token& stop) {
    for (;;) {
      std::unique_lock lock(mutex_);
      if (!wake_.wait(lock, stop, [&] { return !queue_.empty(); })) {
        return;
      }
      const std::function<void()> job = queue_.pop();
      lock.unlock();
      job();
    }
  }

  std::mutex mutex_;
  std::condition_variable_any wake_;
  FairQueue<std::function<void()>> queue_;
  bool is_stopped_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace quintet::auc
