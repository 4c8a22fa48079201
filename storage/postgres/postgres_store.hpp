// The store for several nodes, which share one PostgreSQL database.
#pragma once

#include <memory>

#include "auc/store/store.hpp"
#include "storage/postgres/options.hpp"

namespace quintet::storage::postgres {

/// Opens the store. On failure it throws a StorageError whose message says what to do.
std::unique_ptr<auc::Store> open_store(Options options);

}  // namespace quintet::storage::postgres
