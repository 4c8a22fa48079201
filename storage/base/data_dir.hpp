#pragma once

#include "storage/base/files.hpp"

namespace quintet::storage {

/// The directory in which a server keeps its files. It is locked against other servers for as long
/// as this object lives.
class DataDir {
 public:
  /// Creates the directory if it is missing. Throws StorageError if another process has locked it.
  explicit DataDir(const std::filesystem::path& path);

  static std::filesystem::path admin_token_file(const std::filesystem::path& path) {
    return path / "admin.token";
  }
  static std::filesystem::path master_key_file(const std::filesystem::path& path) {
    return path / "master.key";
  }
  static std::filesystem::path database(const std::filesystem::path& path) { return path / "db"; }

  /// Returns the admin token. If its file is missing, this generates a token and stores it there.
  std::string admin_token() const;

 private:
  std::filesystem::path path_;
  Descriptor lock_;
};

}  // namespace quintet::storage
