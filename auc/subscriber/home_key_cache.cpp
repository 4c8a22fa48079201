#include "auc/subscriber/home_key_cache.hpp"

namespace quintet::auc {

void HomeKeyCache::set(const HomeNetwork& network) {
  auto keys = std::make_shared<Keys>();
  for (const auto& [id, key] : network.keys) {
    keys->emplace(id, key.private_key);
  }
  const std::lock_guard lock(mutex_);
  keys_ = std::move(keys);
}

std::shared_ptr<const HomeKeyCache::Keys> HomeKeyCache::keys() const {
  const std::lock_guard lock(mutex_);
  return keys_;
}

Result<Imsi> HomeKeyCache::open(const Suci& suci) const {
  const auto refuse = [&](Cause cause, std::string_view why) {
    return fail(Code::forbidden, cause,
                fmt::format("a SUCI of {}-{} with key id {} cannot be opened: {}", suci.mcc,
                            suci.mnc, suci.key_id, why));
  };
  if (suci.scheme == Suci::null_scheme) {
    return *suci.imsi_with(suci.output);
  }
  if (suci.scheme > protection_scheme_of(EciesProfile::b)) {
    return refuse(Cause::unsupported_scheme,
                  fmt::format("its protection scheme is {}, and not 0, 1 or 2", suci.scheme));
  }
  const std::shared_ptr<const Keys> all = keys();
  const auto found = all->find(suci.key_id);
  if (found == all->end()) {
    return refuse(Cause::unknown_home_key,
                  "the key id is unknown; add that key with `quintet home-key add`");
  }
  const Ecies& key = found->second;
  if (protection_scheme_of(key.profile()) != suci.scheme) {
    return refuse(Cause::wrong_profile,
                  fmt::format("it has the wrong profile, as that key is of profile {}",
                              name_of(key.profile())));
  }
  const Result<std::string> plaintext = key.decrypt(suci.output_bytes());
  if (!plaintext) {
    return refuse(plaintext.error().cause, plaintext.error().detail);
  }
  if (const std::optional<Imsi> imsi = suci.imsi_with(msin_from_bcd(*plaintext))) {
    return *imsi;
  }
  return refuse(Cause::bad_scheme_output, "its tag is right, but it does not hold an MSIN");
}

}  // namespace quintet::auc
