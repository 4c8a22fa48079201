#pragma once

#include <filesystem>
#include <functional>

#include "milenage/types.hpp"

namespace quintet::storage {

/// Kept outside the database, as 64 hex digits in a file. Each function throws StorageError.
struct MasterKey {
  static MasterKey read(const std::filesystem::path& file);
  /// Makes the file first, if there is none.
  static MasterKey read_or_make(const std::filesystem::path& file);

  /// The key in `file` if it `fits`. A rotation that died may have left the one that does beside
  /// it, and that is then put in its place.
  static MasterKey find(const std::filesystem::path& file,
                        const std::function<bool(const MasterKey&)>& fits);

  /// Replaces the key in `file` with a new one, once `rewrap` has made the store need that. At any
  /// point, `find` finds the right one. Returns where the old key is kept, for old backups.
  static std::filesystem::path replace(const std::filesystem::path& file,
                                       const std::function<void(const MasterKey&)>& rewrap);

  /// A key for one other purpose, which tells nothing of this one.
  Secret<32> derive(std::string_view purpose) const;

  Secret<32> secret;
};

}  // namespace quintet::storage
