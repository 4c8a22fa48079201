// A master key, kept outside the database, wraps numbered data keys. The newest data key seals.
#pragma once

#include <filesystem>
#include <vector>

#include "storage/aead.hpp"

namespace quintet::storage {

/// Not thread-safe.
class Keyring {
 public:
  /// For a new store: a stored form with one new data key. Makes the master key if it has no file.
  static std::string create(const std::filesystem::path& master_key_file);

  /// Throws StorageError if the master key is missing, or is not the one that wrapped `stored`.
  Keyring(std::string_view stored, const std::filesystem::path& master_key_file);

  /// As Aead's, with the data key's number in front.
  std::string seal(ByteView plaintext, std::string_view associated_data);
  std::optional<ByteView> open(std::string_view sealed, std::string_view associated_data,
                               std::span<std::uint8_t> buffer);

 private:
  std::vector<Aead> data_keys_;
};

}  // namespace quintet::storage
