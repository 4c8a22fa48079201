// Mixed work on a store, and a record of what the store has acknowledged.
#pragma once

#include <set>

#include "faulty_disk.hpp"

namespace quintet::test {

class Workload {
 public:
  /// `on_refusal` is called whenever the store refuses, before the same work is tried again.
  Workload(FaultyDisk& disk, unsigned seed, std::function<void()> on_refusal);

  /// A store's life: a first start, a crash, a clean stop and a new key, with work between them.
  void run();
  /// Starts the store, checks that it has all that it has acknowledged, and uses each counter.
  void check();

 private:
  // Each edit makes the name one longer.
  struct Known {
    std::uint64_t seq = 0;
    std::size_t edits = 0;
  };

  void insist(const std::function<bool()>& attempt);
  std::unique_ptr<SyncStore> start();
  std::optional<auc::Subscriber> find(SyncStore& store, unsigned number);
  void work(SyncStore& store);
  void take(SyncStore& store, unsigned number);
  void resync(SyncStore& store, unsigned number);
  void edit(SyncStore& store, unsigned number);
  void create(SyncStore& store);
  void remove(SyncStore& store, unsigned number);
  void import(SyncStore& store, unsigned number);
  unsigned anyone();

  FaultyDisk& disk_;
  storage::RocksOptions options_;
  std::mt19937 random_;
  std::function<void()> on_refusal_;
  unsigned next_number_ = 0;
  std::map<unsigned, Known> present_;
  std::set<unsigned> removed_;
  std::vector<unsigned> importing_;  // all of them or none
};

}  // namespace quintet::test
