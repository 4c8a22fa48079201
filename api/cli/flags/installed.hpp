// Finds the server's files, so that a command needs no flags in a checkout or beside the package.
#pragma once

#include <filesystem>

#include "api/cli/parser/arguments.hpp"
#include "storage/postgres/url.hpp"

namespace quintet::cli {

/// `arguments` with a data-dir: the given one, or ./data, or else the installed server's. With that
/// come the server's master-key-file, and its address and certificate as `server` and
/// `server-certificate`.
Arguments with_local_server(Arguments arguments);

/// The given one, or that in the data directory.
std::filesystem::path master_key_file(const Arguments& arguments);

/// None for RocksDB.
std::optional<storage::postgres::Url> store_url(const Arguments& arguments);

}  // namespace quintet::cli
