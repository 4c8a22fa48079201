#include "storage/sealing/keyring.hpp"

#include "auc/crypto/random.hpp"
#include "storage/base/encoding.hpp"

namespace quintet::storage {
namespace {

constexpr std::string_view fingerprint_label = "fingerprint key";

std::string label(std::size_t number) {
  return fmt::format("data key {}", number);
}

}  // namespace

Keyring::Keyring(const std::optional<Secret<32>>& fingerprint_key)
    : fingerprint_key_(fingerprint_key.value_or(auc::random_secret())) {
  add_key();
}

std::optional<Keyring> Keyring::unwrap(std::string_view stored, const MasterKey& master) {
  Keyring keyring;
  keyring.data_keys_.clear();
  Decoder in(stored);
  const std::vector<std::string> wrapped = in.texts();
  for (std::size_t number = 0; number < wrapped.size(); ++number) {
    Secret<32> key;
    if (Aead(master.secret).open(wrapped[number], label(number), key.expose())) {
      keyring.data_keys_.emplace(number, key);
    } else if (!wrapped[number].empty()) {
      return std::nullopt;
    }
  }
  Decoder::require(!keyring.data_keys_.empty());
  if (in.rest().empty()) {
    // A key ring of format 1 has no fingerprint key. Its oldest data key stays until the ring is
    // next written, so a key that is derived from it needs no migration.
    keyring.fingerprint_key_ =
        MasterKey{keyring.data_keys_.begin()->second.secret}.derive(fingerprint_label);
  } else if (!Aead(master.secret)
                  .open(in.text(), fingerprint_label, keyring.fingerprint_key_.expose())) {
    return std::nullopt;
  }
  return keyring;
}

Keyring Keyring::unwrap(std::string_view stored, const std::filesystem::path& master_key_file) {
  const auto fits = [&](const MasterKey& master) { return unwrap(stored, master).has_value(); };
  return *unwrap(stored, MasterKey::find(master_key_file, fits));
}

bool Keyring::is_under(std::string_view stored, const std::filesystem::path& master_key_file) {
  return std::filesystem::exists(master_key_file) &&
         unwrap(stored, MasterKey::read(master_key_file));
}

std::string Keyring::wrap(const MasterKey& master) const {
  std::vector<std::string> wrapped(data_keys_.rbegin()->first + 1);
  for (const auto& [number, key] : data_keys_) {
    wrapped[number] = Aead(master.secret).seal(key.secret.expose(), label(number));
  }
  return Encoder()
      .texts(wrapped)
      .text(Aead(master.secret).seal(fingerprint_key_.expose(), fingerprint_label))
      .take();
}

void Keyring::add_key() {
  data_keys_.emplace(data_keys_.empty() ? 0 : data_keys_.rbegin()->first + 1, auc::random_secret());
}

void Keyring::drop_old_keys() {
  data_keys_.erase(data_keys_.begin(), std::prev(data_keys_.end()));
}

std::string Keyring::seal(ByteView plaintext, std::string_view associated_data) {
  auto& [number, key] = *data_keys_.rbegin();
  return Encoder().number(number).take() + key.aead.seal(plaintext, associated_data);
}

std::optional<ByteView> Keyring::open(std::string_view sealed, std::string_view associated_data,
                                      std::span<std::uint8_t> buffer) {
  Decoder in(sealed);
  const auto key = data_keys_.find(in.number());
  return key == data_keys_.end() ? std::nullopt
                                 : key->second.aead.open(in.rest(), associated_data, buffer);
}

}  // namespace quintet::storage
