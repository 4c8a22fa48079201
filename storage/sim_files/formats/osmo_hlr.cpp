// Reads OsmoHLR's SQLite database, hlr.db.
#include <memory>

#include <sqlite3.h>

#include "storage/sim_files/formats/formats.hpp"
#include "storage/sim_files/unicode.hpp"

namespace quintet::sims {
namespace {

using Database = std::unique_ptr<sqlite3, int (*)(sqlite3*)>;
using Statement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

// The query returns the columns of `fields`, followed by the subscriber's id and the 2G algorithm.
// The algorithm numbers are libosmocore's, whose XOR algorithm has a RES of 16 bytes.
constexpr const char* query = R"(
  SELECT imsi, coalesce(k, ki), opc, op,
         CASE coalesce(algo_id_3g, algo_id_2g)
           WHEN 4 THEN 'xor' WHEN 5 THEN 'milenage' WHEN 6 THEN 'xor-2g' WHEN 7 THEN 'tuak' END,
         sqn, ind_bitlen, CASE algo_id_3g WHEN 4 THEN 16 END, nam_cs OR nam_ps, msisdn,
         CASE WHEN nam_cs AND NOT nam_ps THEN 'only_circuit'
              WHEN nam_ps AND NOT nam_cs THEN 'only_packet' ELSE 'packet_and_circuit' END,
         subscriber.id, algo_id_2g
  FROM subscriber LEFT JOIN auc_3g ON auc_3g.subscriber_id = subscriber.id
                  LEFT JOIN auc_2g ON auc_2g.subscriber_id = subscriber.id)";
constexpr std::array<std::pair<Field, std::string_view>, 11> fields{
    {{Field::imsi, "imsi"},
     {Field::k, "k"},
     {Field::opc, "opc"},
     {Field::op, "op"},
     {Field::algorithm, "algo_id_3g"},
     {Field::sqn, "sqn"},
     {Field::ind_bits, "ind_bitlen"},
     {Field::res_bytes, ""},
     {Field::enabled, "nam_cs, nam_ps"},
     {Field::msisdn, "msisdn"},
     {Field::network_access_mode, "nam_cs, nam_ps"}}};

Database open(const std::string& path) {
  sqlite3* database = nullptr;
  sqlite3_open_v2(path.c_str(), &database, SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, nullptr);
  if (!database) {
    throw std::bad_alloc();
  }
  return {database, sqlite3_close};
}

// The file is untrusted, so its views, triggers and virtual tables must not run. Temporary data
// stays in memory, so that no key is written to a temporary file.
Database load(std::string_view file) {
  Database database = open(":memory:");
  for (const int feature : {SQLITE_DBCONFIG_ENABLE_VIEW, SQLITE_DBCONFIG_ENABLE_TRIGGER,
                            SQLITE_DBCONFIG_TRUSTED_SCHEMA}) {
    sqlite3_db_config(database.get(), feature, 0, nullptr);
  }
  sqlite3_drop_modules(database.get(), nullptr);
  sqlite3_limit(database.get(), SQLITE_LIMIT_LENGTH, 1 << 20);
  sqlite3_exec(database.get(), "PRAGMA temp_store = MEMORY; PRAGMA cell_size_check = ON", nullptr,
               nullptr, nullptr);
  const auto size = static_cast<sqlite3_int64>(file.size());
  sqlite3_deserialize(database.get(), "main",
                      reinterpret_cast<unsigned char*>(const_cast<char*>(file.data())), size, size,
                      SQLITE_DESERIALIZE_READONLY);
  return database;
}

Statement compile(const Database& database, const char* sql) {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(database.get(), sql, -1, &statement, nullptr) != SQLITE_OK) {
    refuse(
        "the database is damaged, or is not OsmoHLR's: it needs the tables subscriber, auc_3g and "
        "auc_2g; if they are still in hlr.db-wal, use `quintet import`, which reads both files");
  }
  return {statement, sqlite3_finalize};
}

bool step(const Statement& statement) {
  const int status = sqlite3_step(statement.get());
  if (status != SQLITE_ROW && status != SQLITE_DONE) {
    refuse("the database cannot be read: {}; copy it again with osmo-hlr stopped",
           sqlite3_errstr(status));
  }
  return status == SQLITE_ROW;
}

Row row_of(sqlite3_stmt* statement) {
  Row row{.sqn_radix = Radix::decimal};
  int column = 0;
  for (const auto& [field, name] : fields) {
    const auto* const text =
        reinterpret_cast<const char*>(sqlite3_column_text(statement, column++));
    row[field] = {text ? trim_padding(text) : "", true};
  }
  row.place.item = sqlite3_column_int64(statement, column);
  return row;
}

}  // namespace

void read_osmo_hlr(std::string_view file, const Options& options, Sink& sink) {
  sink.format = Format::osmo_hlr;
  for (const auto& [field, name] : fields) {
    sink.use(field, name);
  }
  const Database database = load(file);
  const Statement count = compile(database, "SELECT count(*) FROM subscriber");
  const double share = step(count) ? 1 / std::max(1.0, sqlite3_column_double(count.get(), 0)) : 0;
  if (!options.amf) {
    sink.note("AMF is 0000, as in OsmoHLR; --amf sets another");
  }

  const Statement rows = compile(database, query);
  while (step(rows)) {
    sink.progress += share;
    Row row = row_of(rows.get());
    row[Field::amf].text = options.amf ? "" : "0000";
    const int algorithm_2g = sqlite3_column_int(rows.get(), fields.size() + 1);
    if (row[Field::algorithm].text.empty()) {
      sink.skip(row[Field::imsi].text, row[Field::k].text.empty()
                                           ? "it has no keys"
                                           : "it has only COMP128, which Quintet does not have");
      continue;
    }
    if (algorithm_2g != 0 && !row[Field::sqn].text.empty()) {
      sink.note(
          "a subscriber with both 2G and 3G keys keeps only the 3G ones, which give its triplets "
          "too");
    }
    sink.add(row);
  }
}

std::string read_database_with_log(const std::string& path) {
  const Database database = open(path);
  sqlite3_busy_timeout(database.get(), 5000);
  sqlite3_int64 size = 0;
  const std::unique_ptr<unsigned char, void (*)(void*)> bytes(
      sqlite3_serialize(database.get(), "main", &size, 0), sqlite3_free);
  if (!bytes) {
    throw std::runtime_error(fmt::format("cannot read {0} together with {0}-wal: {1}", path,
                                         sqlite3_errmsg(database.get())));
  }
  return {bytes.get(), bytes.get() + size};
}

}  // namespace quintet::sims
