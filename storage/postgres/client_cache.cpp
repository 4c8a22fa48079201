#include "storage/postgres/client_cache.hpp"

#include "storage/common/store_rules.hpp"
#include "storage/format/home_network_record.hpp"
#include "storage/format/records.hpp"

namespace quintet::storage::postgres {
using auc::Client;
using auc::Result;

namespace {

// The lock on the row of quintet.meta serialises the changes of what the nodes cache. The
// notification is sent at the commit, and wakes the monitor of every node.
void begin_cached_change(Session& db) {
  db.queue("BEGIN");
  db.queue("UPDATE quintet.meta SET clients_version = clients_version + 1");
  db.queue("NOTIFY quintet");
}

}  // namespace

std::vector<Client> read_clients(Session& db) {
  std::vector<Client> clients;
  for (const Row& row : db.run("SELECT name, record FROM quintet.clients ORDER BY name")) {
    clients.push_back(decode_client(row.bytes(0), row.bytes(1)));
  }
  return clients;
}

Result<> update_clients(Session& db, const auc::Store::ClientsEdit& edit) {
  begin_cached_change(db);
  const std::vector<Client> before = read_clients(db);
  std::vector<Client> after = before;
  Result<> result = edit(after);
  const ClientChanges changes = result ? ClientChanges::between(before, after) : ClientChanges();
  db.queue("DELETE FROM quintet.clients WHERE name = ANY ($1::bytea[])", changes.removed);
  for (const Client& client : changes.stored) {
    db.queue(R"(
      INSERT INTO quintet.clients VALUES ($1::bytea, $2::bytea)
      ON CONFLICT (name) DO UPDATE SET record = excluded.record)",
             client.name, encode_client(client));
  }
  db.run(changes.empty() ? Sql("ROLLBACK") : Sql("COMMIT"));
  return result;
}

auc::HomeNetwork read_home_network(Session& db) {
  return decode_home_network(db.run("SELECT home_network FROM quintet.meta").front().bytes(0),
                             db.keyring);
}

Result<> update_home_network(Session& db, const auc::Store::HomeNetworkEdit& edit) {
  begin_cached_change(db);
  auc::HomeNetwork network = read_home_network(db);
  Result<> result = edit(network);
  db.queue("UPDATE quintet.meta SET home_network = $1::bytea",
           encode_home_network(network, db.keyring));
  db.run(result ? Sql("COMMIT") : Sql("ROLLBACK"));
  return result;
}

void ClientCache::refresh(Session& db) {
  const std::lock_guard lock(mutex_);
  const Rows rows = db.run(R"(
    SELECT clients_version,
           (SELECT sum(subscribers)::int8 FROM quintet.amf_counts),
           coalesce((SELECT amf FROM quintet.amf_counts WHERE subscribers > 0
                     ORDER BY subscribers DESC, amf LIMIT 1), $1::int8),
           EXISTS (SELECT FROM quintet.import_parts), is_import_committed, is_indexed,
           coalesce(node, 0), coalesce(subscribers, 0)
    FROM quintet.meta LEFT JOIN quintet.registration_counts ON true)",
                           usual_amf()[0] << 8 | usual_amf()[1]);
  const Row& row = rows.front();
  subscriber_count_ = row.number(1);
  usual_amf_ = {static_cast<std::uint8_t>(row.number(2) >> 8),
                static_cast<std::uint8_t>(row.number(2))};
  has_import_ = row.flag(3) || row.flag(4);
  is_incomplete_ = row.flag(4) || !row.flag(5);
  for (const Row& each : rows) {
    if (const auto node = static_cast<std::size_t>(each.number(6)); node < registered_.size()) {
      registered_[node] = each.number(7);
    }
  }
  if (const std::pair version(db.generation, row.number(0)); version_ != version) {
    clients_ = read_clients(db);
    if (auc::HomeNetwork network = read_home_network(db); network != home_network_) {
      home_network_ = std::move(network);
      home_network_watcher_(home_network_);
    }
    version_ = version;
    watcher_(clients_);
  }
}

auc::RegistrationCounts ClientCache::registration_counts() const {
  auc::RegistrationCounts counts;
  std::ranges::copy(registered_, counts.by_node.begin());
  return counts;
}

void ClientCache::watch(auc::Store::ClientWatcher watcher) {
  const std::lock_guard lock(mutex_);
  watcher_ = std::move(watcher);
  watcher_(clients_);
}

void ClientCache::watch_home_network(auc::Store::HomeNetworkWatcher watcher) {
  const std::lock_guard lock(mutex_);
  home_network_watcher_ = std::move(watcher);
  home_network_watcher_(home_network_);
}

}  // namespace quintet::storage::postgres
