// The little of RocksDB that the store uses. Only database.cpp includes RocksDB's headers.
// Every fault is thrown as a StorageError.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "storage/base/storage_error.hpp"
#include "storage/rocks/watermark.hpp"

namespace rocksdb {
class DB;
class Iterator;
class Snapshot;
class WriteBatch;
}  // namespace rocksdb

namespace quintet::storage {

/// Changes that reach the disk together or not at all.
class Batch {
 public:
  Batch();
  ~Batch();

  void put(std::string_view key, std::string_view value);
  void erase(std::string_view key);
  bool empty() const;
  void clear();

 private:
  friend class Database;
  std::unique_ptr<rocksdb::WriteBatch> batch_;
};

/// Walks the keys that have one prefix, in order.
class Cursor {
 public:
  Cursor(rocksdb::Iterator* iterator, std::string_view prefix, std::string_view from);
  ~Cursor();

  bool valid() const;
  void next();
  std::string_view key() const;  ///< without the prefix
  std::string_view value() const;

 private:
  std::unique_ptr<rocksdb::Iterator> iterator_;
  std::string prefix_;
};

class Database {
 public:
  /// The most file descriptors that it keeps for tables.
  static constexpr int max_open_files = 64;

  /// What opening a database would find.
  struct Survey {
    std::uint64_t sequence;  ///< of the last write before any flaw
    std::string flaw;        ///< in the log, if there is one
  };
  /// Changes nothing.
  static Survey survey(const std::filesystem::path& directory);

  /// Drops the log from its first flaw on, and sets the watermark to what is left. Without the
  /// survey of a database, it makes one if need be.
  Database(const std::filesystem::path& directory, const std::optional<Survey>& survey);
  ~Database();

  std::optional<std::string> get(std::string_view key) const;
  Cursor scan(std::string_view prefix, std::string_view from = {}) const;

  /// Keeps the present state readable until `unpin`, or until this is destroyed. No two databases
  /// give the same number.
  std::uint64_t pin();
  void unpin(std::uint64_t pin);
  Cursor scan_pinned(std::uint64_t pin, std::string_view prefix, std::string_view from) const;

  /// Returns once the batch is synced. There is no other way to write.
  void write(const Batch& batch);
  /// Moves the log into tables, so that the next start has nothing to replay.
  void flush();
  /// Lets it merge tables in the background. Until then a start has the CPU to itself.
  void start_compacting();
  /// Rewrites every table, so that no file has a value that was replaced.
  void compact();

 private:
  std::unique_ptr<rocksdb::DB> db_;
  std::optional<Watermark> watermark_;
  mutable std::mutex pins_mutex_;
  std::map<std::uint64_t, std::shared_ptr<const rocksdb::Snapshot>> pins_;
};

}  // namespace quintet::storage
