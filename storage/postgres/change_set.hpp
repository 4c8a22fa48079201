#pragma once

#include "storage/postgres/subscriber_table.hpp"

namespace quintet::storage::postgres {

/// Collects edits of subscribers, and the changes that they cause in the other tables. The caller
/// must pass each IMSI at most once, and must have locked the rows that already exist.
class ChangeSet {
 public:
  explicit ChangeSet(Session& db) : db_(db) {}

  /// Adds or replaces a subscriber. `old` is null if it does not exist yet. Otherwise `subscriber`
  /// receives those registrations of `old` that remain valid.
  void put(const auc::Subscriber* old, auc::Subscriber& subscriber);
  void erase(const auc::Subscriber& old);

  /// Writes the changes and commits the caller's transaction. It returns the subscribers to pass to
  /// the watcher of Store::watch_ended_registrations.
  std::vector<auc::Subscriber> commit();

 private:
  struct Words {
    void add(const auc::Subscriber& subscriber);

    Strings words;
    Numbers keys;
  };

  auc::Registrations remove_old_version(auc::Subscriber old, const auc::Subscriber* successor);

  Session& db_;
  // Each of these holds one column of the rows to write, and is sent as one array parameter.
  Numbers keys_, seqs_, inds_, ind_bits_, are_plain_;
  Strings records_, registrations_, impis_;

  Numbers erased_;
  Words old_words_, new_words_;
  std::map<std::int64_t, std::int64_t> amf_counts_;
  std::vector<auc::Subscriber> withdrawals_;
};

}  // namespace quintet::storage::postgres
