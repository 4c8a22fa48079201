#pragma once

#include "storage/postgres/retired_rows.hpp"
#include "storage/postgres/subscriber_table.hpp"

namespace quintet::storage::postgres {

/// Collects changes to the index of words.
class IndexChanges {
 public:
  void erase(auc::Imsi imsi, std::vector<std::string> words) { old_.add(imsi, std::move(words)); }
  void put(auc::Imsi imsi, std::vector<std::string> words) { new_.add(imsi, std::move(words)); }
  /// Queues the statements that store the changes, with the erasures first.
  void write(Session& db) const;

 private:
  struct Columns {
    void add(auc::Imsi imsi, std::vector<std::string> more);
    Strings words;
    Numbers keys;
  };

  Columns old_, new_;
};

/// Collects edits of subscribers, and the changes that they cause in the other tables. The caller
/// must pass each IMSI at most once, and must have locked the rows that already exist.
class ChangeSet {
 public:
  ChangeSet(const Database& database, Session& db)
      : db_(db), retired_(db, database.options().max_retired_counters) {}

  /// Call this first, with all the subscribers that will be put.
  void prepare(std::span<const auc::Subscriber* const> subscribers) { retired_.fetch(subscribers); }

  /// Adds or replaces a subscriber. `old` is null if it does not exist yet. Otherwise `subscriber`
  /// receives those registrations of `old` that remain valid. Its counter is decided here, so `old`
  /// needs its keys, for this method and the next.
  void put(const auc::Subscriber* old, auc::Subscriber& subscriber, auc::Force force);
  void erase(const auc::Subscriber& old);

  /// Writes the changes and commits the caller's transaction. It returns what to pass to
  /// the watcher of Store::watch_edits.
  std::vector<auc::EditedRegistrations> commit();

 private:
  auc::Registrations remove_old_version(auc::Subscriber old, const auc::Subscriber* successor);

  Session& db_;
  // Each of these holds one column of the rows to write, and is sent as one array parameter.
  Numbers keys_, seqs_, inds_, ind_bits_, are_plain_;
  Strings records_, registrations_, impis_;

  Numbers erased_;
  IndexChanges index_;
  RetiredRows retired_;
  std::map<std::int64_t, std::int64_t> amf_counts_;
  auc::RegistrationCounts registration_counts_;
  std::vector<auc::EditedRegistrations> edited_;
};

}  // namespace quintet::storage::postgres
