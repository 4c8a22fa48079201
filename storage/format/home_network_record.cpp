#include "storage/format/home_network_record.hpp"

#include "storage/format/tagged.hpp"
#include "storage/format/tags.hpp"

namespace quintet::storage {
namespace {

struct SealedHomeKey {
  std::uint8_t id = 0;
  auc::EciesProfile profile = auc::EciesProfile::a;
  bool is_generated = false;
  std::string secret;

  // This stops a sealed key from being moved to another id, or used on another curve.
  std::string associated_data() const {
    return fmt::format("home key {} {}", id, auc::name_of(profile));
  }
  bool operator==(const SealedHomeKey&) const = default;
};

struct StoredProfile {
  std::string name;
  auc::NamedProfile settings;

  bool operator==(const StoredProfile&) const = default;
};

struct SealedHomeNetwork {
  std::vector<SealedHomeKey> keys;
  std::vector<StoredProfile> profiles;
};

}  // namespace

template <>
struct Tags<SealedHomeKey> {
  static void list(auto field) {
    field(1, &SealedHomeKey::id);
    field(2, &SealedHomeKey::profile);
    field(3, &SealedHomeKey::is_generated);
    field(4, &SealedHomeKey::secret);
  }
};

template <>
struct Tags<StoredProfile> {
  static void list(auto field) {
    field(1, &StoredProfile::name);
    field(2, &StoredProfile::settings);
  }
};

template <>
struct Tags<SealedHomeNetwork> {
  static void list(auto field) {
    field(1, &SealedHomeNetwork::keys);
    field(2, &SealedHomeNetwork::profiles);
  }
};

std::string encode_home_network(const auc::HomeNetwork& network, Keyring& keyring) {
  SealedHomeNetwork sealed;
  for (const auto& [id, key] : network.keys) {
    SealedHomeKey each{id, key.private_key.profile, key.is_generated};
    each.secret = keyring.seal(key.private_key.secret.expose(), each.associated_data());
    sealed.keys.push_back(std::move(each));
  }
  for (const auto& [name, settings] : network.profiles) {
    sealed.profiles.push_back({name, settings});
  }
  Encoder out(std::string(1, format_2_mark));
  write_value(out, sealed);
  return out.take();
}

auc::HomeNetwork decode_home_network(std::string_view record, Keyring& keyring) {
  auc::HomeNetwork network;
  if (record.empty()) {
    return network;
  }
  Decoder::require(record.starts_with(format_2_mark));
  const auto sealed = read_value<SealedHomeNetwork>(record.substr(1));
  for (const auto& [name, settings] : sealed.profiles) {
    network.profiles[name] = settings;
  }
  for (const SealedHomeKey& each : sealed.keys) {
    auc::HomeKey& key = network.keys[each.id] = {{each.profile}, each.is_generated};
    if (!keyring.open(each.secret, each.associated_data(), key.private_key.secret.expose())) {
      throw StorageError("the sealed home-network key {} is damaged", each.id);
    }
  }
  return network;
}

}  // namespace quintet::storage
