// One GSUP request, as its procedure sees it.
#pragma once

#include "api/gsup/codec/message.hpp"
#include "api/peers/session.hpp"

namespace quintet::gsup {

/// A procedure ends its call exactly once, with `send`, `answer`, `finish`, `fail` or `reject`.
class Call : public std::enable_shared_from_this<Call> {
 public:
  Call(peers::Session& session, Message request)
      : session_(session), pending_(session, 0), request_(std::move(request)) {}

  const Message& request() const { return request_; }
  auc::Requester requester() const;

  /// Sends a message about the same IMSI to the node that sent the request.
  void send(Type type, Kind kind, auto body) {
    Writer out(session_.output());
    out.message(type, kind, [&] {
      out.text(Tag::imsi, request_.find(Tag::imsi).value_or(""));
      body(out);
      // A proxy needs the name of the node behind it.
      if (const auto source = request_.find(Tag::source_name)) {
        out.text(Tag::destination_name, *source);
      }
    });
    pending_.finish();
  }

  void answer(auto body) {
    ++session_.caller()->requests;
    send(request_.type(), Kind::result, body);
  }
  void answer_empty() {
    answer([](Writer& /*out*/) {});
  }

  /// Ends a call that has no answer.
  void finish() { pending_.finish(); }

  /// Refuses a well-formed request.
  void fail(const auc::Error& error);
  /// Reports a message that breaks the protocol, and refuses it if it is a request.
  void reject(Cause cause, std::string_view why);

 private:
  void refuse(Cause cause);

  peers::Session& session_;
  peers::Session::Pending pending_;
  const Message request_;
};

}  // namespace quintet::gsup
