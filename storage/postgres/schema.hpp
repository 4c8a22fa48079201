// Quintet's tables, which are all in the schema `quintet`. See docs/storage.md.
#pragma once

#include "storage/common/seq_offset.hpp"
#include "storage/postgres/connection.hpp"

namespace quintet::storage::postgres {

/// The keys of our session-level advisory locks. Each starts with "quintet" in ASCII.
namespace locks {
/// Every connection of a serving node holds this lock shared. Restore and rotate-key hold it
/// exclusively.
constexpr std::int64_t nodes = 0x7175696e746574'01;
/// A starting node holds this lock while it checks for the schema and creates it.
constexpr std::int64_t schema = nodes + 1;
/// An Editor holds this lock, so that only one edits subscribers at a time.
constexpr std::int64_t edits = nodes + 2;
/// Every session of a node holds a shared lock whose two keys are this and the node's own number.
/// It guards nothing, but shows the other nodes which sessions belong together.
constexpr std::int64_t node_numbers = 0x7175696e;
}  // namespace locks

/// Identifies a PostgreSQL timeline, which is one branch of the history in a database's write-ahead
/// log. Each promotion of a standby starts another timeline.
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
  SeqOffset offset;
  bool is_restoring = false;
};

bool has_schema(Connection& db);
void make_schema(Connection& db, const Meta& meta);
/// Migrates an older schema to this version in one transaction. It does nothing to a current one.
void migrate_schema(Connection& db);
void drop_schema(Connection& db);

}  // namespace quintet::storage::postgres
