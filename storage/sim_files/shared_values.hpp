#pragma once

#include <boost/unordered/unordered_flat_map.hpp>

#include "auc/store/transaction.hpp"
#include "storage/sim_files/row.hpp"

namespace quintet::sims {

/// Finds the phone numbers and static addresses that an import leaves two subscribers with.
class SharedValues {
 public:
  /// Takes a subscriber as the import leaves it. `stored` is null if it is new.
  void add(const auc::Subscriber& subscriber, const auc::Subscriber* stored) {
    const auto had = stored ? exclusive_values(*stored) : std::vector<auc::ExclusiveValue>();
    for (auc::ExclusiveValue& value : exclusive_values(subscriber)) {
      const bool is_new = std::ranges::count(had, value.word, &auc::ExclusiveValue::word) == 0;
      // Only the hash is kept, because a file may have millions of these.
      const Holder first =
          holders_.try_emplace(std::hash<std::string>()(value.word), Holder{value.holder, is_new})
              .first->second;
      if (first.imsi != value.holder && (is_new || first.is_new)) {
        keep(in_file_, {std::move(value), first.imsi});
      } else if (is_new) {
        unchecked_.push_back(std::move(value));
      }
    }
  }

  /// Looks for the values that were added since the last call among the stored subscribers.
  auc::Result<> check(auc::Transaction& transaction) {
    if (unchecked_.empty()) {
      return {};
    }
    return transaction.find_sharers(std::exchange(unchecked_, {})).map([&](auto sharers) {
      for (auc::Sharer& sharer : sharers) {
        keep(in_store_, std::move(sharer));
      }
    });
  }

  /// A stored subscriber that is in the file too may lose its value there, as when two swap
  /// numbers.
  void report(ReadSummary& summary, const std::function<bool(auc::Imsi)>& is_in_file) {
    constexpr std::size_t max_named = 20;
    std::erase_if(in_store_, [&](const auc::Sharer& each) { return is_in_file(each.imsi); });
    std::ranges::move(in_store_, std::back_inserter(in_file_));
    for (const auc::Sharer& each :
         std::span(in_file_).first(std::min(in_file_.size(), max_named))) {
      summary.note(each.value.warning(each.imsi));
    }
    if (in_file_.size() > max_named) {
      summary.note("more subscribers than these share a number or an address");
    }
    holders_ = {};
  }

 private:
  struct Holder {
    auc::Imsi imsi;
    bool is_new;
  };

  static void keep(std::vector<auc::Sharer>& list, auc::Sharer sharer) {
    constexpr std::size_t most = 100'000;
    if (list.size() < most) {
      list.push_back(std::move(sharer));
    }
  }

  boost::unordered_flat_map<std::size_t, Holder> holders_;
  std::vector<auc::ExclusiveValue> unchecked_;
  std::vector<auc::Sharer> in_file_;
  std::vector<auc::Sharer> in_store_;
};

}  // namespace quintet::sims
