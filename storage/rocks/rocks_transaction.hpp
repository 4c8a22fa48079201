#pragma once

#include "auc/store/transaction.hpp"
#include "storage/rocks/committer.hpp"

namespace quintet::storage {

/// Waits until no other is in progress, and until the changes that were queued before it are made.
std::unique_ptr<auc::Transaction> begin_transaction(RocksState& state, Committer& committer);

}  // namespace quintet::storage
