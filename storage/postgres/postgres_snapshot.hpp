#pragma once

#include "storage/postgres/worker_pool.hpp"

namespace quintet::storage::postgres {

/// A transaction that stays open, on a connection of its own, and is read on a thread of `pool`.
/// The caller holds locks::edits meanwhile, so that it sees no half of an import.
std::shared_ptr<auc::Snapshot> take_snapshot(Database& database, TaskPool& pool);

}  // namespace quintet::storage::postgres
