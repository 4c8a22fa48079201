// What is done to a database while no node runs. Each throws StorageError.
#pragma once

#include "storage/backup/backup.hpp"
#include "storage/postgres/options.hpp"

namespace quintet::storage::postgres {

/// Makes a store where there is none. No node starts on it until it is whole.
void restore_store(Options options, BackupReader& backup, const Progress& progress);

/// As rotate_rocks_keys, in one transaction.
std::filesystem::path rotate_keys(Options options, const std::filesystem::path& new_key_file,
                                  const Progress& progress);

}  // namespace quintet::storage::postgres
