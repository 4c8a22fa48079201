// A thin wrapper for the parts of RocksDB that the store uses. Only database.cpp includes RocksDB's
// headers. Every fault is thrown as a StorageError.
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
class Env;
class Iterator;
class Slice;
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
  /// Reads the present state unless `snapshot` is given.
  Cursor(rocksdb::DB& db, const rocksdb::Snapshot* snapshot, std::string_view prefix,
         std::string_view from);
  ~Cursor();

  bool valid() const;
  void next();
  std::string_view key() const;  ///< without the prefix
  std::string_view value() const;

 private:
  std::size_t prefix_size_;
  std::string end_;
  std::unique_ptr<rocksdb::Slice> upper_bound_;
  std::unique_ptr<rocksdb::Iterator> iterator_;
};

class Database {
 public:
  /// RocksDB keeps at most this many table files open.
  static constexpr int max_open_files = 64;

  /// What opening a database would find.
  struct Survey {
    std::uint64_t sequence;  ///< The sequence number of the last write before any flaw.
    std::string flaw;        ///< Describes the first flaw in the log, or is empty.
  };
  /// Checks the tables and the write-ahead log in `directory`, without changing any file.
  static Survey survey(const std::filesystem::path& directory);

  /// Opens the database. It drops the write-ahead log from its first flaw on, and sets the
  /// watermark to the last write that remains. If `survey` is empty, a missing database is created.
  Database(const std::filesystem::path& directory, const std::optional<Survey>& survey);
  /// Makes an empty database whose files are in memory.
  Database();
  ~Database();

  std::optional<std::string> get(std::string_view key) const;
  Cursor scan(std::string_view prefix, std::string_view from = {}) const;

  /// Takes a RocksDB snapshot, which `scan_pinned` can read until `unpin` or until this object is
  /// destroyed. The returned number is unique in the process, so a pin from before the store
  /// reopened is never mistaken for a later one.
  std::uint64_t pin();
  void unpin(std::uint64_t pin);
  Cursor scan_pinned(std::uint64_t pin, std::string_view prefix, std::string_view from) const;

  /// Returns once the batch and the watermark are synced. This is the only way to write, so every
  /// write is durable when it returns.
  void write(const Batch& batch);
  /// Moves the log into tables, so that the next start has nothing to replay.
  void flush();
  std::size_t bytes_since_flush() const { return bytes_since_flush_; }
  /// Enables background compaction. It is off at first, so that it does not slow down the start.
  void start_compacting();
  /// Rewrites every table, so that no file still contains a value that was overwritten.
  void compact();

 private:
  std::unique_ptr<rocksdb::Env> memory_;
  std::unique_ptr<rocksdb::DB> db_;
  std::optional<Watermark> watermark_;
  mutable std::mutex pins_mutex_;
  std::map<std::uint64_t, std::shared_ptr<const rocksdb::Snapshot>> pins_;
  std::size_t bytes_since_flush_ = 0;
};

}  // namespace quintet::storage
