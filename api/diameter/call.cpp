#include "api/diameter/call.hpp"

namespace quintet::diameter {
namespace {

Status status_of(auc::Code code, Application application) {
  using enum auc::Code;
  const bool is_cx = application == Application::cx;
  switch (code) {
    case unknown_subscriber:
      return status::user_unknown;
    case forbidden:
    case subscriber_disabled:
      return status::authorization_rejected;
    case rate_limited:
    case unavailable:
      return status::too_busy;
    case conflict:
      return status::identity_already_registered;
    case unsupported_vector_type:
      return is_cx ? status::auth_scheme_not_supported : status::authentication_data_unavailable;
    case invalid_auts:
    case sqn_exhausted:
      return is_cx ? status::unable_to_comply : status::authentication_data_unavailable;
    default:
      return status::unable_to_comply;
  }
}

void write_status(Writer& out, Status status) {
  if (status.vendor == ietf) {
    out.number(avp::result_code, status.code);
  } else {
    out.group(avp::experimental_result, [&] {
      out.number(avp::vendor_id, status.vendor).number(avp::experimental_result_code, status.code);
    });
  }
}

}  // namespace

void write_application(Writer& out, Application application) {
  out.group(avp::vendor_specific_application_id, [&] {
    out.number(avp::vendor_id, tgpp).number(avp::auth_application_id, application);
  });
}

void write_preamble(Writer& out, Application application) {
  constexpr std::uint32_t no_state_maintained = 1;
  write_application(out, application);
  out.number(avp::auth_session_state, no_state_maintained);
}

void write_origin(Writer& out, const Identity& self) {
  out.text(avp::origin_host, self.host).text(avp::origin_realm, self.realm);
}

Call::Call(peers::Session& of, const Identity& self, std::string_view message)
    : message_(message),
      self_(self),
      session(of),
      header(Header::of(message_)),
      avps(std::string_view(message_).substr(Header::size), fault_),
      caller(of.caller()) {}

bool Call::is_well_formed() {
  if (fault_) {
    session.complain(
        fmt::format("{} gets {}: {}", header.name(), fault_->status.code, fault_->message));
    answer(fault_->status, [&](Writer& out) {
      out.text(avp::error_message, fault_->message);
      if (!fault_->failed_avp.empty()) {
        out.group(avp::failed_avp, [&] { out.copy(fault_->failed_avp); });
      }
    });
    return false;
  }
  return true;
}

bool Call::is_admitted(auc::Imsi imsi) {
  return session.services()
      .vectors.charge(*caller, imsi)
      .or_else([&](auto error) { refuse(error); })
      .has_value();
}

void Call::answer(Status status, const std::function<void(Writer&)>& body) {
  if (caller && header.application != Application::base) {
    ++caller->requests;
    caller->errors += status.is_success() ? 0 : 1;
  }
  Header reply = header;
  reply.flags =
      (header.flags & Header::proxiable) | (status.is_protocol_error() ? Header::error : 0);
  Writer out(session.output());
  const auto echo = [&](const Avp& avp) {
    if (const std::optional<Item> item = avps.first(avp)) {
      out.copy(item->whole);
    }
  };
  out.message(reply, [&] {
    echo(avp::session_id);
    if (header.application == Application::cx || header.application == Application::s6a) {
      write_preamble(out, header.application);
    }
    write_status(out, status);
    write_origin(out, self_);
    std::ranges::for_each(echoed, echo);
    if (in_refusal && !status.is_success()) {
      in_refusal(out);
    }
    if (body) {
      body(out);
    }
    // RFC 6733 6.2. What is itself malformed is not passed on.
    for (const Item& proxy : avps.all(avp::proxy_info)) {
      std::optional<Fault> fault;
      Reader(proxy.whole, fault).check();
      out.copy(fault ? "" : proxy.whole);
    }
  });
}

void Call::refuse(Status status, std::string_view why) {
  const std::string what = fmt::format("{} gets {}: {}", header.name(), status.code, why);
  const bool breaks_protocol = status.is_protocol_error() && status.code != status::too_busy.code;
  breaks_protocol ? session.complain(what) : session.note(what);
  answer(status, [&](Writer& out) { out.text(avp::error_message, why); });
}

void Call::refuse(const auc::Error& error) {
  refuse(status_of(error.code, header.application), error.detail);
}

void Call::relocate(auc::Imsi imsi, auc::Store::Move move,
                    std::function<void(const auc::Relocated&)> next) {
  session.relocate(caller, imsi, std::move(move),
                   [self = shared_from_this(), next](const auto& moved) {
                     if (moved) {
                       next(*moved);
                     } else if (moved.error().code == auc::Code::forbidden) {
                       self->refuse(status::unknown_eps_subscription, moved.error().detail);
                     } else {
                       self->refuse(moved.error());
                     }
                   });
}

auc::Registration Call::origin(auc::Node node) const {
  const std::string host = avps.identity(avp::origin_host);
  return {node, host, session.caller()->client.name, host, avps.identity(avp::origin_realm)};
}

}  // namespace quintet::diameter
