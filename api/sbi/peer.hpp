// The peer at the other end of one SBI connection. It is the client sbi:<its address>.
#pragma once

#include "api/sbi/call.hpp"

namespace quintet::sbi {

/// Only the connection's event loop may use it.
class Peer : public std::enable_shared_from_this<Peer> {
 public:
  /// Returns the peer of the connection whose request is being admitted.
  static std::shared_ptr<Peer> of(http::Exchange& exchange, const Context& context);

  Peer(const Context& context, std::string address);
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;
  ~Peer() { use(nullptr); }

  net::Identity identity() const { return {.client = id_, .has_named_itself = true}; }

  /// Returns null if the peer has no client yet, or may not be served.
  const std::shared_ptr<auc::Caller>& caller();
  /// Adds the peer's client to the store, or says why it may not be served. The requests that come
  /// meanwhile share one attempt.
  void add_client(net::FairExecutor& executor, auc::Done<std::shared_ptr<auc::Caller>> done);

 private:
  using Waiting = std::vector<auc::Done<std::shared_ptr<auc::Caller>>>;

  void use(std::shared_ptr<auc::Caller> caller);

  const Context& context_;
  const std::string address_;
  const std::string name_;
  const auc::ClientId id_;
  std::shared_ptr<auc::Caller> caller_;
  // The attempt's completion owns the list, because the requests in it own this object.
  std::weak_ptr<Waiting> waiting_;
};

}  // namespace quintet::sbi
