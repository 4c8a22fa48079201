// The one thread that writes. Whatever queues up during a sync shares the next one.
//
// After a failed write nobody knows what the disk holds. The committer then refuses everything, and
// keeps trying to open the ledger again, which recovers exactly as a start after a crash does.
#pragma once

#include <condition_variable>
#include <thread>

#include "storage/rocks/rocks_state.hpp"

namespace quintet::storage {

class Committer {
 public:
  struct Job {
    std::function<void()> stage;               ///< changes the ledger; not called after a fault
    std::function<void(bool durable)> finish;  ///< may be empty
    bool is_edit = false;                      ///< of subscribers
  };

  /// `state` is open. `on_settled` is called whenever it is open and has nothing uncommitted,
  /// and `on_finished` once the jobs of that commit have been told.
  Committer(RocksState& state, std::function<void()> on_settled, std::function<void()> on_finished);
  ~Committer() { stop(); }

  void submit(Job job);

  /// Between these two, edits are set aside. There is one holder at a time, and the next waits.
  void hold_edits();
  void release_edits();

  /// Finishes what is queued and closes the ledger. False if that could not be done cleanly.
  bool stop();

  bool is_healthy() const { return healthy_; }

  /// Rises at each fault. What was taken from the table under an earlier value is void.
  std::uint64_t generation() const { return generation_; }

 private:
  void run();
  void commit(std::vector<Job> jobs);
  void reopen();
  bool attempt(const std::function<void()>& work);

  RocksState& state_;
  std::function<void()> on_settled_;
  std::function<void()> on_finished_;
  std::atomic<bool> healthy_ = true;
  std::atomic<std::uint64_t> generation_ = 0;
  std::string last_fault_;

  std::mutex mutex_;
  std::condition_variable wake_;
  // Bounded, because a connection has a bounded number in progress, and a counter one write-back.
  std::vector<Job> queue_;
  std::vector<Job> held_;
  bool holding_ = false;
  std::condition_variable released_;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace quintet::storage
