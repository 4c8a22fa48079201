#include "storage/postgres/moves.hpp"

#include <set>

#include "storage/hss_records.hpp"
#include "storage/postgres/subscriber_table.hpp"
#include "storage/store_rules.hpp"

namespace quintet::storage::postgres {

void Relocation::finish(bool succeeded) {
  done(succeeded ? std::move(result) : auc::fail(store_unavailable()));
}

void relocate(Session& db, std::span<Relocation> relocations) {
  Numbers keys;
  for (const Relocation& each : relocations) {
    keys.push_back(key_of(each.imsi));
  }
  db.queue("BEGIN");
  Subscribers stored = subscribers_in(lock_rows(db, keys), db, Keys::sealed);

  std::set<auc::Imsi> moved;
  for (Relocation& each : relocations) {
    const auto found = stored.find(each.imsi);
    if (found == stored.end()) {
      each.result = auc::fail(auc::unknown_subscriber(each.imsi));
      continue;
    }
    auc::Relocated relocated{found->second, found->second.whereabouts};
    each.result = each.move(relocated.subscriber).map([&] { return std::move(relocated); });
    if (each.result && each.result->subscriber.whereabouts != each.result->before) {
      found->second.whereabouts = each.result->subscriber.whereabouts;
      moved.insert(each.imsi);
    }
  }

  keys.clear();
  Strings records;
  for (const auc::Imsi imsi : moved) {
    keys.push_back(key_of(imsi));
    records.push_back(encode_whereabouts(stored[imsi].whereabouts));
  }
  db.queue(R"(
    UPDATE quintet.subscribers SET whereabouts = new.whereabouts
    FROM unnest($1::int8[], $2::bytea[]) AS new (key, whereabouts) WHERE imsi = key)",
           keys, records);
  db.run("COMMIT");
}

}  // namespace quintet::storage::postgres
