// Keeps the retired counters in the database. Each has a serial number, by which the oldest is
// dropped, and an entry that leads from its fingerprint to that number.
#pragma once

#include "storage/common/retired_counters.hpp"
#include "storage/rocks/database.hpp"

namespace quintet::storage {

/// It reads from `database` and adds its changes to `batch`. Only the committer thread may use it.
class RetiredTable final : public RetiredCounters {
 public:
  RetiredTable(const Database& database, Batch& batch, const Secret<32>& fingerprint_key,
               SeqOffset offset, std::size_t capacity);

  void add(const auc::RetiredCounter& counter) override;
  /// Call this just before the batch is written.
  void finish_batch();

  /// Reads up to `count` counters of a pinned database from `serial` on, and advances `serial`.
  static std::vector<auc::RetiredCounter> read_pinned(const Database& database, std::uint64_t pin,
                                                      SeqOffset offset, std::uint64_t& serial,
                                                      std::size_t count);

 private:
  struct Entry {
    std::uint64_t serial;
    auc::Sqn sqn;
  };

  bool may_have_any() const override { return next_serial_ > 0; }
  auc::Sqn take(const Fingerprint& fingerprint) override;
  std::optional<Entry> find(const Fingerprint& fingerprint) const;
  void drop(std::uint64_t serial);

  const Database& database_;
  Batch& batch_;
  const SeqOffset offset_;
  const std::size_t capacity_;
  std::uint64_t next_serial_ = 0;
  // What the batch has added or taken, which reads of the database do not see yet.
  std::map<Fingerprint, std::optional<Entry>> staged_;
};

}  // namespace quintet::storage
