#pragma once

#include "storage/postgres/worker_pool.hpp"

namespace quintet::storage::postgres {

/// Takes a snapshot, which is a transaction that stays open on its own connection and is read on a
/// thread of `pool`. The caller must hold locks::edits during this call, so that the snapshot
/// cannot contain a half-applied import.
std::shared_ptr<auc::Snapshot> take_snapshot(Database& database, TaskPool& pool);

}  // namespace quintet::storage::postgres
