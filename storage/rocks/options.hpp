#pragma once

#include <chrono>
#include <filesystem>

namespace quintet::storage {

struct RocksOptions {
  std::filesystem::path directory;
  std::filesystem::path master_key_file;  ///< made, if both it and the store are missing
  /// Open a store whose log is damaged: lose the changes after the damage, and jump the counters.
  bool accept_damaged_log = false;
  /// W: how many SEQs a counter may run ahead of the disk, and so how many a crash skips.
  std::uint64_t window = 1024;
  /// Between attempts to open the store again after a fault.
  std::chrono::milliseconds reopen_interval{1000};
};

}  // namespace quintet::storage
