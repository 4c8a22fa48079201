#pragma once

#include "storage/postgres/subscriber_table.hpp"

namespace quintet::storage::postgres {

/// Edits of subscribers, with all that follows from them in the other tables. Each IMSI comes once,
/// and a row that exists is locked.
class ChangeSet {
 public:
  explicit ChangeSet(Session& db) : db_(db) {}

  /// `old` is null for a new one. Otherwise `subscriber` gets the whereabouts that still hold.
  void put(const auc::Subscriber* old, auc::Subscriber& subscriber);
  void erase(const auc::Subscriber& old);

  /// Ends the transaction. Returns what Store::watch_withdrawals is to be told.
  std::vector<auc::Subscriber> commit();

 private:
  struct Words {
    void add(const auc::Subscriber& subscriber);

    Strings words;
    Numbers keys;
  };

  auc::Registrations retire(auc::Subscriber old, const auc::Subscriber* successor);

  Session& db_;
  // A column each.
  Numbers keys_, seqs_, inds_, ind_bits_, are_plain_;
  Strings records_, registrations_, impis_;

  Numbers erased_;
  Words old_words_, new_words_;
  std::map<std::int64_t, std::int64_t> amf_counts_;
  std::vector<auc::Subscriber> withdrawn_;
};

}  // namespace quintet::storage::postgres
