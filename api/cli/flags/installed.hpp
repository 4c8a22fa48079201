// Finds the local server's files, so that a command needs no flags in a source checkout or on a
// machine where the package is installed.
#pragma once

#include <filesystem>

#include "api/cli/parser/arguments.hpp"
#include "storage/postgres/url.hpp"

namespace quintet::cli {

/// Fills in `data-dir` and `server` if they were not given. The data directory is ./data, unless
/// that has no admin token and the installed server's configuration is readable. That configuration
/// then also supplies `master-key-file`, `store`, `server` and `server-certificate`.
Arguments with_local_server(Arguments arguments);

/// Returns the path in --master-key-file, or else that of the key in the data directory.
std::filesystem::path master_key_file(const Arguments& arguments);

/// Returns the PostgreSQL URL in --store, or nothing if the store is RocksDB.
std::optional<storage::postgres::Url> store_url(const Arguments& arguments);

}  // namespace quintet::cli
