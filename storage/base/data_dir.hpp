#pragma once

#include "storage/base/files.hpp"

namespace quintet::storage {

/// The directory that a server keeps its files in, held against any other server.
class DataDir {
 public:
  /// Makes it if need be. Throws StorageError if another process holds it.
  explicit DataDir(const std::filesystem::path& path);

  static std::filesystem::path admin_token_file(const std::filesystem::path& path) {
    return path / "admin.token";
  }
  static std::filesystem::path master_key_file(const std::filesystem::path& path) {
    return path / "master.key";
  }
  static std::filesystem::path database(const std::filesystem::path& path) { return path / "db"; }

  /// Makes a new one if its file is missing.
  std::string admin_token() const;

 private:
  std::filesystem::path path_;
  Descriptor lock_;
};

}  // namespace quintet::storage
