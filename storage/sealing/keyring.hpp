// A master key, kept outside the database, wraps numbered data keys. The newest data key seals.
#pragma once

#include <map>

#include "storage/sealing/aead.hpp"
#include "storage/sealing/master_key.hpp"

namespace quintet::storage {

/// Not thread-safe, but a thread may have a copy.
class Keyring {
 public:
  /// With one new data key.
  Keyring() { add_key(); }
  /// Nothing if `master` is not the key that wrapped `stored`.
  static std::optional<Keyring> unwrap(std::string_view stored, const MasterKey& master);
  /// Throws StorageError if the master key is missing or wrong.
  static Keyring unwrap(std::string_view stored, const std::filesystem::path& master_key_file);
  /// Whether there is such a file, and its key wrapped `stored`.
  static bool is_under(std::string_view stored, const std::filesystem::path& master_key_file);
  std::string wrap(const MasterKey& master) const;

  void add_key();
  /// Once nothing is sealed under them.
  void drop_old_keys();

  /// As Aead's, with the data key's number in front.
  std::string seal(ByteView plaintext, std::string_view associated_data);
  std::optional<ByteView> open(std::string_view sealed, std::string_view associated_data,
                               std::span<std::uint8_t> buffer);

 private:
  struct DataKey {
    explicit DataKey(const Secret<32>& key) : secret(key), aead(key) {}
    DataKey(const DataKey& other) : DataKey(other.secret) {}
    DataKey& operator=(const DataKey&) = delete;

    Secret<32> secret;
    Aead aead;
  };

  std::map<std::uint64_t, DataKey> data_keys_;
};

}  // namespace quintet::storage
