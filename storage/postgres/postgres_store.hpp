// The store for several nodes, which share one PostgreSQL database.
#pragma once

#include <memory>

#include "auc/store/store.hpp"
#include "storage/postgres/options.hpp"

namespace quintet::storage::postgres {

/// Throws StorageError, with what to do about it.
std::unique_ptr<auc::Store> open_store(Options options);

}  // namespace quintet::storage::postgres
