// One page of a listing of subscribers.
#pragma once

#include <functional>
#include <span>

#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

struct PageQuery {
  std::size_t limit = 100;
  std::optional<Imsi> after;
  std::string search;  ///< Part of an IMSI, a name or an identity, in any case.
  bool with_keys = false;
  /// The IMSI starts with one of these. They are sorted, and none starts with another.
  std::vector<std::string> imsi_prefixes{""};
  std::optional<bool> is_registered;
  std::string profile;  ///< If it is empty, any profile will do.
  /// A search asks this now and then, on any thread, and ends once it returns true.
  std::function<bool()> is_cancelled = [] { return false; };

  /// Leaves out the IMSIs that start with none of `prefixes`, which may be in any order.
  void restrict_to(std::span<const std::string> prefixes);
  /// Whether the subscriber passes `is_registered` and `profile`.
  bool passes_filters(const Subscriber& subscriber) const;
};

struct Page {
  std::vector<Subscriber> subscribers;  ///< In the order of their IMSIs.
  bool more = false;
};

}  // namespace quintet::auc
