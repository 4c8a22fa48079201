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

Result<Subscriber> find(Session& db, Imsi imsi, Keys keys) {
  const Rows rows = select_rows(db, {key_of(imsi)});
  if (rows.empty()) {
    return auc::fail(auc::unknown_subscriber(imsi));
  }
  return subscriber_in(rows.front(), db, keys);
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

void add_counts(Connection& db, const auc::RegistrationCounts& change) {
  Numbers nodes;
  Numbers differences;
  for (std::size_t node = 0; node < change.by_node.size(); ++node) {
    if (change.by_node[node] != 0) {
      nodes.push_back(static_cast<std::int64_t>(node));
      differences.push_back(change.by_node[node]);
    }
  }
  if (!nodes.empty()) {
    db.queue(R"(
      INSERT INTO quintet.registration_counts AS old SELECT * FROM unnest($1::int8[], $2::int8[])
      ON CONFLICT (node) DO UPDATE SET subscribers = old.subscribers + excluded.subscribers)",
             nodes, differences);
  }
}

// The node fetches the records and filters them, because PostgreSQL cannot decode them.
Result<auc::Page> list(const Database& database, Session& db, const auc::PageQuery& query) {
  constexpr std::size_t filtered_at_once = 5000;
  const bool is_filtered = !query.search.empty() || !query.profile.empty() || query.is_registered;
  const std::size_t at_once = is_filtered ? filtered_at_once : query.limit + 1;
  const auc::Search search(query.search);
  auc::Page page;
  std::int64_t after = key_of(query.after.value_or(Imsi()));
  for (auto prefix = query.imsi_prefixes.begin(); prefix != query.imsi_prefixes.end();
       database.require_not_closing()) {
    if (query.is_cancelled()) {
      return auc::fail(auc::caller_has_hung_up());
    }
    const auto key_with = [&](char filler) {
      return key_of(
          Imsi::parse_or_none(*prefix + std::string(Imsi::max_digits - prefix->size(), filler)));
    };
    const Rows rows = db.run(R"(
      SELECT imsi, seq, ind, record, registrations FROM quintet.subscribers
      WHERE imsi > $1::int8 AND imsi <= $2::int8 ORDER BY imsi LIMIT $3::int8)",
                             std::max(after, key_with('0') / 100 * 100), key_with('9'), at_once);
    for (const Row& row : rows) {
      after = row.number(0);
      Subscriber subscriber = subscriber_in(row, db, query.with_keys ? Keys::open : Keys::sealed);
      if (subscriber.imsi.text().starts_with(*prefix) && query.passes_filters(subscriber) &&
          search.matches(subscriber)) {
        page.more = page.subscribers.size() == query.limit;
        if (page.more) {
          return page;
        }
        page.subscribers.push_back(std::move(subscriber));
      }
    }
    prefix += rows.size() < at_once ? 1 : 0;
  }
  return page;
}

}  // namespace quintet::storage::postgres
