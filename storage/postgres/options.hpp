#pragma once

#include <filesystem>

#include "auc/subscriber/counter.hpp"
#include "storage/postgres/url.hpp"

namespace quintet::storage::postgres {

struct Options {
  /// For any purpose but `serve`, the caller must hold locks::nodes exclusively.
  enum class Purpose { serve, restore, rotate };

  Url url;
  /// This file is created if both it and the schema are missing.
  std::filesystem::path master_key_file;
  Purpose purpose = Purpose::serve;

  std::size_t max_retired_counters = auc::max_retired_counters;
  /// A schema that is created gets this fingerprint key, or else a random one.
  std::optional<Secret<32>> fingerprint_key;
};

}  // namespace quintet::storage::postgres
