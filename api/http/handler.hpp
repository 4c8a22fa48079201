// The interfaces between an HTTP session and the application that handles its requests.
#pragma once

#include "api/http/message.hpp"
#include "api/net/connection.hpp"

namespace quintet::http {

/// The current request of a connection or of an HTTP/2 stream, and its response. Use it on its
/// executor's thread only.
class Exchange {
 public:
  virtual Request& request() = 0;
  virtual Response& response() = 0;
  virtual net::FairExecutor& executor() = 0;
  virtual std::string peer_address() const = 0;
  /// A place for what all handlers of a connection share. Use it only while a request is admitted.
  virtual std::shared_ptr<void>& connection_state() = 0;
  /// Returns true if part of the peer's next request has already arrived.
  virtual bool has_more_input() const = 0;
  /// Says who has sent the request that is being admitted, if anybody has proved that. It fails if
  /// that client has no place for this connection.
  virtual auc::Result<> identify_peer(const std::optional<net::Identity>& identity) = 0;
  /// Makes the request that is being admitted run as a low-priority task, as one with a large body
  /// does.
  virtual void expect_long_work() = 0;
  /// Keeps the exchange and its handler alive. A handler that responds later must hold this until
  /// then, because nothing else does. If it is dropped with no response, the connection closes,
  /// or the stream is reset.
  virtual std::shared_ptr<void> owner() = 0;
  /// Sends the response. The handler may have begun the next request when this returns.
  virtual void respond() = 0;
  /// Sends no response. The connection is closed now, or else the peer is left to give up.
  virtual void withhold_response(bool closes_now) = 0;

 protected:
  ~Exchange() = default;
};

/// Each exchange has its own handler, which gets the requests one at a time.
class Handler {
 public:
  virtual ~Handler() = default;

  /// Accepts or refuses a request by its head, before any of the body is buffered. Returns the
  /// maximum size of the body.
  virtual auc::Result<std::size_t> admit() = 0;
  /// Reserves memory for an admitted request's body, which has at least `bytes`. An error refuses
  /// the request.
  virtual auc::Result<> reserve_body(std::size_t bytes) = 0;
  /// Reserves memory for an admitted request of a client, which runs beside other requests on one
  /// connection.
  virtual auc::Result<auc::Budget::Share> reserve_stream(std::size_t bytes) = 0;
  /// Handles a whole, admitted request, and calls `respond` now or later.
  virtual void handle() = 0;
  /// Fills in the response to a request that will not be handled.
  virtual void refuse(const auc::Error& error) = 0;
};

using Application = std::function<std::unique_ptr<Handler>(Exchange&)>;

}  // namespace quintet::http
