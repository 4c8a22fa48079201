// The store for one machine: RocksDB on disk, and every subscriber's keys and counter in memory.
#pragma once

#include <memory>

#include "auc/store/store.hpp"
#include "storage/rocks/options.hpp"

namespace quintet::storage {

/// Returns once every subscriber is loaded. Throws StorageError, with what to do about it.
std::unique_ptr<auc::Store> open_rocks_store(RocksOptions options);

}  // namespace quintet::storage
