#include "storage/postgres/client_cache.hpp"

#include "storage/common/store_rules.hpp"
#include "storage/format/records.hpp"

namespace quintet::storage::postgres {
namespace {

using auc::Client;
using auc::Result;

// The lock on the row of quintet.meta serialises changes of clients. The notification is sent at
// the commit, and wakes the monitor of every node.
void begin_change(Session& db) {
  db.queue("BEGIN");
  db.queue("UPDATE quintet.meta SET clients_version = clients_version + 1");
  db.queue("NOTIFY quintet");
}

template <class T>
Result<T> end_change(Session& db, Result<T> result) {
  db.run(result ? Sql("COMMIT") : Sql("ROLLBACK"));
  return result;
}

}  // namespace

std::vector<Client> read_clients(Session& db) {
  std::vector<Client> clients;
  for (const Row& row : db.run("SELECT name, record FROM quintet.clients ORDER BY name")) {
    clients.push_back(decode_client(row.bytes(0), row.bytes(1)));
  }
  return clients;
}

Result<Client> add_client(Session& db, const auc::Store::MakeClient& make_client) {
  begin_change(db);
  Result<Client> client = make_client(read_clients(db));
  if (client) {
    db.queue("INSERT INTO quintet.clients VALUES ($1::bytea, $2::bytea)", client->name,
             encode_client(*client));
  }
  return end_change(db, std::move(client));
}

Result<> remove_client(Session& db, const std::string& name) {
  begin_change(db);
  const Rows gone =
      db.run("DELETE FROM quintet.clients WHERE name = $1::bytea RETURNING true", name);
  return end_change(db, gone.empty() ? auc::fail(unknown_client()) : Result<>());
}

void ClientCache::refresh(Session& db) {
  const std::lock_guard lock(mutex_);
  const Rows rows = db.run(R"(
    SELECT clients_version,
           (SELECT sum(subscribers)::int8 FROM quintet.amf_counts),
           coalesce((SELECT amf FROM quintet.amf_counts WHERE subscribers > 0
                     ORDER BY subscribers DESC, amf LIMIT 1), $1::int8),
           EXISTS (SELECT FROM quintet.import_parts), is_import_committed
    FROM quintet.meta)",
                           usual_amf()[0] << 8 | usual_amf()[1]);
  const Row& row = rows.front();
  subscriber_count_ = row.number(1);
  usual_amf_ = {static_cast<std::uint8_t>(row.number(2) >> 8),
                static_cast<std::uint8_t>(row.number(2))};
  has_import_ = row.flag(3) || row.flag(4);
  has_committed_import_ = row.flag(4);
  if (const std::pair version(db.generation, row.number(0)); version_ != version) {
    clients_ = read_clients(db);
    version_ = version;
    watcher_(clients_);
  }
}

void ClientCache::watch(auc::Store::ClientWatcher watcher) {
  const std::lock_guard lock(mutex_);
  watcher_ = std::move(watcher);
  watcher_(clients_);
}

}  // namespace quintet::storage::postgres
