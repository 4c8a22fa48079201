// The rows of quintet.subscribers, and the queries that only read them.
#pragma once

#include <map>

#include "auc/store/store.hpp"
#include "storage/postgres/database.hpp"

namespace quintet::storage::postgres {

/// The digits, filled up to 15 with zeros, and then two for their number. So keys order as IMSIs
/// do.
std::int64_t key_of(auc::Imsi imsi);
auc::Imsi imsi_of(std::int64_t key);

/// The columns seq and ind.
struct Counter {
  static Counter of(auc::Sqn sqn, const auc::SqnScheme& scheme, const Session& db);
  auc::Sqn sqn(const auc::SqnScheme& scheme, const Session& db) const;

  std::int64_t seq = 0;  ///< less the offset
  std::int64_t ind = 0;
};

/// Whether `allocate_sqns` grants any claim that has no AUTS, as long as the counter has room.
bool is_plain(const auc::Credentials& credentials);

enum class Keys { sealed, open };
using Subscribers = std::map<auc::Imsi, auc::Subscriber>;

// These two give the columns imsi, seq, ind, record and whereabouts of those that exist.
Rows select_rows(Session& db, const Numbers& keys);
/// Locks them until the transaction ends. Everyone does so in the same order, so nobody deadlocks.
Rows lock_rows(Session& db, const Numbers& keys);

auc::Subscriber subscriber_in(const Row& row, Session& db, Keys keys);
Subscribers subscribers_in(const Rows& rows, Session& db, Keys keys);

auc::Result<auc::Subscriber> find(Session& db, auc::Imsi imsi);
auc::Result<auc::Subscriber> find_impu(Session& db, std::string_view impu);
std::optional<auc::Imsi> find_impi(Session& db, std::string_view impi);
auc::Page list(const Database& database, Session& db, const auc::PageQuery& query);

}  // namespace quintet::storage::postgres
