#include "storage/postgres/schema.hpp"

#include <array>

#include "auc/base/log.hpp"
#include "storage/format/records.hpp"
#include "storage/postgres/subscriber_table.hpp"

namespace quintet::storage::postgres {
namespace {

constexpr std::int64_t version = 2;

constexpr Sql define_retired_counters = R"(
    CREATE TABLE quintet.retired_counters (
      fingerprint bytea PRIMARY KEY,
      serial int8 NOT NULL UNIQUE,
      sqn int8 NOT NULL,
      ind_bits int2 NOT NULL,
      seq_jumps int8 NOT NULL))";

constexpr Sql define_registration_counts =
    "CREATE TABLE quintet.registration_counts (node int8 PRIMARY KEY, subscribers int8 NOT NULL)";

constexpr std::array<Sql, 12> definitions{
    R"(CREATE TABLE quintet.meta (
         version int8 NOT NULL,
         keyring bytea NOT NULL,
         system_identifier int8 NOT NULL,
         timeline int8 NOT NULL,
         is_restoring bool NOT NULL,
         seq_offset int8 NOT NULL DEFAULT 0,
         clients_version int8 NOT NULL DEFAULT 0,
         is_import_committed bool NOT NULL DEFAULT false,
         seq_jumps int8 NOT NULL DEFAULT 0,
         is_indexed bool NOT NULL DEFAULT true,
         home_network bytea NOT NULL DEFAULT ''))",
    define_retired_counters, define_registration_counts,
    // Each page keeps free space and the counter has no index, so that PostgreSQL can update a
    // counter without changing any index.
    R"(CREATE TABLE quintet.subscribers (
         imsi int8 PRIMARY KEY,
         seq int8 NOT NULL,
         ind int4 NOT NULL,
         ind_bits int2 NOT NULL,
         is_plain bool NOT NULL,
         record bytea NOT NULL,
         registrations bytea NOT NULL,
         impi bytea) WITH (fillfactor = 70))",
    "CREATE INDEX ON quintet.subscribers (impi) WHERE impi IS NOT NULL",
    "CREATE TABLE quintet.impu_words (word bytea, imsi int8, PRIMARY KEY (word, imsi))",
    "CREATE TABLE quintet.amf_counts (amf int8 PRIMARY KEY, subscribers int8 NOT NULL)",
    "CREATE TABLE quintet.clients (name bytea PRIMARY KEY, record bytea NOT NULL)",
    R"(CREATE TABLE quintet.import_parts (
         number int8 PRIMARY KEY,
         subscribers bytea NOT NULL,
         seq_offset int8 NOT NULL))",
    // A crash or a failover empties an unlogged table, so no used challenge can come back.
    R"(CREATE UNLOGGED TABLE quintet.challenges (
         id bytea PRIMARY KEY,
         expiry timestamptz NOT NULL,
         terms bytea NOT NULL,
         uses_left int8 NOT NULL,
         last_nc int8 NOT NULL DEFAULT 0,
         first_cnonce bytea))",
    "CREATE INDEX ON quintet.challenges (expiry)",
    R"(CREATE UNLOGGED TABLE quintet.cancellations (
         id int8 PRIMARY KEY,
         sent timestamptz NOT NULL DEFAULT now(),
         sender int8 NOT NULL,
         message bytea NOT NULL))"};

// A record of two bytes or fewer holds no registration.
auc::RegistrationCounts count_registrations(Connection& db) {
  auc::RegistrationCounts counts;
  for (std::int64_t after = 0;;) {
    const Rows rows = db.run(R"(
      SELECT imsi, registrations FROM quintet.subscribers
      WHERE imsi > $1::int8 AND length(registrations) > 2 ORDER BY imsi LIMIT 10000)",
                             after);
    if (rows.empty()) {
      return counts;
    }
    for (const Row& row : rows) {
      after = row.number(0);
      counts.add(decode_registrations(row.bytes(1)));
    }
  }
}

}  // namespace

// The timeline is read from the name that a WAL file would get now, whatever its position.
// pg_control has it too, but only from the first checkpoint after a promotion.
Timeline Timeline::of(Connection& db) {
  const Rows rows = db.run(R"(
    SELECT system_identifier, ('x' || left(pg_walfile_name('0/1'), 8))::bit(32)::int8
    FROM pg_control_system())");
  return {rows.front().number(0), rows.front().number(1)};
}

Meta Meta::read(Connection& db) {
  const std::int64_t found = db.run("SELECT version FROM quintet.meta").front().number(0);
  if (found < 1 || found > version) {
    throw StorageError(
        "the database has schema version {}, and this quintet reads version {}; upgrade quintet",
        found, version);
  }
  const Rows rows = db.run(found == 1 ? Sql(R"(
    SELECT keyring, system_identifier, timeline, is_restoring, seq_offset, 0 FROM quintet.meta)")
                                      : Sql(R"(
    SELECT keyring, system_identifier, timeline, is_restoring, seq_offset, seq_jumps
    FROM quintet.meta)"));
  const Row& row = rows.front();
  return {std::string(row.bytes(0)),
          {row.number(1), row.number(2)},
          {static_cast<std::uint64_t>(row.number(4)), static_cast<std::uint64_t>(row.number(5))},
          row.flag(3)};
}

bool has_schema(Connection& db) {
  return !db.run("SELECT FROM pg_tables WHERE schemaname = 'quintet' AND tablename = 'meta'")
              .empty();
}

void make_schema(Connection& db, const Meta& meta) {
  db.queue("BEGIN");
  // An administrator may have created the schema already, for a role that is not allowed to.
  if (db.run("SELECT FROM pg_namespace WHERE nspname = 'quintet'").empty()) {
    db.queue("CREATE SCHEMA quintet");
  }
  for (const Sql definition : definitions) {
    db.queue(definition);
  }
  db.queue(
      "INSERT INTO quintet.meta VALUES ($1::int8, $2::bytea, $3::int8, $4::int8, $5::int8 > 0)",
      version, meta.keyring, meta.timeline.system, meta.timeline.number, meta.is_restoring);
  db.run("COMMIT");
}

// The records of version 1 stay readable, so no row is rewritten and one short transaction is
// enough. The renaming also stops any node of version 1 that is still running. Its monitor queries
// quintet.census ten times a second, which then fails, and on reconnecting it finds a schema
// version that it cannot read.
void migrate_schema(Connection& db) {
  if (db.run("SELECT version FROM quintet.meta").front().number(0) == version) {
    return;
  }
  db.queue("BEGIN");
  // A second node waits here, and then finds nothing to do. If it waited for the row instead, it
  // would hold a lock on the table, and deadlock with the ALTER TABLE below.
  db.queue("LOCK TABLE quintet.meta IN EXCLUSIVE MODE");
  if (db.run("UPDATE quintet.meta SET version = 2 WHERE version = 1 RETURNING true").empty()) {
    db.run("ROLLBACK");
    return;
  }
  // The old nodes' queries queue up behind a rename that waits for its lock, so it gives up soon.
  // It does wait out deadlock_timeout, one second, after which PostgreSQL cancels an autovacuum.
  db.queue("SET LOCAL lock_timeout = '1200ms'");
  db.queue("ALTER TABLE quintet.subscribers RENAME whereabouts TO registrations");
  db.queue("ALTER TABLE quintet.census RENAME TO amf_counts");
  db.queue("ALTER TABLE quintet.cancellations RENAME record TO message");
  db.queue("DELETE FROM quintet.cancellations");
  db.queue(R"(
    ALTER TABLE quintet.meta
    ADD seq_jumps int8 NOT NULL DEFAULT 0, ADD is_indexed bool NOT NULL DEFAULT true,
    ADD home_network bytea NOT NULL DEFAULT '')");
  db.queue("UPDATE quintet.meta SET is_indexed = false");
  db.queue(define_retired_counters);
  db.queue(define_registration_counts);
  try {
    add_counts(db, count_registrations(db));
    db.run("COMMIT");
  } catch (const DatabaseError& fault) {
    throw DatabaseError(
        "cannot change the database's schema from version 1 to 2 ({}); if pg_dump or an older "
        "node is taking a backup, wait for it or stop it, and start this node again",
        fault.what());
  }
  log::info("the database went from schema version 1 to 2, and older nodes no longer serve");
}

void drop_schema(Connection& db) {
  db.run("DROP SCHEMA IF EXISTS quintet CASCADE");
}

}  // namespace quintet::storage::postgres
