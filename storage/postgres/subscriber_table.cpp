#include "storage/postgres/subscriber_table.hpp"

#include "auc/subscriber/ims_identity.hpp"
#include "auc/subscriber/index.hpp"
#include "auc/subscriber/search.hpp"
#include "storage/common/store_rules.hpp"
#include "storage/format/records.hpp"

namespace quintet::storage::postgres {

using auc::Imsi;
using auc::Result;
using auc::Subscriber;

std::int64_t key_of(Imsi imsi) {
  const std::string digits = imsi.is_placeholder() ? "" : imsi.text();
  std::int64_t key = 0;
  for (std::size_t i = 0; i < Imsi::max_digits; ++i) {
    key = key * 10 + (i < digits.size() ? digits[i] - '0' : 0);
  }
  return key * 100 + std::ssize(digits);
}

Imsi imsi_of(std::int64_t key) {
  const auto imsi = Imsi::parse(fmt::format("{:015}", key / 100).substr(0, key % 100));
  Decoder::require(imsi.has_value());
  return *imsi;
}

Counter Counter::of(auc::Sqn sqn, const auc::SqnScheme& scheme, const Session& db) {
  return {static_cast<std::int64_t>(scheme.seq(sqn) - db.offset.under(scheme)),
          static_cast<std::int64_t>(sqn - scheme.after(sqn, 0, 0))};
}

auc::Sqn Counter::sqn(const auc::SqnScheme& scheme, const Session& db) const {
  const auto whole = static_cast<std::uint64_t>(seq) + db.offset.under(scheme);
  return whole > scheme.seq(auc::max_sqn) ? auc::max_sqn
                                          : scheme.after(0, whole, static_cast<std::uint32_t>(ind));
}

bool is_plain(const auc::Credentials& credentials) {
  return credentials.enabled && credentials.is_standard_milenage() && credentials.res_bytes > 4;
}

Rows select_rows(Session& db, const Numbers& keys) {
  return db.run(R"(
    SELECT imsi, seq, ind, record, registrations FROM quintet.subscribers
    WHERE imsi = ANY ($1::int8[]))",
                keys);
}

Rows lock_rows(Session& db, const Numbers& keys) {
  return db.run(R"(
    SELECT imsi, seq, ind, record, registrations FROM quintet.subscribers
    WHERE imsi = ANY ($1::int8[]) ORDER BY imsi FOR UPDATE)",
                keys);
}

Subscriber subscriber_in(const Row& row, Session& db, Keys keys) {
  const Imsi imsi = imsi_of(row.number(0));
  Subscriber subscriber = keys == Keys::open ? decode_subscriber(imsi, row.bytes(3), db.keyring)
                                             : decode_without_keys(imsi, row.bytes(3));
  subscriber.sqn = Counter{row.number(1), row.number(2)}.sqn(subscriber.credentials.scheme, db);
  subscriber.registrations = decode_registrations(row.bytes(4));
  return subscriber;
}

Subscribers subscribers_in(const Rows& rows, Session& db, Keys keys) {
  Subscribers subscribers;
  for (const Row& row : rows) {
    subscribers.emplace(imsi_of(row.number(0)), subscriber_in(row, db, keys));
  }
  return subscribers;
}

Result<Subscriber> find(Session& db, Imsi imsi) {
  const Rows rows = select_rows(db, {key_of(imsi)});
  if (rows.empty()) {
    return auc::fail(auc::unknown_subscriber(imsi));
  }
  return subscriber_in(rows.front(), db, Keys::sealed);
}

Result<Subscriber> find_impu(Session& db, std::string_view impu) {
  const Strings words = auc::index_words_for(impu);
  const Rows rows = db.run(R"(
    SELECT imsi, seq, ind, record, registrations FROM quintet.subscribers
    WHERE imsi = ANY ($2::int8 || ARRAY(
      SELECT imsi FROM unnest($1::bytea[]) AS wanted, LATERAL (
        SELECT imsi FROM quintet.impu_words WHERE word = wanted ORDER BY imsi LIMIT $3::int8
      ) AS holders)))",
                           words, key_of(Imsi::parse_or_none(words.back())), max_impu_candidates);
  std::vector<Subscriber> candidates;
  for (const Row& row : rows) {
    candidates.push_back(subscriber_in(row, db, Keys::sealed));
  }
  return owner_among(std::move(candidates), impu);
}

std::vector<auc::Sharer> find_sharers(Session& db, std::span<const auc::ExclusiveValue> values) {
  Strings words;
  Numbers keys;
  for (const auc::ExclusiveValue& value : values) {
    words.push_back(value.word);
    keys.push_back(key_of(value.holder));
  }
  std::vector<auc::Sharer> sharers;
  for (const Row& row : db.run(R"(
         SELECT place - 1, imsi
         FROM unnest($1::bytea[], $2::int8[]) WITH ORDINALITY AS given (wanted, key, place), LATERAL (
           SELECT imsi FROM quintet.impu_words WHERE word = wanted AND imsi <> key LIMIT 1
         ) AS other ORDER BY place)",
                               words, keys)) {
    sharers.push_back({values[row.number(0)], imsi_of(row.number(1))});
  }
  return sharers;
}

std::optional<Imsi> find_impi(Session& db, std::string_view impi) {
  const Rows rows =
      db.run("SELECT imsi FROM quintet.subscribers WHERE impi = $1::bytea", auc::normal_impi(impi));
  return rows.empty() ? std::nullopt : std::optional(imsi_of(rows.front().number(0)));
}

// A search fetches the records and filters them in the node, because PostgreSQL cannot decode them.
Result<auc::Page> list(const Database& database, Session& db, const auc::PageQuery& query) {
  constexpr std::size_t searched_at_once = 5000;
  const std::size_t at_once = query.search.empty() ? query.limit + 1 : searched_at_once;
  const auc::Search search(query.search);
  auc::Page page;
  for (std::int64_t after = key_of(query.after.value_or(Imsi()));; database.require_not_closing()) {
    if (query.is_cancelled()) {
      return auc::fail(auc::caller_has_hung_up());
    }
    const Rows rows = db.run(R"(
      SELECT imsi, seq, ind, record, registrations FROM quintet.subscribers
      WHERE imsi > $1::int8 ORDER BY imsi LIMIT $2::int8)",
                             after, at_once);
    for (const Row& row : rows) {
      after = row.number(0);
      Subscriber subscriber = subscriber_in(row, db, query.with_keys ? Keys::open : Keys::sealed);
      if (search.matches(subscriber)) {
        page.more = page.subscribers.size() == query.limit;
        if (page.more) {
          return page;
        }
        page.subscribers.push_back(std::move(subscriber));
      }
    }
    if (rows.size() < at_once) {
      return page;
    }
  }
}

}  // namespace quintet::storage::postgres
