#include "api/diameter/base/call.hpp"

namespace quintet::diameter {
namespace {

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

Call::Call(peers::Session& of, const LocalNode& local, std::string_view message)
    : message_(message),
      local_(local),
      pending_(of, message.size()),
      session(of),
      header(Header::of(message_)),
      avps(std::string_view(message_).substr(Header::size), fault_),
      application(local.application(header.application)),
      caller(of.caller()) {
  for (const Procedure& each :
       application ? application->procedures : std::span<const Procedure>()) {
    if (header.is(each.command)) {
      procedure = &each;
    }
  }
}

std::string Call::command_name() const {
  if (procedure) {
    return std::string(procedure->command.name);
  }
  for (const Command& each :
       {command::capabilities_exchange, command::device_watchdog, command::disconnect_peer}) {
    if (header.is(each)) {
      return std::string(each.name);
    }
  }
  return fmt::format("command {}", header.command);
}

bool Call::is_well_formed() {
  if (fault_) {
    session.report_fault(
        fmt::format("{} gets {}: {}", command_name(), fault_->status.code, fault_->message));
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

void Call::answer(Status status, const std::function<void(Writer&)>& body) {
  if (caller && header.application != base_application) {
    ++caller->requests;
    caller->errors += status.is_success() ? 0 : 1;
  }
  if (procedure && procedure->is_part_of_login && !status.is_success() && !is_routine_refusal_) {
    session.services().failures.add(application->interface);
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
    if (application) {
      write_preamble(out, *application);
    }
    write_status(out, status);
    local_.write_origin(out);
    std::ranges::for_each(echoed, echo);
    if (write_refusal_avps && !status.is_success()) {
      write_refusal_avps(out);
    }
    if (body) {
      body(out);
    }
    // An answer repeats the request's Proxy-Info AVPs (RFC 6733 6.2), except for malformed ones.
    for (const Item& proxy : avps.all(avp::proxy_info)) {
      std::optional<Fault> fault;
      Reader(proxy.whole, fault).check(local_.groups());
      out.copy(fault ? "" : proxy.whole);
    }
  });
  pending_.finish();
}

void Call::refuse(Status status, std::string_view why) {
  const std::string what = fmt::format("{} gets {}: {}", command_name(), status.code, why);
  const bool breaks_protocol = status.is_protocol_error() && status.code != status::too_busy.code;
  if (breaks_protocol) {
    session.report_fault(what);
  } else {
    session.log_event(what);
  }
  answer(status, [&](Writer& out) { out.text(avp::error_message, why); });
}

void Call::fail(const auc::Error& error) {
  if (session.withholds_answer(error, pending_)) {
    return;
  }
  if (error.result_code != 0) {
    return refuse({error.result_code, error.is_experimental ? application->vendor : ietf},
                  error.detail);
  }
  is_routine_refusal_ = error.cause == auc::Cause::not_registered;
  // A pause would hold up the other nodes behind a relay too.
  if (error.code == auc::Code::rate_limited && error.cause != auc::Cause::rule && !is_relayed()) {
    session.slow_down();
  }
  refuse(application->status_of(*this, error), error.detail);
}

auc::Registration Call::origin(auc::Node node) const {
  const std::string host = avps.identity(avp::origin_host);
  return {.node = node,
          .interface = application->interface,
          .name = host,
          .peer = session.caller()->client.name,
          .host = host,
          .realm = avps.identity(avp::origin_realm)};
}

}  // namespace quintet::diameter
