// Operations on a store that no server has open. Each throws StorageError on failure.
#pragma once

#include "storage/backup/backup.hpp"
#include "storage/rocks/options.hpp"

namespace quintet::storage {

bool holds_store(const std::filesystem::path& directory);

/// Creates a store from a backup, where there is none yet. The store is built in a separate
/// directory and then renamed, so it appears complete or not at all.
void restore_rocks_store(const RocksOptions& options, BackupReader& backup,
                         const Progress& progress);

/// Seals every subscriber's keys under a fresh data key, and changes the master key. The next
/// master key is read from `new_key_file`, which is created if it is missing. If that path is
/// empty, a random key replaces the old one in its file. It returns the file that has the old key.
std::filesystem::path rotate_rocks_keys(RocksOptions options,
                                        const std::filesystem::path& new_key_file,
                                        const Progress& progress);

}  // namespace quintet::storage
