// One Diameter request, as its procedure sees it.
#pragma once

#include "api/diameter/base/application.hpp"
#include "api/diameter/codec/reader.hpp"
#include "api/peers/session.hpp"

namespace quintet::diameter {

/// A procedure ends its call exactly once, with `answer`, `refuse` or `fail`.
class Call : public std::enable_shared_from_this<Call> {
 public:
  Call(peers::Session& of, const LocalNode& local, std::string_view message);
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  /// If a read of the AVPs has recorded a fault, this refuses the call with it and returns false.
  bool is_well_formed();

  /// `body` writes the AVPs that only this command has.
  void answer(Status status, const std::function<void(Writer&)>& body = {});
  void refuse(Status status, std::string_view why);
  /// Refuses with the application's result for a service's error.
  void fail(const auc::Error& error);

  std::string_view message() const { return message_; }
  /// Whether the request has come through a relay, which may be able to try another server.
  bool is_relayed() const { return avps.has(avp::route_record); }
  auc::HssService& hss() const { return session.services().hss; }
  auc::Requester requester() const {
    return {caller, session.executor(), {}, application->interface, procedure->command.name};
  }
  /// Returns a registration at the node that sent the request. It includes the peer, host and realm
  /// through which a notice can reach that node.
  auc::Registration origin(auc::Node node) const;

 private:
  std::string command_name() const;

  const std::string message_;
  std::optional<Fault> fault_;
  const LocalNode& local_;
  peers::Session::Pending pending_;
  bool is_routine_refusal_ = false;

 public:
  peers::Session& session;
  const Header header;
  const Reader avps;
  /// These two are null if the header names an application or a command that is not supported.
  const Application* const application;
  const Procedure* procedure = nullptr;
  /// The session's own caller, or that of the node behind a relay.
  std::shared_ptr<auc::Caller> caller;
  /// Every answer repeats these AVPs of the request.
  std::vector<Avp> echoed;
  /// If this is set, it writes additional AVPs into an answer that is not a success.
  std::function<void(Writer&)> write_refusal_avps;
};

}  // namespace quintet::diameter
