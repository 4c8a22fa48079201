// Makes, stores, lists and removes the keys that open SUCIs. No private key ever leaves it.
#pragma once

#include "auc/base/completion.hpp"
#include "auc/history/audit.hpp"
#include "auc/subscriber/counter.hpp"
#include "auc/subscriber/home_key_cache.hpp"

namespace quintet::auc {

class HomeNetworkStore;

struct PublicHomeKey {
  std::uint8_t id = 0;
  EciesProfile profile = EciesProfile::a;
  std::string public_key;
};

struct StoredHomeKey {
  PublicHomeKey key;
  bool is_new = false;  ///< Whether its id was free.
};

/// Thread-safe. Each method completes on the requester's executor.
class HomeKeyService {
 public:
  HomeKeyService(HomeNetworkStore& store, const HomeKeyCache& cache, AuditLog& audit)
      : store_(store), cache_(cache), audit_(audit) {}

  Result<std::vector<PublicHomeKey>> list(const Requester& who) const;
  Result<PublicHomeKey> find(const Requester& who, std::uint8_t id) const;

  /// Cards hold the public key, so without `force` no key is lost by mistake: a generated `key`
  /// leaves one of the same profile in place, and nothing replaces a generated one.
  void put(const Requester& who, std::uint8_t id, const HomeKey& key, Force force,
           Done<StoredHomeKey> done);
  void remove(const Requester& who, std::uint8_t id, Done<> done);

 private:
  HomeNetworkStore& store_;
  const HomeKeyCache& cache_;
  AuditLog& audit_;
};

}  // namespace quintet::auc
