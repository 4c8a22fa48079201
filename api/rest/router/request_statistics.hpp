#pragma once

#include "api/rest/router/route.hpp"

namespace quintet::rest {

/// Thread-safe.
class RequestStatistics {
 public:
  static constexpr std::size_t max_routes = 63;
  static constexpr std::array statuses{200U, 201U, 204U, 400U, 401U, 403U, 404U,
                                       405U, 409U, 412U, 413U, 422U, 429U, 503U};

  /// `route` is an index into the table of routes, or nullopt for a request that matched none.
  void count(std::optional<std::size_t> route, unsigned status) {
    requests_.add(cell(route, status));
  }
  std::uint64_t total(std::optional<std::size_t> route, unsigned status) const {
    return requests_.total(cell(route, status));
  }

  auc::LatencyHistogram latency;

 private:
  static std::size_t cell(std::optional<std::size_t> route, unsigned status) {
    const auto* const column = std::lower_bound(statuses.begin(), statuses.end() - 1, status);
    return route.value_or(max_routes) * statuses.size() + (column - statuses.begin());
  }

  auc::ShardedCounters<(max_routes + 1) * statuses.size()> requests_;
};

}  // namespace quintet::rest
