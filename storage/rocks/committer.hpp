// The committer is the only thread that writes to the database. Jobs that are queued while it waits
// for one sync are committed together, with the next sync.
//
// After a failed write, the contents of the disk are unknown. The committer then refuses every job,
// and keeps trying to reopen the RocksState, which recovers exactly as a start after a crash does.
#pragma once

#include <condition_variable>
#include <thread>

#include "storage/rocks/rocks_state.hpp"

namespace quintet::storage {

class Committer {
 public:
  struct Job {
    /// Changes the RocksState, on the committer thread. It is not called after a fault.
    std::function<void()> stage;
    /// Reports whether the change is durable, and may be empty. It runs on the committer thread, or
    /// within `submit` if the job is refused at once.
    std::function<void(bool durable)> finish;
    /// Whether the job edits subscribers, and so must wait while edits are held.
    bool is_edit = false;
    /// It is set for a kind of job that a client can send a flood of. A commit takes only so many
    /// of those, from the clients in rotation.
    std::optional<auc::ClientId> client;
  };

  /// `state` must be open. `on_committed` is called whenever the state is open and has nothing
  /// uncommitted: in this constructor, after each commit and after reopening. `on_finished` is
  /// called after the `finish` callbacks of each commit. Outside this constructor, both run on the
  /// committer thread.
  Committer(RocksState& state, std::function<void()> on_committed,
            std::function<void()> on_finished);
  ~Committer() { stop(); }

  /// Queues a job. Any thread may call this.
  void submit(Job job);

  /// Between these two calls, jobs with `is_edit` wait in a separate queue while other jobs go on.
  /// Only one caller can hold edits at a time, so `hold_edits` blocks until the previous one has
  /// released them.
  void hold_edits();
  void release_edits();

  /// Finishes the queued jobs and closes the RocksState. It returns false if the stop was not
  /// clean.
  bool stop();

  bool is_healthy() const { return healthy_; }

  /// Increases at each fault. SQNs that were reserved in the live table under an earlier generation
  /// must not be used by a request that waited for a commit, because that table has been discarded.
  std::uint64_t generation() const { return generation_; }

 private:
  void run();
  void commit(std::vector<Job> jobs);
  void reopen();
  bool attempt(const std::function<void()>& work);

  RocksState& state_;
  std::function<void()> on_committed_;
  std::function<void()> on_finished_;
  std::atomic<bool> healthy_ = true;
  std::atomic<std::uint64_t> generation_ = 0;
  std::string last_fault_;

  // This guards the queues, `holding_` and `stopping_`.
  std::mutex mutex_;
  std::condition_variable wake_;
  // The queues need no limit of their own. Each connection has a bounded number of requests in
  // progress, and each counter has at most one background write-back pending.
  std::vector<Job> queue_;
  auc::FairQueue<Job> clients_jobs_;
  std::vector<Job> held_;
  bool holding_ = false;
  std::condition_variable released_;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace quintet::storage
