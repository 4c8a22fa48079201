// Runs imports one after another, on a thread of their own, and bounds the files that wait.
#pragma once

#include "auc/base/budget.hpp"
#include "storage/sim_files/import.hpp"

namespace boost::asio {
class thread_pool;
}

namespace quintet::sims {

/// Thread-safe. Destroy or stop it before the store is closed.
class ImportQueue {
 public:
  explicit ImportQueue(auc::SubscriberService& subscribers);
  ~ImportQueue();

  /// Room for a file.
  auc::Result<auc::Budget::Share> reserve(std::size_t bytes);

  /// Calls `done` on the requester's executor.
  void submit(auc::Requester who, std::string file, Options options,
              std::function<void(Outcome)> done);
  const Progress& progress() const { return progress_; }

  /// From now on, an import that is not committed yet is refused.
  void cancel() { progress_.is_cancelled = true; }
  /// Waits for those in progress.
  void join();

 private:
  Outcome run(const auc::Requester& who, std::string file, const Options& options);

  auc::SubscriberService& subscribers_;
  Progress progress_;
  auc::Budget room_;
  std::unique_ptr<boost::asio::thread_pool> thread_;
};

}  // namespace quintet::sims
