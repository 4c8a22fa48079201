#pragma once

#include <shared_mutex>
#include <unordered_map>

#include "auc/subscriber/subscriber.hpp"

namespace quintet::storage {

/// Who has each stored IMPI. `find` may be called from any thread; the rest from one only.
class ImpiIndex {
 public:
  /// Empty if it needs none. Most do not, since their IMPI starts with their IMSI.
  static std::string entry_of(const auc::Subscriber& subscriber);

  std::optional<auc::Imsi> find(std::string_view impi) const;

  /// A conflict if two of them share an IMPI, or another subscriber has it.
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
