// Runs imports and bulk edits one after another on a dedicated thread, and limits the memory of
// waiting files.
#pragma once

#include "auc/base/budget.hpp"
#include "auc/base/thread_pool.hpp"
#include "storage/sim_files/import.hpp"

namespace quintet::sims {

/// Thread-safe. Destroy or stop it before the store is closed.
class ImportQueue {
 public:
  explicit ImportQueue(auc::Services& services);
  ~ImportQueue();

  /// Reserves memory for a file of this size. Fails if other imports have used up the budget.
  auc::Result<auc::Budget::Share> reserve(std::size_t bytes);

  /// Calls `done` on the requester's executor. If the requester hangs up before the commit, nothing
  /// is imported.
  void submit(auc::Requester who, std::string file, Options options,
              std::function<void(Outcome)> done);
  void submit(auc::Requester who, auc::BulkEdit edit, auc::Done<auc::BulkOutcome> done);

  const Progress& progress() const { return progress_; }

  /// After this call, every import that has not been committed yet is refused.
  void cancel() { is_cancelled_ = true; }
  /// Waits until all submitted imports have finished.
  void join();

 private:
  std::function<auc::Result<>()> check_for(auc::Executor& executor);
  void become_idle();
  Outcome run(const auc::Requester& who, std::string file, const Options& options);

  auc::Services& services_;
  Progress progress_;
  std::atomic<bool> is_cancelled_ = false;
  auc::Budget budget_;
  auc::ThreadPool thread_{1, auc::ThreadPriority::ordinary};
};

}  // namespace quintet::sims
