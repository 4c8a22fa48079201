#pragma once

#include <filesystem>

#include "storage/postgres/url.hpp"

namespace quintet::storage::postgres {

struct Options {
  /// For any but `serve`, the caller holds locks::nodes.
  enum class Purpose { serve, restore, rotate };

  Url url;
  std::filesystem::path master_key_file;  ///< made, if both it and the schema are missing
  Purpose purpose = Purpose::serve;
};

}  // namespace quintet::storage::postgres
