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

  std::optional<std::size_t> route;  ///< Its place in the table of routes.
  auc::Clock::time_point started;
  std::shared_ptr<auc::Caller> caller;  ///< null on a public route
  std::string_view path_parameter;      ///< still percent-encoded
  Query query;
  auc::VectorBatch batch;
  auc::Budget::Share room;  ///< for a large body

  std::string& body() const { return exchange.request().body; }
  auc::Result<auc::Imsi> imsi_in_path() const;
  /// Makes `share` that many bytes of the caller's buffer.
  auc::Result<> hold(auc::Budget::Share& share, std::size_t bytes) const;
  /// For a request, or for `items` of it, refused as a flood: its connection then waits its turn.
  void slow_down(std::size_t items = 0) const;

  auc::Requester requester() const { return {caller, exchange.executor()}; }
  /// The same with the caller's address, for a request that gets an audit line.
  auc::Requester administrator() const {
    return {caller, exchange.executor(), exchange.peer_address()};
  }
  /// Owns this call and its connection, for a completion to hold.
  std::shared_ptr<Call> shared_from_this() { return {exchange.owner(), this}; }

  /// Sends the body that is in the response already.
  void reply(unsigned status, std::string_view content_type = {});
  void reply_json(unsigned status, const boost::json::value& json);
  void fail(const auc::Error& error);
  /// As `fail`, but the transport sends the response.
  void refuse(const auc::Error& error);

  /// Counts the response, and forgets the request.
  void conclude();
};

constexpr std::string_view json_type = "application/json";

}  // namespace quintet::rest
