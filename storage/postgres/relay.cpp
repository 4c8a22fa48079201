#include "storage/postgres/relay.hpp"

#include "auc/base/log.hpp"
#include "auc/base/text.hpp"
#include "storage/format/records.hpp"

namespace quintet::storage::postgres {

void Relay::send(Session& db, const auc::Cancellation& cancellation) const {
  const std::int64_t id = auc::random_value<std::int64_t>() & INT64_MAX;
  db.queue(R"(
    INSERT INTO quintet.cancellations (id, sender, message) VALUES ($1::int8, $2::int8, $3::bytea))",
           id, sender_, encode_cancellation(cancellation));
  db.run("SELECT pg_notify('quintet', $1::int8::text)", id);
}

void Relay::receive(Session& db, const Strings& notifications) {
  Numbers ids;
  for (const std::string& payload : notifications) {
    if (const std::optional<std::uint64_t> id = auc::parse_number(payload)) {
      ids.push_back(static_cast<std::int64_t>(*id));
    }
  }
  if (ids.empty()) {
    return;
  }
  for (const Row& row : db.run(R"(
         SELECT message FROM quintet.cancellations
         WHERE id = ANY ($1::int8[]) AND sender <> $2::int8 ORDER BY sent)",
                               ids, sender_)) {
    const std::lock_guard lock(mutex_);
    try {
      watcher_(decode_cancellation(row.bytes(0)));
    } catch (const StorageError& fault) {
      log::error("a cancellation from another node is lost: {}", fault.what());
    }
  }
}

void Relay::watch(auc::Store::RelayWatcher watcher) {
  const std::lock_guard lock(mutex_);
  watcher_ = std::move(watcher);
}

void Relay::drop_old(Session& db) {
  db.run(R"(
    DELETE FROM quintet.cancellations WHERE id = ANY (ARRAY(
      SELECT id FROM quintet.cancellations WHERE sent < now() - interval '10 s'
      FOR UPDATE SKIP LOCKED)))");
}

}  // namespace quintet::storage::postgres
