// The rows of quintet.subscribers, and the queries that only read them.
#pragma once

#include <map>

#include "auc/store/store.hpp"
#include "storage/postgres/database.hpp"

namespace quintet::storage::postgres {

/// Returns an IMSI's primary key: its digits, padded on the right with zeros to 15, and then two
/// digits for its length. Keys therefore sort in the same order as IMSIs.
std::int64_t key_of(auc::Imsi imsi);
auc::Imsi imsi_of(std::int64_t key);

/// A counter as it is stored, in the columns seq and ind.
struct Counter {
  static Counter of(auc::Sqn sqn, const auc::SqnScheme& scheme, const Session& db);
  auc::Sqn sqn(const auc::SqnScheme& scheme, const Session& db) const;

  std::int64_t seq = 0;  ///< SEQ minus Session::offset.
  std::int64_t ind = 0;
};

/// Returns whether `allocate_sqns` grants every reservation without an AUTS for this card, unless
/// SEQ is exhausted. The database can then advance the counter before the node has read the keys.
bool is_plain(const auc::Credentials& credentials);

enum class Keys { sealed, open };
using Subscribers = std::map<auc::Imsi, auc::Subscriber>;

// These two return the columns imsi, seq, ind, record and registrations of the rows that exist.
Rows select_rows(Session& db, const Numbers& keys);
/// Also locks the rows until the transaction ends. Every statement locks rows in key order, so
/// transactions cannot deadlock.
Rows lock_rows(Session& db, const Numbers& keys);

auc::Subscriber subscriber_in(const Row& row, Session& db, Keys keys);
Subscribers subscribers_in(const Rows& rows, Session& db, Keys keys);

auc::Result<auc::Subscriber> find(Session& db, auc::Imsi imsi, Keys keys);
auc::Result<auc::Subscriber> find_impu(Session& db, std::string_view impu);
std::optional<auc::Imsi> find_impi(Session& db, std::string_view impi);
std::vector<auc::Sharer> find_sharers(Session& db, std::span<const auc::ExclusiveValue> values);
/// Queues the statement that adds `change` to the table of counts. It must be the last of its
/// transaction, because every node's registrations wait for those few rows.
void add_counts(Connection& db, const auc::RegistrationCounts& change);

auc::Result<auc::Page> list(const Database& database, Session& db, const auc::PageQuery& query);

}  // namespace quintet::storage::postgres
