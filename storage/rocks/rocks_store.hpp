// The store for one machine: RocksDB on disk, and every subscriber's keys and counter in memory.
#pragma once

#include <memory>

#include "auc/store/store.hpp"
#include "storage/rocks/options.hpp"

namespace quintet::storage {

/// Opens the store, and returns once every subscriber is loaded. On failure it throws a
/// StorageError whose message says what to do.
std::unique_ptr<auc::Store> open_rocks_store(RocksOptions options);

}  // namespace quintet::storage
