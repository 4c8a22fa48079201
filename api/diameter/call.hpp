// One request, as its procedure sees it.
#pragma once

#include "api/diameter/protocol.hpp"
#include "api/diameter/reader.hpp"
#include "api/diameter/writer.hpp"

namespace quintet::diameter {

/// Vendor-Specific-Application-Id
void write_application(Writer& out, Application application);
/// What every message of Cx and S6a has after its Session-Id.
void write_preamble(Writer& out, Application application);
void write_origin(Writer& out, const Identity& self);

/// A procedure ends its call exactly once, with `answer` or `refuse`. The session outlives whatever
/// waits in its `then` or its `vectors`.
class Call : public std::enable_shared_from_this<Call> {
 public:
  Call(peers::Session& of, const Identity& self, std::string_view message);
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  /// If reading has met a fault, refuses with that and returns false.
  bool is_well_formed();
  /// If the caller may not ask about this subscriber now, refuses and returns false.
  bool is_admitted(auc::Imsi imsi);

  /// `body` writes the AVPs that only this command has.
  void answer(Status status, const std::function<void(Writer&)>& body = {});
  void refuse(Status status, std::string_view why);
  void refuse(const auc::Error& error);

  /// A completion for the store. Back on the session's thread, it refuses the call or runs `next`.
  template <class T>
  auc::Done<T> then(std::function<void(const T&)> next) {
    return session.then<T>([self = shared_from_this(), next](const auc::Result<T>& result) {
      result ? next(*result) : self->refuse(result.error());
    });
  }

  /// The same for Session::relocate.
  void relocate(auc::Imsi imsi, auc::Store::Move move,
                std::function<void(const auc::Relocated&)> next);

  auc::Store& store() const { return session.services().store; }
  peers::Directory& directory() const { return session.services().directory; }
  /// The node that sent it, as far as its name and the way back.
  auc::Registration origin(auc::Node node) const;

 private:
  const std::string message_;
  std::optional<Fault> fault_;
  const Identity& self_;

 public:
  peers::Session& session;
  const Header header;
  const Reader avps;
  std::shared_ptr<auc::Caller> caller;
  /// Go back in any answer, if the request has them.
  std::vector<Avp> echoed;
  /// Writes what a refusal has besides its cause.
  std::function<void(Writer&)> in_refusal;
};

using Procedure = void(const std::shared_ptr<Call>& call);

}  // namespace quintet::diameter
