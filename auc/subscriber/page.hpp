// One page of a listing of subscribers.
#pragma once

#include <functional>

#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

struct PageQuery {
  std::size_t limit = 100;
  std::optional<Imsi> after;
  std::string search;  ///< Part of an IMSI, a name or an identity, in any case.
  bool with_keys = false;
  std::string imsi_prefix;  ///< SubscriberService applies this, and a store need not.
  /// A search asks this now and then, on any thread, and ends once it returns true.
  std::function<bool()> is_cancelled = [] { return false; };
};

struct Page {
  std::vector<Subscriber> subscribers;  ///< In the order of their IMSIs.
  bool more = false;
};

}  // namespace quintet::auc
