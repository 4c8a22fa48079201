// Edits of subscribers. Among all nodes there is one editor at a time, so what it has checked stays
// true. Claims and moves go on meanwhile, and meet it only at the rows that it has locked.
#pragma once

#include "storage/common/impi_index.hpp"
#include "storage/postgres/change_set.hpp"

namespace quintet::storage::postgres {

/// It holds locks::edits until `release`, or until its session ends, as that must after a throw.
class Editor {
 public:
  /// Waits for its turn. Then it finishes or drops an import that a dead node has left.
  Editor(const Database& database, Session& db, auc::Store::WithdrawalWatcher on_withdrawal);
  void release();

  // As Store's.
  auc::Result<> create(std::vector<auc::Subscriber> subscribers);
  auc::Result<auc::Updated> update(auc::Imsi imsi, const auc::Store::Edit& edit);
  auc::Result<> remove(auc::Imsi imsi);

  /// An import is stored in parts, marked as committed, and then applied a part at a time. One
  /// transaction would hold its rows' locks, and so their vectors, until it ended.
  void stage_part(std::int64_t number, std::span<const auc::Subscriber> subscribers);
  void commit_import(const std::function<void(std::size_t)>& progress);
  /// Applies what is left of a committed import, or drops one that is not.
  void settle_import(const std::function<void(std::size_t)>& progress = [](std::size_t) {});

  /// Adds every stored IMPI.
  void load(ImpiIndex& impis);

 private:
  auc::Result<> check_impis(std::span<const auc::Subscriber> subscribers);
  std::size_t apply_part(std::int64_t number);
  void commit(ChangeSet& changes);

  Session& db_;
  auc::Store::WithdrawalWatcher on_withdrawal_;
};

}  // namespace quintet::storage::postgres
