#pragma once

#include "storage/postgres/lane.hpp"

namespace quintet::storage::postgres {

/// A transaction that stays open, on a connection of its own, and is read on a thread of `lane`.
/// The caller holds locks::edits meanwhile, so that it sees no half of an import.
std::shared_ptr<auc::Snapshot> take_snapshot(Database& database, TaskLane& lane);

}  // namespace quintet::storage::postgres
