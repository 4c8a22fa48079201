#pragma once

#include "auc/store/transaction.hpp"
#include "storage/rocks/committer.hpp"

namespace quintet::storage {

/// Begins a transaction. It blocks until no other transaction exists, and until the changes that
/// were queued before it are committed.
std::unique_ptr<auc::Transaction> begin_transaction(RocksState& state, Committer& committer);

}  // namespace quintet::storage
