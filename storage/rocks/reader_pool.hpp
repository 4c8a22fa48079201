#pragma once

#include <condition_variable>
#include <functional>
#include <thread>

#include "auc/base/fair_queue.hpp"
#include "auc/base/priority.hpp"

namespace quintet::storage {

/// Two threads that run the clients' reads in rotation. Any thread may call `submit`.
class ReaderPool {
 public:
  enum class Priority { ordinary, low };

  explicit ReaderPool(Priority priority) {
    for (std::jthread& thread : threads_) {
      thread = std::jthread([this, priority](const std::stop_token& stop) {
        if (priority == Priority::low) {
          auc::lower_thread_priority();
        }
        serve(stop);
      });
    }
  }

  void submit(auc::ClientId client, std::function<void()> read) {
    {
      const std::lock_guard lock(mutex_);
      queue_.push(client, std::move(read));
    }
    wake_.notify_one();
  }

  /// Finishes the queued reads, and ends the threads.
  void stop() { threads_ = {}; }

 private:
  void serve(const std::stop_token& stop) {
    for (;;) {
      std::unique_lock lock(mutex_);
      if (!wake_.wait(lock, stop, [&] { return !queue_.empty(); })) {
        return;
      }
      const std::function<void()> read = queue_.pop();
      lock.unlock();
      read();
    }
  }

  std::mutex mutex_;
  std::condition_variable_any wake_;
  auc::FairQueue<std::function<void()>> queue_;
  std::array<std::jthread, 2> threads_;
};

}  // namespace quintet::storage
