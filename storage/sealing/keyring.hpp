// The numbered data keys that seal a store's secrets. They are stored wrapped (encrypted) by a
// master key, which is kept outside the database. `seal` always uses the newest data key.
#pragma once

#include <map>

#include "storage/sealing/aead.hpp"
#include "storage/sealing/master_key.hpp"

namespace quintet::storage {

/// This class is not thread-safe, but each thread may use a copy of its own.
class Keyring {
 public:
  /// Creates a key ring with one random data key. Its fingerprint key is random unless it is given.
  explicit Keyring(const std::optional<Secret<32>>& fingerprint_key = {});
  /// Decrypts the result of `wrap`. It returns nullopt if `master` is not the key that wrapped it.
  static std::optional<Keyring> unwrap(std::string_view stored, const MasterKey& master);
  /// Throws StorageError if the master key is missing or wrong.
  static Keyring unwrap(std::string_view stored, const std::filesystem::path& master_key_file);
  /// Returns whether `master_key_file` exists and holds the key that wrapped `stored`.
  static bool is_under(std::string_view stored, const std::filesystem::path& master_key_file);
  std::string wrap(const MasterKey& master) const;

  /// The key for the fingerprints of retired counters. It is never rotated, because a fingerprint
  /// cannot be made again once its K is gone.
  const Secret<32>& fingerprint_key() const { return fingerprint_key_; }

  void add_key();
  /// Drops all but the newest data key. Call it only once nothing is sealed under the older ones.
  void drop_old_keys();

  /// These two work like those of Aead, but a sealed value starts with the number of its data key.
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
  Secret<32> fingerprint_key_;
};

}  // namespace quintet::storage
