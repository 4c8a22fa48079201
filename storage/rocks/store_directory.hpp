// The files beside RocksDB's own. Each holds a fact that must be known before RocksDB opens the
// directory, because opening it changes it.
#pragma once

#include "storage/rocks/database.hpp"
#include "storage/rocks/options.hpp"

namespace quintet::storage {

class StoreDirectory {
 public:
  static constexpr unsigned format_version = 2;

  /// Makes the directory if need be. Throws StorageError if it holds a store of a newer format.
  explicit StoreDirectory(const RocksOptions& options);

  /// Where a restore builds the store.
  static std::filesystem::path draft_of(std::filesystem::path directory) {
    return directory += ".restoring";
  }

  /// Throws StorageError, and changes nothing, if an acknowledged write would be lost.
  std::unique_ptr<Database> open_database() const;

  /// Whether part of a log was dropped, by this start or by one that died before `mark_ready`.
  bool log_was_dropped() const;

  /// Call this once the start's own write is durable, and before any record is written. It raises
  /// the stored format to ours, after which an older quintet refuses the directory. That is the
  /// whole migration from format 1, because records of that format stay readable.
  void mark_ready() const;

  /// Whether `mark_ready` was ever called, so that an empty database means a lost one.
  bool is_established() const { return stored_version_ > 0; }

 private:
  Database::Survey survey() const;

  const RocksOptions& options_;
  std::filesystem::path format_file_;
  std::filesystem::path dropped_log_file_;
  unsigned stored_version_;  // 0 if the directory has no FORMAT file yet
};

}  // namespace quintet::storage
