#include "storage/postgres/registrations.hpp"

#include <set>

#include "auc/base/log.hpp"
#include "storage/common/store_rules.hpp"
#include "storage/format/records.hpp"
#include "storage/postgres/subscriber_table.hpp"

namespace quintet::storage::postgres {

void RegistrationJob::finish(bool succeeded) {
  done(succeeded ? std::move(result) : auc::fail(store_unavailable()));
}

void update_registrations(Session& db, std::span<RegistrationJob> jobs) {
  Numbers keys;
  for (const RegistrationJob& each : jobs) {
    keys.push_back(key_of(each.imsi));
  }
  db.queue("BEGIN");
  Subscribers stored;
  std::set<auc::Imsi> unreadable;  // A damaged record fails only that subscriber's jobs.
  for (const Row& row : lock_rows(db, keys)) {
    try {
      stored.emplace(imsi_of(row.number(0)), subscriber_in(row, db, Keys::sealed));
    } catch (const StorageError& fault) {
      log::error("cannot read the store: {}", fault.what());
      unreadable.insert(imsi_of(row.number(0)));
    }
  }

  std::set<auc::Imsi> changed;
  auc::RegistrationCounts counts;
  for (RegistrationJob& each : jobs) {
    const auto found = stored.find(each.imsi);
    if (found == stored.end()) {
      each.result = auc::fail(unreadable.contains(each.imsi) ? store_unavailable()
                                                             : auc::unknown_subscriber(each.imsi));
      continue;
    }
    auc::RegistrationChange change{found->second, found->second.registrations};
    each.result = each.edit(change.subscriber).map([&] { return std::move(change); });
    if (each.result && each.result->subscriber.registrations != each.result->before) {
      counts.replace(found->second.registrations, each.result->subscriber.registrations);
      found->second.registrations = each.result->subscriber.registrations;
      changed.insert(each.imsi);
    }
  }

  keys.clear();
  Strings records;
  for (const auc::Imsi imsi : changed) {
    keys.push_back(key_of(imsi));
    records.push_back(encode_registrations(stored[imsi].registrations));
  }
  db.queue(R"(
    UPDATE quintet.subscribers SET registrations = new.registrations
    FROM unnest($1::int8[], $2::bytea[]) AS new (key, registrations) WHERE imsi = key)",
           keys, records);
  add_counts(db, counts);
  db.run("COMMIT");
}

}  // namespace quintet::storage::postgres
