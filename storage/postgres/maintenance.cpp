#include "storage/postgres/maintenance.hpp"

#include <thread>

#include "storage/format/home_network_record.hpp"
#include "storage/format/records.hpp"
#include "storage/postgres/client_cache.hpp"
#include "storage/postgres/editor.hpp"
#include "storage/postgres/postgres_store.hpp"
#include "storage/postgres/requirements.hpp"

namespace quintet::storage::postgres {
namespace {

namespace fs = std::filesystem;

// Takes locks::nodes exclusively. It retries for a second, because the sessions of a node that has
// just stopped take a moment to end.
void lock_out_nodes(Connection& db) {
  for (int tries = 0;
       !db.run("SELECT pg_try_advisory_lock($1::int8)", locks::nodes).front().flag(0); ++tries) {
    if (tries == 20) {
      throw StorageError("another quintet is using the database; stop every node first");
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
}

void reseal(Database& database, Session& db, const MasterKey& master, const Progress& progress) {
  ClientCache client_cache;
  client_cache.refresh(db);
  Keyring keyring(db.keyring.fingerprint_key());
  db.queue("BEGIN");
  auc::PageQuery query{.limit = 5000, .with_keys = true};
  std::size_t done = 0;
  for (bool more = true; more;) {
    const auc::Page page = list(database, db, query).value();
    more = page.more;
    Numbers keys;
    Strings records;
    for (const auc::Subscriber& subscriber : page.subscribers) {
      keys.push_back(key_of(subscriber.imsi));
      records.push_back(encode_subscriber(subscriber, keyring));
      query.after = subscriber.imsi;
    }
    db.run(R"(
      UPDATE quintet.subscribers SET record = new.record
      FROM unnest($1::int8[], $2::bytea[]) AS new (key, record) WHERE imsi = key)",
           keys, records);
    done += keys.size();
    progress(static_cast<double>(done) / static_cast<double>(client_cache.subscriber_count() + 1));
  }
  const std::string home_network = encode_home_network(read_home_network(db), keyring);
  db.queue("UPDATE quintet.meta SET keyring = $1::bytea, home_network = $2::bytea",
           keyring.wrap(master), home_network);
  db.run("COMMIT");
}

}  // namespace

void restore_store(Options options, BackupReader& backup, const Progress& progress) {
  options.purpose = Options::Purpose::restore;
  options.fingerprint_key = backup.fingerprint_key();
  check_requirements(options.url);
  Connection db(options.url);
  lock_out_nodes(db);
  if (has_schema(db)) {
    if (!Meta::read(db).is_restoring) {
      throw StorageError(
          "the database holds a store already; name an empty one in --store, or drop its schema "
          "quintet");
    }
    drop_schema(db);  // An interrupted restore left this schema.
  }
  try {
    backup.restore_to(*open_store(options), progress);
  } catch (...) {
    drop_schema(db);
    throw;
  }
  db.run("UPDATE quintet.meta SET is_restoring = false");
}

fs::path rotate_keys(Options options, const fs::path& new_key_file, const Progress& progress) {
  options.purpose = Options::Purpose::rotate;
  check_requirements(options.url);
  Connection guard(options.url);
  lock_out_nodes(guard);
  if (!has_schema(guard)) {
    throw StorageError("there is no store in this database; name the right one in --store");
  }
  if (Keyring::is_under(Meta::read(guard).keyring, new_key_file)) {
    // An earlier rotation has already committed, so there is nothing left to do.
    return options.master_key_file;
  }
  Database database(options);
  const std::unique_ptr<Session> db = database.connect();
  // The lock passes to the session that will commit, so that it is held for as long as that commit
  // can still take effect.
  guard.run("SELECT pg_advisory_unlock($1::int8)", locks::nodes);
  lock_out_nodes(*db);
  // Creating an editor finishes or drops any pending import, whose parts are under the old key.
  Editor(database, *db, [](const auc::EditedRegistrations& /*edit*/) {}).release();

  const auto rewrap = [&](const MasterKey& master) { reseal(database, *db, master, progress); };
  if (new_key_file.empty()) {
    return MasterKey::replace(options.master_key_file, rewrap);
  }
  rewrap(MasterKey::read_or_make(new_key_file));
  return options.master_key_file;
}

}  // namespace quintet::storage::postgres
