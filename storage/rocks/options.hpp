#pragma once

#include <chrono>
#include <filesystem>
#include <optional>

#include "auc/subscriber/counter.hpp"

namespace quintet::storage {

struct RocksOptions {
  std::filesystem::path directory;
  /// This file is created if both it and the store are missing.
  std::filesystem::path master_key_file;
  /// Whether to open a store whose write-ahead log is damaged. The changes after the damage are
  /// lost, and every counter is advanced by auc::lost_writes_jump.
  bool accept_damaged_log = false;
  /// How many SEQs a counter may run ahead of its value on disk, and so how many are skipped after
  /// a crash. live_table.hpp calls this W.
  std::uint64_t window = 1024;
  /// The time between attempts to reopen the store after a fault.
  std::chrono::milliseconds reopen_interval{1000};

  std::size_t max_retired_counters = auc::max_retired_counters;
  /// A store that is created gets this fingerprint key, or else a random one.
  std::optional<Secret<32>> fingerprint_key;
  /// Such a store touches no file, and is lost when it is closed.
  bool is_in_memory = false;
};

}  // namespace quintet::storage
