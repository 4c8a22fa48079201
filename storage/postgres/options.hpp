#pragma once

#include <filesystem>

#include "storage/postgres/url.hpp"

namespace quintet::storage::postgres {

struct Options {
  /// For any purpose but `serve`, the caller must hold locks::nodes exclusively.
  enum class Purpose { serve, restore, rotate };

  Url url;
  /// This file is created if both it and the schema are missing.
  std::filesystem::path master_key_file;
  Purpose purpose = Purpose::serve;
};

}  // namespace quintet::storage::postgres
