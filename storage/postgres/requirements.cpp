#include "storage/postgres/requirements.hpp"

#include "storage/postgres/connection.hpp"

namespace quintet::storage::postgres {
namespace {

std::int64_t backend_of(Connection& db) {
  return db.run("SELECT pg_backend_pid()").front().number(0);
}

// A pooler in transaction mode gives each statement any free backend. If it prefers the last one
// used, two connections get the same. If it takes them in turn, one connection gets two.
bool has_own_sessions(Connection& one, Connection& other) {
  const std::int64_t first = backend_of(one);
  for (int round = 0; round < 3; ++round) {
    if (backend_of(one) != first || backend_of(other) == first) {
      return false;
    }
  }
  return true;
}

}  // namespace

void check_requirements(const Url& url) {
  Connection db(url);
  if (Connection other(url); !has_own_sessions(db, other)) {
    throw StorageError(
        "the connections to PostgreSQL go through a pooler in transaction or statement mode, where "
        "the nodes' locks would guard nothing; connect directly, or set pool_mode = session");
  }
  for (const Row& row : db.run(R"(
         SELECT name, quote_ident(current_user)
         FROM unnest(ARRAY['pg_walfile_name(pg_lsn)', 'pg_control_system()']) AS name
         WHERE NOT has_function_privilege(name, 'EXECUTE'))")) {
    throw StorageError(
        "without {0} a failover would go unnoticed, and SQNs would repeat; as the database's "
        "administrator, run: GRANT EXECUTE ON FUNCTION {0} TO {1}",
        row.bytes(0), row.bytes(1));
  }
}

}  // namespace quintet::storage::postgres
