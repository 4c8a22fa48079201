// Makes an import atomic without one huge write, which would need several times the import's size
// in memory and would delay the writes of all counters.
//
// The subscribers are first stored under separate keys, in parts. One small record then commits all
// the parts. Each part is applied by a write that also deletes it, so after a crash the next start
// can apply the parts that remain.
#pragma once

#include "auc/store/transaction.hpp"
#include "storage/format/records.hpp"
#include "storage/rocks/database.hpp"
#include "storage/sealing/keyring.hpp"

namespace quintet::storage {

/// It reads from `database` and adds its changes to `batch`. The caller must write the batch
/// between any two calls, because reads do not see it.
class ImportLog {
 public:
  ImportLog(const Database& database, Batch& batch, Keyring& keyring)
      : database_(database), batch_(batch), keyring_(keyring) {}

  void append(std::size_t part, std::span<const auc::StagedSubscriber> subscribers);
  void commit();
  bool is_committed() const;

  /// Removes the first part, and calls `take` with each of its subscribers.
  /// Returns how many there were. After the last part, the log is empty and not committed.
  using Take = std::function<void(Whole whole)>;
  std::size_t take_part(const Take& take);
  /// Removes all parts.
  void drop();

 private:
  const Database& database_;
  Batch& batch_;
  Keyring& keyring_;
};

}  // namespace quintet::storage
