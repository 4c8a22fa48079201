// SWx (TS 29.273 8), which a 3GPP AAA server speaks for phones that come over Wi-Fi.
#include "api/diameter/apps/applications.hpp"
#include "api/diameter/apps/common.hpp"
#include "api/diameter/apps/gx_dictionary.hpp"
#include "api/diameter/apps/subscription_data.hpp"
#include "api/diameter/apps/swx_dictionary.hpp"
#include "api/diameter/base/call.hpp"
#include "auc/identity/ims_uri.hpp"

namespace quintet::diameter {
namespace {

constexpr std::string_view eap_aka = "EAP-AKA";
constexpr std::string_view eap_aka_prime = "EAP-AKA'";

// The standard wants the bare IMSI. Some servers add a realm, or pass on the phone's whole NAI,
// which has one more digit in front for its EAP method (TS 23.003 19.3.2).
auc::Imsi imsi_in_nai(const Reader& avps) {
  avps.require({avp::user_name});
  const std::string name = avps.identity(avp::user_name);
  const std::string_view user = std::string_view(name).substr(0, name.find('@'));
  const bool has_method =
      user.size() == auc::Imsi::max_digits + 1 && (user.front() == '0' || user.front() == '6');
  const std::optional<auc::Imsi> imsi = auc::Imsi::parse(user.substr(has_method ? 1 : 0));
  if (!imsi) {
    avps.reject(avp::user_name, "must be an IMSI, perhaps with @ and a realm");
  }
  return imsi.value_or(auc::Imsi());
}

void serve_swx_mar(Call& call) {
  const Reader& avps = call.avps;
  call.echoed = {avp::user_name};
  auc::VectorRequest request{.imsi = imsi_in_nai(avps),
                             .count = count_in(avps, avp::sip_number_auth_items)};
  avps.require({avp::sip_auth_data_item});
  const std::optional<Reader> item = avps.group(avp::sip_auth_data_item);
  const std::string scheme = item ? item->identity(avp::sip_authentication_scheme) : "";
  request.resync = item ? sync_failure_in(*item, avp::sip_authorization) : std::nullopt;
  // A request with an AUTS may name no scheme.
  const bool is_prime =
      scheme.empty() ? avps.has(avp::anid) : auc::equal_ignoring_case(scheme, eap_aka_prime);
  if (is_prime) {
    avps.require({avp::anid});
    request.type = auc::VectorType::eap_aka_prime;
    request.network.assign(avps.identity(avp::anid));
  }
  if (!call.is_well_formed()) {
    return;
  }
  if (!is_prime && !scheme.empty() && !auc::equal_ignoring_case(scheme, eap_aka)) {
    return call.refuse(status::auth_scheme_not_supported, "the scheme must be EAP-AKA or EAP-AKA'");
  }
  const auto answer = [is_prime](Call& call, const auc::Issued& issued) {
    call.answer(status::success, [&](Writer& out) {
      write_auth_data_items(out, issued.vectors, is_prime ? eap_aka_prime : eap_aka,
                            write_res_and_keys);
    });
  };
  call.session.batcher().add(call.requester(), std::move(request), auc::then(call, answer));
}

void write_non_3gpp_user_data(Writer& out, const auc::Profile& profile) {
  constexpr std::uint32_t allowed = 0;
  const std::vector<auc::Apn> apns = profile.service.distinct_apns();
  out.group(avp::non_3gpp_user_data, [&] {
    if (!profile.msisdn.empty()) {
      out.group(avp::subscription_id, [&] {
        out.number(avp::subscription_id_type, SubscriptionIdType::end_user_e164);
        out.text(avp::subscription_id_data, auc::without_plus(profile.msisdn));
      });
    }
    out.number(avp::non_3gpp_ip_access, allowed).number(avp::non_3gpp_ip_access_apn, allowed);
    write_ambr(out, profile.service.ambr());
    write_default_context(out, apns);
    write_apn_configurations(out, apns);
  });
}

// These are the values of Server-Assignment-Type that SWx uses (8.1.2.2.2).
enum AaaAssignmentType : std::uint32_t {
  aaa_registration = 1,
  user_deregistration = 5,
  administrative_deregistration = 8,
  authentication_failure = 9,
  authentication_timeout = 10,
  aaa_user_data_request = 12,
  pgw_update = 13,
};

// We keep no sessions, so a PGW's address is acknowledged and not stored.
std::optional<auc::AaaAssignment> aaa_assignment_of(std::uint32_t type) {
  switch (type) {
    case aaa_registration:
      return auc::AaaAssignment::registration;
    case user_deregistration:
    case administrative_deregistration:
    case authentication_failure:
    case authentication_timeout:
      return auc::AaaAssignment::deregistration;
    case aaa_user_data_request:
    case pgw_update:
      return auc::AaaAssignment::data_request;
    default:
      return std::nullopt;
  }
}

void serve_swx_sar(Call& call) {
  call.echoed = {avp::user_name};
  const auc::Imsi imsi = imsi_in_nai(call.avps);
  call.avps.require({avp::server_assignment_type});
  const std::uint32_t type = call.avps.number(avp::server_assignment_type).value_or(0);
  auc::Registration aaa = call.origin(auc::Node::aaa);
  if (!call.is_well_formed()) {
    return;
  }
  const std::optional<auc::AaaAssignment> assignment = aaa_assignment_of(type);
  if (!assignment) {
    return call.refuse(status::error_in_assignment_type,
                       "Server-Assignment-Type is not one of SWx");
  }
  if (type == authentication_failure) {
    call.session.services().failures.add(auc::Interface::swx);
  }
  const auto answer = [type](Call& call, const auc::Subscriber& subscriber) {
    call.answer(status::success, [&](Writer& out) {
      if (type == aaa_registration || type == aaa_user_data_request) {
        write_non_3gpp_user_data(out, subscriber.profile);
      }
    });
  };
  call.hss().assign_aaa(call.requester(), imsi, *assignment, std::move(aaa),
                        auc::then(call, answer));
}

// SWx has no reason that asks for a new attach, and a phone makes one anyway.
void write_swx_rtr(Writer& out, const auc::Notice& notice) {
  const bool has_moved = notice.reason == auc::Notice::Reason::moved;
  out.text(avp::user_name, notice.imsi.text());
  write_deregistration_reason(
      out, has_moved ? ReasonCode::new_server_assigned : ReasonCode::permanent_termination);
}

void write_swx_ppr(Writer& out, const auc::Notice& notice) {
  out.text(avp::user_name, notice.imsi.text());
  write_non_3gpp_user_data(out, *notice.profile);
}

Status swx_status_of(const Call& /*call*/, const auc::Error& error) {
  switch (error.cause) {
    case auc::Cause::other_aaa:
      return status::identity_already_registered;
    case auc::Cause::no_apn:
      return status::user_no_non_3gpp_subscription;
    default:
      return error.code == auc::Code::unsupported_vector_type ? status::auth_scheme_not_supported
                                                              : common_status_of(error.code);
  }
}

}  // namespace

Application swx() {
  static constexpr std::array procedures{Procedure{command::multimedia_auth, serve_swx_mar},
                                         Procedure{command::server_assignment, serve_swx_sar}};
  static constexpr std::array groups{avp::sip_auth_data_item, avp::supported_features};
  return {.name = "SWx",
          .id = swx_application,
          .vendor = tgpp,
          .interface = auc::Interface::swx,
          .procedures = procedures,
          .groups = groups,
          .status_of = swx_status_of,
          .cancelling = {{command::registration_termination, write_swx_rtr}},
          .updating = {{command::push_profile, write_swx_ppr}}};
}

}  // namespace quintet::diameter
