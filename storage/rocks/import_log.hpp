// Makes an import atomic without one huge write, which would take its size in memory several times
// and hold up every counter.
//
// Its subscribers are first stored aside, in parts. One small record then commits them all. Each
// part is put into service by a write that also deletes it, so a start can finish the rest.
#pragma once

#include "auc/subscriber/subscriber.hpp"
#include "storage/rocks/database.hpp"
#include "storage/sealing/keyring.hpp"

namespace quintet::storage {

/// It reads `database` and changes `batch`, which is written between any two calls.
class ImportLog {
 public:
  ImportLog(const Database& database, Batch& batch, Keyring& keyring)
      : database_(database), batch_(batch), keyring_(keyring) {}

  void append(std::size_t part, std::span<const auc::Subscriber> subscribers);
  void commit();
  bool is_committed() const;

  /// Removes the first part, and calls `take` with each of its subscribers and its stored record.
  /// Returns how many there were. After the last part, the log is empty and not committed.
  using Take = std::function<void(const auc::Subscriber& subscriber, std::string_view record)>;
  std::size_t take_part(const Take& take);
  /// Removes all parts.
  void drop();

 private:
  const Database& database_;
  Batch& batch_;
  Keyring& keyring_;
};

}  // namespace quintet::storage
