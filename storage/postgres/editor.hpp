// Edits subscribers. Only one editor exists at a time among all nodes, so what it has checked stays
// true until it commits. SQN reservations and registration updates go on meanwhile, and wait only
// for the rows that the editor has locked.
#pragma once

#include "storage/common/impi_index.hpp"
#include "storage/postgres/change_set.hpp"

namespace quintet::storage::postgres {

/// An editor holds locks::edits until `release` or until its session ends. If a method throws, the
/// caller must end the session to release the lock.
class Editor {
 public:
  /// Blocks until it has locks::edits. It then brings the index of a migrated schema up to date,
  /// and finishes or drops any import that a dead node has left.
  Editor(const Database& database, Session& db, auc::Store::EditWatcher on_edit);
  void release();

  // These four have the same contracts as the methods of Store.
  auc::Result<> create(std::vector<auc::Subscriber> subscribers, auc::Force force);
  auc::Result<auc::Updated> update(auc::Imsi imsi, const auc::Store::Edit& edit, auc::Force force);
  auc::Result<> remove(auc::Imsi imsi, const auc::Store::Check& check);
  auc::Result<> remove_profile(const std::string& name);
  void restore_retired(std::span<const auc::RetiredCounter> counters);

  /// An import is stored in parts, marked as committed, and then applied one part at a time. A
  /// single transaction would keep its rows locked until it ended, and so block their vectors.
  void stage_part(std::int64_t number, std::span<const auc::StagedSubscriber> subscribers);
  void mark_import_committed();
  /// Applies the rest of a committed import, or drops the parts of one that is not committed.
  void finish_or_drop_import(const std::function<void(std::size_t)>& progress = [](std::size_t) {});

  /// Adds every stored IMPI to `impis`.
  void load(ImpiIndex& impis);

 private:
  auc::Result<> check_impis_and_profiles(std::span<const auc::Subscriber> subscribers);
  void upgrade_index();
  std::size_t apply_part(std::int64_t number);
  void commit(ChangeSet& changes);

  const Database& database_;
  Session& db_;
  auc::Store::EditWatcher on_edit_;
};

}  // namespace quintet::storage::postgres
