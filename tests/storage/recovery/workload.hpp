// Runs a mix of operations on a store, and records which of them the store has acknowledged.
#pragma once

#include <set>

#include "faulty_disk.hpp"

namespace quintet::test {

class Workload {
 public:
  /// `on_refusal` is called whenever the store refuses, before the same work is tried again.
  Workload(FaultyDisk& disk, unsigned seed, std::function<void()> on_refusal);

  /// Takes a store through a first start, a crash, a clean stop and a key rotation, with operations
  /// between them.
  void run();
  /// Starts the store, checks that it has all that it has acknowledged, and uses each counter.
  void check();

 private:
  // What the store has acknowledged for one subscriber. Each edit makes the name one character
  // longer, so the name's length shows whether an edit was lost.
  struct Acknowledged {
    std::uint64_t seq = 0;
    std::size_t edits = 0;
  };

  void retry_until_done(const std::function<bool()>& attempt);
  std::unique_ptr<SyncStore> start();
  std::optional<auc::Subscriber> find(SyncStore& store, unsigned number);
  void work(SyncStore& store);
  void take(SyncStore& store, unsigned number);
  void resync(SyncStore& store, unsigned number);
  void edit(SyncStore& store, unsigned number);
  void create(SyncStore& store);
  void remove(SyncStore& store, unsigned number);
  void import(SyncStore& store, unsigned number);
  unsigned random_subscriber();

  FaultyDisk& disk_;
  storage::RocksOptions options_;
  std::mt19937 random_;
  std::function<void()> on_refusal_;
  unsigned next_number_ = 0;
  std::map<unsigned, Acknowledged> present_;
  std::set<unsigned> removed_;
  // The subscribers that an unacknowledged import adds. The store must have all of them or none.
  std::vector<unsigned> importing_;
};

}  // namespace quintet::test
