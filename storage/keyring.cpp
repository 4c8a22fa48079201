#include "storage/keyring.hpp"

#include "auc/hex.hpp"
#include "auc/random.hpp"
#include "storage/encoding.hpp"
#include "storage/files.hpp"

namespace quintet::storage {
namespace {

std::string label(std::size_t number) {
  return fmt::format("data key {}", number);
}

Aead read_master_key(const std::filesystem::path& file) {
  const std::optional<std::string> text = read_small_file(file);
  if (!text) {
    throw StorageError(
        "the master key {} is missing, and the store cannot be read without it; put the file back, "
        "or name it with --master-key-file",
        file.string());
  }
  Secret<32> key;
  if (const auto parsed = auc::parse_hex(auc::trim(*text), key.expose()); !parsed) {
    throw StorageError("the master key in {} {}; name the right file with --master-key-file",
                       file.string(), parsed.error().detail);
  }
  return Aead(key);
}

}  // namespace

std::string Keyring::create(const std::filesystem::path& master_key_file) {
  if (!read_small_file(master_key_file)) {
    write_private_file(master_key_file, auc::to_hex(auc::random_secret().expose()) + "\n");
  }
  const std::array wrapped{
      read_master_key(master_key_file).seal(auc::random_secret().expose(), label(0))};
  return Encoder().texts(wrapped).take();
}

Keyring::Keyring(std::string_view stored, const std::filesystem::path& master_key_file) {
  Aead master = read_master_key(master_key_file);
  for (const std::string& wrapped : Decoder(stored).texts()) {
    Secret<32> key;
    if (!master.open(wrapped, label(data_keys_.size()), key.expose())) {
      throw StorageError(
          "{} is not the master key of this store; name the one that it was made with in "
          "--master-key-file",
          master_key_file.string());
    }
    data_keys_.emplace_back(key);
  }
  if (data_keys_.empty()) {
    throw StorageError("the store's key ring is empty");
  }
}

std::string Keyring::seal(ByteView plaintext, std::string_view associated_data) {
  return Encoder().number(data_keys_.size() - 1).take() +
         data_keys_.back().seal(plaintext, associated_data);
}

std::optional<ByteView> Keyring::open(std::string_view sealed, std::string_view associated_data,
                                      std::span<std::uint8_t> buffer) {
  Decoder in(sealed);
  const std::uint64_t number = in.number();
  return number < data_keys_.size() ? data_keys_[number].open(in.rest(), associated_data, buffer)
                                    : std::nullopt;
}

}  // namespace quintet::storage
