#pragma once

#include <filesystem>
#include <functional>

#include "milenage/types.hpp"

namespace quintet::storage {

/// The key that wraps a store's data keys. It is kept outside the database, as 64 hex digits in a
/// file. Each function throws StorageError on failure.
struct MasterKey {
  static MasterKey read(const std::filesystem::path& file);
  /// Reads the key. If the file is missing, this first creates it with a random key.
  static MasterKey read_or_make(const std::filesystem::path& file);

  /// Returns the key in `file` if `fits` accepts it. Otherwise an interrupted rotation may have
  /// left the right key in `<file>.next`, and that file then replaces `file`.
  static MasterKey find(const std::filesystem::path& file,
                        const std::function<bool(const MasterKey&)>& fits);

  /// Rotates the key in `file`. It calls `rewrap` to put the store under a fresh key, and only then
  /// replaces the file. Wherever it is interrupted, `find` still finds the right key. It returns
  /// the path of a copy of the old key, which older backups need.
  static std::filesystem::path replace(const std::filesystem::path& file,
                                       const std::function<void(const MasterKey&)>& rewrap);

  /// Derives a separate key for `purpose`. The result reveals nothing about the master key.
  Secret<32> derive(std::string_view purpose) const;

  Secret<32> secret;
};

}  // namespace quintet::storage
