// Keeps the retired counters in quintet.retired_counters. Each has a serial number, by which the
// oldest is dropped.
#pragma once

#include "storage/common/retired_counters.hpp"
#include "storage/postgres/database.hpp"

namespace quintet::storage::postgres {

/// Collects the changes of one transaction. Only an Editor may use it.
class RetiredRows final : public RetiredCounters {
 public:
  RetiredRows(Session& db, std::size_t capacity)
      : RetiredCounters(db.keyring.fingerprint_key()), db_(db), capacity_(capacity) {}

  /// Fetches the counters of these cards in one query. `on_put` knows of no others.
  void fetch(std::span<const auc::Subscriber* const> cards);
  void add(const auc::RetiredCounter& counter) override;
  /// Queues the statements that store the changes.
  void write();

  /// Reads up to `count` counters from `serial` on, and advances `serial`.
  static std::vector<auc::RetiredCounter> read(Session& db, std::int64_t& serial,
                                               std::size_t count);

 private:
  bool may_have_any() const override { return !fetched_.empty(); }
  auc::Sqn take(const Fingerprint& fingerprint) override;

  Session& db_;
  const std::size_t capacity_;
  std::map<Fingerprint, auc::Sqn> fetched_;
  Strings taken_;
  // Each of these holds one column of the rows to add.
  Strings fingerprints_;
  Numbers sqns_, ind_bits_;
};

}  // namespace quintet::storage::postgres
