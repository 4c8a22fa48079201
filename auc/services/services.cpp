#include "auc/services/services.hpp"

#include "auc/store/store.hpp"

namespace quintet::auc {

Services::Services(Store& store, AuditLog& audit, const ServiceSettings& settings)
    : registry(settings.admin_token, settings.client_limits),
      timeline(settings.timeline_events),
      admission(timeline),
      emulator(settings.emulator, timeline),
      vectors(store, settings.kernel, admission, emulator, timeline),
      hss(store, store, admission, vectors, timeline, settings.identity_key, settings.defers_edits),
      logins(store.challenges(settings.challenge_limits), admission, vectors, hss, timeline,
             settings.digest_key),
      subscribers(store, hss, timeline, audit),
      clients(store, registry, audit),
      home_keys(store, hss.home_keys(), audit),
      profiles(store, hss, audit),
      emulation(emulator, store, timeline, audit),
      store_(store) {
  store_.watch_home_network([this](const HomeNetwork& network) {
    hss.home_keys().set(network);
    hss.profiles().set(network);
  });
}

Services::~Services() {
  store_.watch_home_network([](const HomeNetwork& /*network*/) {});
}

RegistrationCounts Services::registration_counts() const {
  return store_.registration_counts();
}

Result<> Services::health() const {
  return store_.health();
}

std::size_t Services::subscriber_count() const {
  return store_.subscriber_count();
}

const LatencyHistogram& Services::sync_latency() const {
  return store_.sync_latency();
}

}  // namespace quintet::auc
