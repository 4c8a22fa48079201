// How far the database's log is known to reach.
//
// RocksDB cannot tell a log that a power cut has torn from one that is damaged, cut short or gone.
// So each write, once synced, leaves its sequence number here, and that is synced too before the
// write is acknowledged. What a log lacks above the mark was promised to nobody.
#pragma once

#include "storage/base/files.hpp"

namespace quintet::storage {

class Watermark {
 public:
  /// Nothing if it is missing or unreadable.
  static std::optional<std::uint64_t> read(const std::filesystem::path& directory);

  /// Sets the mark, even to a lower value.
  Watermark(const std::filesystem::path& directory, std::uint64_t sequence);
  void raise(std::uint64_t sequence);

 private:
  std::optional<Descriptor> file_;
};

}  // namespace quintet::storage
