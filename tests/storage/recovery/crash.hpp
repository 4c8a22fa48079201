#pragma once

#include "faulty_disk.hpp"

namespace quintet::test {

class Crash : public testing::Test {
 protected:
  storage::RocksOptions options(std::uint64_t window = 8) const {
    storage::RocksOptions options = disk.options();
    options.window = window;
    return options;
  }

  /// Runs `work` on the store, and then cuts the power.
  void crash_after(const storage::RocksOptions& options, auto work) {
    {
      SyncStore store(options);
      work(store);
      disk.cut_power();
    }
    disk.restore_power(Tear::dropped);
  }

  FaultyDisk disk;
};

}  // namespace quintet::test
