#pragma once

#include <shared_mutex>
#include <unordered_map>

#include "auc/subscriber/subscriber.hpp"

namespace quintet::storage {

/// Maps each stored IMPI to its subscriber's IMSI. Any thread may call `find`, but only one thread
/// may call the other methods.
class ImpiIndex {
 public:
  /// Returns the subscriber's key in the index, or an empty string if it needs no entry. Most
  /// subscribers need none, because their IMPI starts with their IMSI.
  static std::string entry_of(const auc::Subscriber& subscriber);

  std::optional<auc::Imsi> find(std::string_view impi) const;

  /// Fails with `conflict` if two of `subscribers` share an IMPI, or if one of their IMPIs belongs
  /// to another subscriber in the index.
  auc::Result<> check(std::span<const auc::Subscriber> subscribers) const;
  void add(const auc::Subscriber& subscriber);
  void add(std::string entry, auc::Imsi holder);
  void remove(const auc::Subscriber& subscriber);
  void clear();

 private:
  mutable std::shared_mutex mutex_;
  std::unordered_map<std::string, auc::Imsi> holders_;
};

}  // namespace quintet::storage
