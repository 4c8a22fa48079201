// The only data that a node caches: the clients, the home network, the numbers of subscribers and
// of registrations, the most common AMF, and whether an import is pending.
#pragma once

#include "auc/store/store.hpp"
#include "storage/postgres/database.hpp"

namespace quintet::storage::postgres {

std::vector<auc::Client> read_clients(Session& db);
auc::Result<> update_clients(Session& db, const auc::Store::ClientsEdit& edit);
auc::HomeNetwork read_home_network(Session& db);
auc::Result<> update_home_network(Session& db, const auc::Store::HomeNetworkEdit& edit);

/// Thread-safe.
class ClientCache {
 public:
  /// Brings the copy up to date, and tells the watchers of changes.
  void refresh(Session& db);
  void watch(auc::Store::ClientWatcher watcher);
  void watch_home_network(auc::Store::HomeNetworkWatcher watcher);

  std::size_t subscriber_count() const { return subscriber_count_; }
  auc::Amf usual_amf() const { return usual_amf_; }
  auc::RegistrationCounts registration_counts() const;
  /// Returns whether an import is in progress, or was left unfinished by a node that died.
  bool has_import() const { return has_import_; }
  /// Returns whether a committed import or the index of a migrated schema is unfinished.
  bool is_incomplete() const { return is_incomplete_; }

 private:
  std::atomic<std::size_t> subscriber_count_ = 0;
  std::atomic<auc::Amf> usual_amf_ = auc::Credentials().amf;
  std::atomic<bool> has_import_ = false;
  std::atomic<bool> is_incomplete_ = false;
  std::array<std::atomic<std::int64_t>, auc::names<auc::Node>.size()> registered_{};

  // This guards the members below. It is held during the query, so that an older result cannot
  // overwrite a newer one.
  std::mutex mutex_;
  // The session's generation and `clients_version`. The generation is needed because a failover can
  // roll `clients_version` back, after which the same number can stand for different clients.
  std::optional<std::pair<std::uint64_t, std::int64_t>> version_;
  std::vector<auc::Client> clients_;
  auc::Store::ClientWatcher watcher_ = [](std::span<const auc::Client>) {};
  auc::HomeNetwork home_network_;
  auc::Store::HomeNetworkWatcher home_network_watcher_ = [](const auc::HomeNetwork&) {};
};

}  // namespace quintet::storage::postgres
