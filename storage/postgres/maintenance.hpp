// Operations on a database that no node is using. Each throws StorageError on failure.
#pragma once

#include "storage/backup/backup.hpp"
#include "storage/postgres/options.hpp"

namespace quintet::storage::postgres {

/// Creates a store from a backup, where there is none yet. No node can start on it until the
/// restore is complete.
void restore_store(Options options, BackupReader& backup, const Progress& progress);

/// Works like `rotate_rocks_keys`, but changes all rows in one transaction.
std::filesystem::path rotate_keys(Options options, const std::filesystem::path& new_key_file,
                                  const Progress& progress);

}  // namespace quintet::storage::postgres
