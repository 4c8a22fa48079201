// What is done to a store while no server has it. Each throws StorageError.
#pragma once

#include "storage/backup/backup.hpp"
#include "storage/rocks/options.hpp"

namespace quintet::storage {

bool holds_store(const std::filesystem::path& directory);

/// Makes a store where there is none. It appears whole, or not at all.
void restore_rocks_store(const RocksOptions& options, BackupReader& backup,
                         const Progress& progress);

/// Seals everything under a new data key and a new master key. That is in `new_key_file`, which is
/// made if need be; without one, it replaces the old key in its file. Returns where the old key is.
std::filesystem::path rotate_rocks_keys(RocksOptions options,
                                        const std::filesystem::path& new_key_file,
                                        const Progress& progress);

}  // namespace quintet::storage
