// One request, as a route sees it.
#pragma once

#include "api/http/handler.hpp"
#include "api/rest/codec/query.hpp"
#include "api/rest/router/context.hpp"

namespace boost::json {
class value;
}

namespace quintet::rest {

class RequestStatistics;

/// A route ends its call exactly once, with `reply` or `fail`, or by returning an error. After that
/// the same object serves the connection's next request.
struct Call {
  const Context& context;
  auc::Services& services;
  RequestStatistics& statistics;
  auc::Batcher& batcher;  ///< All connections of this event loop share it.
  http::Exchange& exchange;

  /// The index of the request's route in the table of routes.
  std::optional<std::size_t> route;
  /// It is set for a route that authenticates SIMs.
  std::optional<auc::Interface> interface;
  auc::Clock::time_point started;
  /// The caller is null on a route that needs no token.
  std::shared_ptr<auc::Caller> caller;
  /// The parameter is still percent-encoded.
  std::string_view path_parameter;
  Query query;
  auc::VectorBatch batch;
  /// A large request body holds this share of a memory budget until the call ends.
  auc::Budget::Share body_share;

  std::string& body() const { return exchange.request().body; }
  auc::Result<auc::Imsi> imsi_in_path() const;
  /// Replaces `share` with `bytes` of the caller's buffer budget (--client-buffer). Fails with
  /// `rate_limited` if the budget has too little left.
  auc::Result<> reserve_buffer(auc::Budget::Share& share, std::size_t bytes) const;
  /// Fails while the answers that the caller has not read take more than its whole budget.
  auc::Result<> check_buffer() const;

  /// Delays the reading of this connection's next request, as the penalty for a refusal. In a bulk
  /// request, `items` is the number of refused items, each of which adds to the penalty.
  void slow_down(std::size_t items = 0) const;

  auc::Requester requester(std::string_view procedure = {}) const {
    return {caller, exchange.executor(), {}, interface, procedure};
  }
  /// Returns the requester with the caller's address, for a request that gets an audit line.
  auc::Requester administrator() const {
    return {caller, exchange.executor(), exchange.peer_address()};
  }
  /// Returns a pointer that keeps this call and its connection alive, for a completion to hold.
  std::shared_ptr<Call> shared_from_this() { return {exchange.owner(), this}; }

  /// Calls `step` with each index from `first` up to `end`, and then `done`. Other connections run
  /// in between. An error of `step` fails the call.
  void in_slices(std::size_t first, std::size_t end, std::function<auc::Result<>(std::size_t)> step,
                 std::function<void()> done);

  /// Sends the body that is in the response already.
  void reply(unsigned status, std::string_view content_type = {});
  void reply_json(unsigned status, const boost::json::value& json);
  void fail(const auc::Error& error);
  /// Writes the same response as `fail`, but leaves it to the HTTP session to send.
  void refuse(const auc::Error& error);

  /// Counts the response in the statistics, and resets the call for the next request.
  void record_and_reset();
};

constexpr std::string_view json_type = "application/json";

}  // namespace quintet::rest
