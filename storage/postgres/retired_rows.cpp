#include "storage/postgres/retired_rows.hpp"

#include "storage/base/encoding.hpp"

namespace quintet::storage::postgres {
namespace {

// The row starts with the columns fingerprint, sqn, ind_bits and seq_jumps.
auc::RetiredCounter retired_in(const Row& row, const Session& db) {
  return after_jumps(
      {Decoder(row.bytes(0)).bytes<sizeof(RetiredCounters::Fingerprint)>(),
       static_cast<auc::Sqn>(row.number(1)), static_cast<std::uint8_t>(row.number(2))},
      row.number(3), db.offset);
}

}  // namespace

void RetiredRows::fetch(std::span<const auc::Subscriber* const> cards) {
  Strings wanted;
  for (const auc::Subscriber* const card : cards) {
    wanted.emplace_back(auc::text_of(fingerprint_of(*card)));
  }
  for (const Row& row : db_.run(R"(
         SELECT fingerprint, sqn, ind_bits, seq_jumps FROM quintet.retired_counters
         WHERE fingerprint = ANY ($1::bytea[]))",
                                wanted)) {
    const auc::RetiredCounter counter = retired_in(row, db_);
    fetched_[counter.fingerprint] = counter.sqn;
  }
}

auc::Sqn RetiredRows::take(const Fingerprint& fingerprint) {
  const auto found = fetched_.extract(fingerprint);
  if (!found) {
    return 0;
  }
  taken_.emplace_back(auc::text_of(fingerprint));
  return found.mapped();
}

void RetiredRows::add(const auc::RetiredCounter& counter) {
  fingerprints_.emplace_back(auc::text_of(counter.fingerprint));
  sqns_.push_back(static_cast<std::int64_t>(counter.sqn));
  ind_bits_.push_back(counter.ind_bits);
}

void RetiredRows::write() {
  if (!taken_.empty()) {
    db_.queue("DELETE FROM quintet.retired_counters WHERE fingerprint = ANY ($1::bytea[])", taken_);
  }
  if (fingerprints_.empty()) {
    return;
  }
  db_.queue(R"(
    INSERT INTO quintet.retired_counters
    SELECT fingerprint, (SELECT coalesce(max(serial), 0) FROM quintet.retired_counters) + place,
           sqn, ind_bits, $4::int8
    FROM unnest($1::bytea[], $2::int8[], $3::int8[]) WITH ORDINALITY
      AS new (fingerprint, sqn, ind_bits, place))",
            fingerprints_, sqns_, ind_bits_, db_.offset.jumps);
  db_.queue(R"(
    DELETE FROM quintet.retired_counters
    WHERE serial <= (SELECT max(serial) FROM quintet.retired_counters) - $1::int8)",
            capacity_);
}

std::vector<auc::RetiredCounter> RetiredRows::read(Session& db, std::int64_t& serial,
                                                   std::size_t count) {
  std::vector<auc::RetiredCounter> counters;
  for (const Row& row : db.run(R"(
         SELECT fingerprint, sqn, ind_bits, seq_jumps, serial FROM quintet.retired_counters
         WHERE serial >= $1::int8 ORDER BY serial LIMIT $2::int8)",
                               serial, count)) {
    counters.push_back(retired_in(row, db));
    serial = row.number(4) + 1;
  }
  return counters;
}

}  // namespace quintet::storage::postgres
