#pragma once

#include <shared_mutex>
#include <unordered_map>

#include "auc/subscriber.hpp"

namespace quintet::storage {

/// Who has each stored IMPI. `find` may be called from any thread; the rest from one only.
class ImpiIndex {
 public:
  std::optional<auc::Imsi> find(std::string_view impi) const;

  /// A conflict if two of them share an IMPI, or another subscriber has it.
  auc::Result<> check(std::span<const auc::Subscriber> subscribers) const;
  void add(const auc::Subscriber& subscriber);
  void remove(const auc::Subscriber& subscriber);
  void clear();

 private:
  mutable std::shared_mutex mutex_;
  std::unordered_map<std::string, auc::Imsi> holders_;
};

}  // namespace quintet::storage
