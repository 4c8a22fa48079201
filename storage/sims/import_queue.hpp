// Runs imports one after another, on a thread of their own, and bounds the files that wait.
#pragma once

#include "auc/room.hpp"
#include "storage/sims/import.hpp"

namespace boost::asio {
class thread_pool;
}

namespace quintet::sims {

/// Thread-safe. Destroy or stop it before the store is closed.
class ImportQueue {
 public:
  explicit ImportQueue(auc::Store& store);
  ~ImportQueue();

  /// Room for a file.
  auc::Result<auc::Room::Share> reserve(std::size_t bytes);

  /// Calls `done` on the queue's thread.
  void submit(std::string file, Options options, std::function<void(Outcome)> done);
  const Progress& progress() const { return progress_; }

  /// From now on, an import that is not committed yet is refused.
  void cancel() { progress_.is_cancelled = true; }
  /// Waits for those in progress.
  void join();

 private:
  Outcome run(std::string file, const Options& options);

  auc::Store& store_;
  Progress progress_;
  auc::Room room_;
  std::unique_ptr<boost::asio::thread_pool> thread_;
};

}  // namespace quintet::sims
