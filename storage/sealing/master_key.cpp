#include "storage/sealing/master_key.hpp"

#include <openssl/hmac.h>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "auc/crypto/random.hpp"
#include "storage/base/files.hpp"
#include "storage/base/storage_error.hpp"

namespace quintet::storage {
namespace {

namespace fs = std::filesystem;

fs::path successor_of(const fs::path& file) {
  return fs::weakly_canonical(file) += ".next";
}

void write(const fs::path& file, const Secret<32>& key) {
  write_private_file(file, auc::to_hex(key.expose()) + "\n");
}

void promote_successor(const fs::path& file) {
  rename_file(successor_of(file), fs::weakly_canonical(file));
}

}  // namespace

MasterKey MasterKey::read(const fs::path& file) {
  const std::optional<std::string> text = read_small_file(file);
  if (!text) {
    throw StorageError(
        "the master key {} is missing, and nothing can be read without it; put the file back, "
        "or name it with --master-key-file",
        file.string());
  }
  MasterKey key;
  if (const auto parsed = auc::parse_hex(auc::trim(*text), key.secret.expose()); !parsed) {
    throw StorageError("the master key in {} {}; check --master-key-file", file.string(),
                       parsed.error().detail);
  }
  return key;
}

MasterKey MasterKey::read_or_make(const fs::path& file) {
  if (!read_small_file(file)) {
    write(file, auc::random_secret());
  }
  make_durable(file);
  return read(file);
}

MasterKey MasterKey::find(const fs::path& file, const std::function<bool(const MasterKey&)>& fits) {
  if (MasterKey key = read(file); fits(key)) {
    return key;
  }
  if (!fs::exists(successor_of(file)) || !fits(read(successor_of(file)))) {
    throw StorageError(
        "{} is not the master key of this store; name the one that it was made with in "
        "--master-key-file",
        file.string());
  }
  promote_successor(file);
  return read(file);
}

fs::path MasterKey::replace(const fs::path& file,
                            const std::function<void(const MasterKey&)>& rewrap) {
  const MasterKey old = read(file);
  // The file's name is derived from the key, so that it cannot overwrite another old key, whichever
  // directory it is moved to.
  fs::path kept = fmt::format("{}.old-{}", file.string(),
                              auc::to_hex(slice<0, 4>(old.derive("name").expose())));
  write(kept, old.secret);
  // If an interrupted rotation has left a successor key, it is reused and not overwritten. That
  // rotation's commit may still be in progress, and the store would then need that key.
  rewrap(read_or_make(successor_of(file)));
  promote_successor(file);
  return kept;
}

Secret<32> MasterKey::derive(std::string_view purpose) const {
  Secret<32> key;
  const ByteView label = auc::bytes_of(purpose);
  if (!HMAC(EVP_sha256(), secret.expose().data(), sizeof secret, label.data(), label.size(),
            key.expose().data(), nullptr)) {
    throw StorageError("OpenSSL cannot derive a key");
  }
  return key;
}

}  // namespace quintet::storage
