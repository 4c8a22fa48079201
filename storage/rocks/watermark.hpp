// How far the database's log is known to reach.
//
// RocksDB cannot tell a log that has been cut short, zeroed or deleted from one that ends there. So
// each synced write leaves its sequence number here. That needs no sync of its own: after a power
// cut the mark may be too low, but never too high.
#pragma once

#include "storage/files.hpp"

namespace quintet::storage {

class Watermark {
 public:
  /// 0 if there is none.
  static std::uint64_t read(const std::filesystem::path& file);

  /// Sets the mark durably, even to a lower value.
  Watermark(std::filesystem::path file, std::uint64_t sequence);
  void raise(std::uint64_t sequence);

 private:
  std::filesystem::path file_;
  std::optional<Descriptor> descriptor_;
};

}  // namespace quintet::storage
