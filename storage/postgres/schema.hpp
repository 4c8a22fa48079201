// What Quintet keeps in a database, all in the schema `quintet`: see docs/storage.md.
#pragma once

#include "storage/postgres/connection.hpp"

namespace quintet::storage::postgres {

/// The keys of our advisory locks, each held by a session. They start with "quintet" in ASCII.
namespace locks {
/// Shared by every connection of a node. Restore and rotate-key hold it alone.
constexpr std::int64_t nodes = 0x7175696e746574'01;
constexpr std::int64_t schema = nodes + 1;
constexpr std::int64_t edits = nodes + 2;
}  // namespace locks

/// One line of a database's write-ahead log. Each promotion of a standby starts a new one.
struct Timeline {
  static Timeline of(Connection& db);

  std::int64_t system = 0;
  std::int64_t number = 0;

  bool operator==(const Timeline&) const = default;
};

/// The one row of quintet.meta.
struct Meta {
  /// Throws StorageError if the schema is newer than ours.
  static Meta read(Connection& db);

  std::string keyring;
  Timeline timeline;
  std::int64_t offset = 0;  ///< is added to every stored SEQ
  bool is_restoring = false;
};

bool has_schema(Connection& db);
void make_schema(Connection& db, const Meta& meta);
/// Brings an older schema up to ours, all or nothing. It does nothing if the schema is ours.
void migrate_schema(Connection& db);
void drop_schema(Connection& db);

}  // namespace quintet::storage::postgres
