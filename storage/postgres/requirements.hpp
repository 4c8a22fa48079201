#pragma once

#include "storage/postgres/url.hpp"

namespace quintet::storage::postgres {

/// Throws StorageError, with the remedy, unless Quintet can keep its promises on this database.
void check_requirements(const Url& url);

}  // namespace quintet::storage::postgres
