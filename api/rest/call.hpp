// One request, as a route sees it.
#pragma once

#include "api/http/handler.hpp"
#include "api/rest/query.hpp"
#include "api/rest/services.hpp"

namespace boost::json {
class value;
}

namespace quintet::rest {

class RequestStatistics;

/// A route ends its call exactly once, with `reply` or `fail`, or by returning an error. The call
/// may be gone after that.
struct Call {
  const Services& services;
  RequestStatistics& statistics;
  http::Exchange& exchange;

  std::optional<std::size_t> route;  ///< its place in `routes`
  auc::Clock::time_point started;
  std::shared_ptr<auc::Caller> caller;  ///< null on a public route
  std::string_view path_parameter;      ///< still percent-encoded
  Query query;
  auc::VectorBatch batch;
  auc::Room::Share room;  ///< for a large body

  std::string& body() const { return exchange.request().body; }
  auc::Result<auc::Imsi> imsi_in_path() const;
  /// Makes `share` that many bytes of the caller's buffer.
  auc::Result<> hold(auc::Room::Share& share, std::size_t bytes) const;
  /// For a request, or for `items` of it, refused as a flood: its connection then waits its turn.
  void slow_down(std::size_t items = 0) const;

  /// Logs an administrative act. `words` complete the sentence "<client> ...".
  void audit(std::string_view action, std::string_view words) const;
  void record(const auc::Event& event) const { services.vectors.timeline().add(*caller, event); }

  /// Sends the body that is in the response already.
  void reply(unsigned status, std::string_view content_type = {});
  void reply_json(unsigned status, const boost::json::value& json);
  void fail(const auc::Error& error);
  /// As `fail`, but the transport sends the response.
  void refuse(const auc::Error& error);

  /// A completion for the store. Back on this call's thread, it fails the call or runs `next`.
  template <class T = void>
  auc::Done<T> then(auto next) {
    return [this, next](auc::Result<T> result) {
      exchange.executor().dispatch([this, next, result = std::move(result)] {
        if (result) {
          result.map(next);
        } else {
          fail(result.error());
        }
      });
    };
  }

  /// Counts the response, and forgets the request.
  void conclude();
};

constexpr std::string_view json_type = "application/json";

}  // namespace quintet::rest
