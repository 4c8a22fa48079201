// Records, in the file SYNCED, how far the database's write-ahead log is known to reach.
//
// RocksDB cannot tell a log whose last write was interrupted by a power cut from one that is
// damaged, truncated or missing. So after each write is synced, its sequence number is stored here
// and synced too, before the write is acknowledged. A log that reaches this mark therefore holds
// every acknowledged write, and anything after the mark can safely be dropped.
#pragma once

#include "storage/base/files.hpp"

namespace quintet::storage {

class Watermark {
 public:
  /// Returns the mark, or nullopt if its file is missing or holds no number.
  static std::optional<std::uint64_t> read(const std::filesystem::path& directory);

  /// Sets the mark, even to a lower value.
  Watermark(const std::filesystem::path& directory, std::uint64_t sequence);
  void raise(std::uint64_t sequence);

 private:
  std::optional<Descriptor> file_;
};

}  // namespace quintet::storage
