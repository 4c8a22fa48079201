// Where the transport meets an application.
#pragma once

#include "api/http/message.hpp"
#include "auc/base/executor.hpp"

namespace quintet::http {

/// A connection's current request and its response. Use it on its executor's thread only.
class Exchange {
 public:
  virtual Request& request() = 0;
  virtual Response& response() = 0;
  virtual auc::Executor& executor() = 0;
  virtual std::string peer_address() const = 0;
  /// Whether the peer has begun its next request already.
  virtual bool has_more_input() const = 0;
  /// Whether the peer has proved who it is, so that no flood of strangers takes its connection.
  virtual void trust_peer(bool trusted) = 0;
  /// Makes the request that is being admitted take its turn, as one with a large body does.
  virtual void expect_long_work() = 0;
  /// Keeps the exchange and its handler alive. A handler that responds later must hold this until
  /// then, because nothing else does. If it is dropped with no response, the connection closes.
  virtual std::shared_ptr<void> owner() = 0;
  /// Sends the response. The handler may have begun the next request when this returns.
  virtual void respond() = 0;

 protected:
  ~Exchange() = default;
};

/// Each connection has one, which sees its requests one at a time.
class Handler {
 public:
  virtual ~Handler() = default;

  /// Judges a request by its head, before any body is buffered: how large may that be?
  virtual auc::Result<std::size_t> admit() = 0;
  /// Whether an admitted request's body may be buffered, which has at least `bytes`.
  virtual auc::Result<> make_room(std::size_t bytes) = 0;
  /// Handles a whole, admitted request, and calls `respond` now or later.
  virtual void handle() = 0;
  /// Fills in the response to a request that will not be handled.
  virtual void refuse(const auc::Error& error) = 0;
};

using Application = std::function<std::unique_ptr<Handler>(Exchange&)>;

}  // namespace quintet::http
