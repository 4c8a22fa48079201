// Manages the files that Quintet keeps beside RocksDB's own. Each holds a fact that must be known
// before RocksDB opens the directory, because RocksDB changes its files when it opens them.
#pragma once

#include "storage/rocks/database.hpp"
#include "storage/rocks/options.hpp"

namespace quintet::storage {

class StoreDirectory {
 public:
  static constexpr unsigned format_version = 2;

  /// Makes the directory if need be. Throws StorageError if it holds a store of a newer format.
  explicit StoreDirectory(const RocksOptions& options);

  /// Returns the directory in which a restore builds the store before renaming it to `directory`.
  static std::filesystem::path draft_of(std::filesystem::path directory) {
    return directory += ".restoring";
  }

  /// Opens the database. If that would lose an acknowledged write, and the operator has not
  /// accepted the loss, it throws StorageError and changes nothing.
  std::unique_ptr<Database> open_database() const;

  /// Returns whether part of the write-ahead log was dropped, by this start or by one that died
  /// before `mark_ready`. If so, the caller must advance every counter by auc::lost_writes_jump.
  bool log_was_dropped() const;

  /// Call this once the start's own write is durable, and before any record is written. It raises
  /// the stored format to ours, after which an older quintet refuses the directory. That is the
  /// whole migration from format 1, because records of that format stay readable.
  void mark_ready() const;

  /// Returns whether an earlier start has called `mark_ready`. If so, an empty database means that
  /// data was lost.
  bool is_established() const { return stored_version_ > 0; }

 private:
  Database::Survey survey() const;

  const RocksOptions& options_;
  std::filesystem::path format_file_;
  std::filesystem::path dropped_log_file_;
  unsigned stored_version_;  // 0 if the directory has no FORMAT file yet
};

}  // namespace quintet::storage
