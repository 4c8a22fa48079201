#include "storage/postgres/relay.hpp"

#include "auc/base/log.hpp"
#include "auc/base/text.hpp"
#include "storage/format/records.hpp"

namespace quintet::storage::postgres {

void Relay::Job::finish(bool succeeded) const {
  if (!succeeded) {
    log::warn("the notice of {} for {} is lost, as the other nodes cannot be told of it",
              notice.imsi.text(), notice.registration.name);
  }
}

void Relay::send(Session& db, std::span<const Job> jobs) const {
  Numbers ids;
  Strings messages;
  for (const Job& job : jobs) {
    ids.push_back(auc::random_value<std::int64_t>() & INT64_MAX);
    messages.push_back(encode_notice(job.notice));
  }
  db.queue(R"(
    INSERT INTO quintet.cancellations (sender, id, message)
    SELECT $1::int8, * FROM unnest($2::int8[], $3::bytea[]))",
           sender_, ids, messages);
  db.run("SELECT pg_notify('quintet', id::text) FROM unnest($1::int8[]) AS id", ids);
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
         WHERE id = ANY ($1::int8[]) AND sender <> $2::int8)",
                               ids, sender_)) {
    const std::lock_guard lock(mutex_);
    try {
      watcher_(decode_notice(row.bytes(0)));
    } catch (const StorageError& fault) {
      log::error("a notice from another node is lost: {}", fault.what());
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
