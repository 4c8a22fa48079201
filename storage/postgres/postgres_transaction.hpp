#pragma once

#include "storage/postgres/client_cache.hpp"

namespace quintet::storage::postgres {

/// Begins a transaction on its own connection. It blocks until no node holds locks::edits.
std::unique_ptr<auc::Transaction> begin_transaction(Database& database, ClientCache& client_cache,
                                                    auc::Store::EditWatcher on_edit);

}  // namespace quintet::storage::postgres
