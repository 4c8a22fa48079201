#include "api/gsup/hlr/call.hpp"

namespace quintet::gsup {
namespace {

Cause cause_of(const auc::Error& error, const peers::Context& context) {
  if (error.result_code != 0) {
    return static_cast<Cause>(error.result_code);
  }
  if (error.cause == auc::Cause::no_apn) {
    return Cause::gprs_not_allowed;
  }
  switch (error.code) {
    case auc::Code::unknown_subscriber:
      return Cause{context.gsup_unknown_cause};
    case auc::Code::subscriber_disabled:
    case auc::Code::forbidden:
      return Cause::plmn_not_allowed;
    case auc::Code::rate_limited:
      return Cause::congestion;
    default:
      return Cause::network_failure;
  }
}

std::string_view procedure_of(Type type) {
  switch (type) {
    case Type::send_auth_info:
      return "SendAuthInfo";
    case Type::update_location:
      return "UpdateLocation";
    case Type::purge_ms:
      return "PurgeMS";
    case Type::process_ss:
      return "ProcessSS";
    case Type::check_imei:
      return "CheckIMEI";
    default:
      return {};
  }
}

}  // namespace

void Call::refuse(Cause cause) {
  constexpr std::uint8_t facility_not_implemented = 69;  // TS 24.011 8.2.5.4
  ++session_.caller()->requests;
  ++session_.caller()->errors;
  send(request_.type(), Kind::error, [&](Writer& out) {
    out.number(Tag::cause, cause);
    // The MSC needs these elements to find the USSD or SMS transaction that has failed.
    for (const Tag tag : {Tag::session_id, Tag::sm_rp_mr, Tag::message_class}) {
      if (const auto value = request_.find(tag)) {
        out.text(tag, *value);
      }
    }
    if (request_.find(Tag::sm_rp_mr)) {
      out.number(Tag::sm_rp_cause, facility_not_implemented);
    }
    if (request_.find(Tag::session_id)) {
      out.number(Tag::session_state, SessionState::end);
    }
  });
}

auc::Requester Call::requester() const {
  return {session_.caller(),
          session_.executor(),
          {},
          auc::Interface::gsup,
          procedure_of(request_.type())};
}

void Call::fail(const auc::Error& error) {
  if (session_.withholds_answer(error, pending_)) {
    return;
  }
  session_.log_event(fmt::format("request {:#04x} is refused: {}",
                                 static_cast<unsigned>(request_.type()), error.detail));
  session_.services().failures.add(auc::Interface::gsup);
  if (error.code == auc::Code::rate_limited && error.cause != auc::Cause::rule) {
    session_.slow_down();
  }
  refuse(cause_of(error, session_.context()));
}

void Call::reject(Cause cause, std::string_view why) {
  session_.report_fault(
      fmt::format("message {:#04x} {}", static_cast<unsigned>(request_.type()), why));
  if (request_.kind() == Kind::request) {
    refuse(cause);
  }
}

}  // namespace quintet::gsup
