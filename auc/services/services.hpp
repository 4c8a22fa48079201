// All the services, wired to one store. This is everything that a protocol sees of the layers below
// it: the store's headers are not on a protocol's include path.
#pragma once

#include "auc/login/login_service.hpp"
#include "auc/provisioning/client_service.hpp"
#include "auc/provisioning/emulator_service.hpp"
#include "auc/provisioning/home_key_service.hpp"
#include "auc/provisioning/profile_service.hpp"
#include "auc/provisioning/subscriber_service.hpp"

namespace quintet::auc {

class Store;

struct ServiceSettings {
  std::string admin_token;
  ClientLimits client_limits;
  digest::ChallengeLimits challenge_limits;
  milenage::Kernel kernel = milenage::Kernel::fastest();
  std::size_t timeline_events = 0;
  /// Keys for the hashes of addresses and of names. Servers that share a store must share them.
  Secret<32> digest_key;
  Secret<32> identity_key;
  EmulatorSettings emulator;
  bool defers_edits = false;  ///< See HssService.
};

/// Close the store before this is destroyed, because the store's completions use the services.
class Services {
 public:
  Services(Store& store, AuditLog& audit, const ServiceSettings& settings);
  Services(const Services&) = delete;
  Services& operator=(const Services&) = delete;
  ~Services();

  /// Fails while the store cannot be written.
  Result<> health() const;
  std::size_t subscriber_count() const;
  RegistrationCounts registration_counts() const;
  const LatencyHistogram& sync_latency() const;

  ClientRegistry registry;
  Timeline timeline;
  Admission admission;
  Emulator emulator;
  VectorService vectors;
  HssService hss;
  digest::LoginService logins;
  SubscriberService subscribers;
  ClientService clients;
  HomeKeyService home_keys;
  ProfileService profiles;
  EmulatorService emulation;

  /// Counts the requests of users and phones that failed, whatever the cause. The protocols add to
  /// it, because a request can fail before it reaches a service.
  ShardedCounters<names<Interface>.size()> failures;

 private:
  Store& store_;
};

}  // namespace quintet::auc
