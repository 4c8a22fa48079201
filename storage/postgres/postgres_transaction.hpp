#pragma once

#include "storage/postgres/client_cache.hpp"

namespace quintet::storage::postgres {

/// On a connection of its own. It waits until no node edits.
std::unique_ptr<auc::Transaction> begin_transaction(Database& database, ClientCache& client_cache,
                                                    auc::Store::WithdrawalWatcher on_withdrawal);

}  // namespace quintet::storage::postgres
