// Cx (TS 29.228 6, TS 29.229), which an I-CSCF or an S-CSCF speaks.
#include "api/diameter/apps/applications.hpp"
#include "api/diameter/apps/common.hpp"
#include "api/diameter/apps/user_data.hpp"
#include "api/diameter/base/call.hpp"
#include "auc/digest/algorithm.hpp"
#include "auc/subscriber/ims_identity.hpp"

namespace quintet::diameter {
namespace {

namespace digest = auc::digest;
using auc::Assignment;
using auc::AuthorizationType;
using auc::ImsUser;

constexpr std::string_view aka_v1 = "Digest-AKAv1-MD5";
constexpr std::string_view aka_v2 = "Digest-AKAv2-MD5";
constexpr std::string_view sip_digest = "SIP Digest";

// A SAR may list several public identities. The first one identifies their implicit registration
// set.
ImsUser user_in(const Reader& avps) {
  const std::optional<Item> impu = avps.first(avp::public_identity);
  return {avps.identity(avp::user_name), impu ? avps.identity(avp::public_identity, *impu) : ""};
}

auc::Registration scscf_in(const Call& call, const ImsUser& user) {
  call.avps.require({avp::server_name});
  auc::Registration scscf = call.origin(auc::Node::scscf);
  scscf.name = call.avps.identity(avp::server_name);
  scscf.impi = user.impi;
  scscf.impu = user.impu;
  return scscf;
}

// With neither Server-Name nor Server-Capabilities in the answer, the I-CSCF may choose any S-CSCF.
void answer_with_server(Call& call, const std::string& scscf, Status with_one, Status with_none) {
  const std::string& name = scscf.empty() ? call.session.context().default_scscf : scscf;
  call.answer(scscf.empty() ? with_none : with_one, [&](Writer& out) {
    if (!name.empty()) {
      out.text(avp::server_name, name);
    }
  });
}

// Maps a value of Server-Assignment-Type (TS 29.229 6.3.15) to what the HSS must do.
std::optional<Assignment> assignment_of(std::uint32_t type) {
  using enum Assignment;
  constexpr std::array by_type{none,
                               registration,
                               registration,
                               unregistered_user,
                               deregistration,
                               deregistration,
                               deregistration_keeping_name,
                               deregistration_keeping_name,
                               deregistration,
                               failed_login,
                               failed_login,
                               deregistration};
  return type < by_type.size() ? std::optional(by_type.at(type)) : std::nullopt;
}

// With AKAv2 the S-CSCF gets the password and the derived keys, and never RES, CK or IK.
void write_akav2_secrets(Writer& out, ByteView res, ByteView ck, ByteView ik) {
  out.text(avp::sip_authorization, akav2_password(digest::Hash::md5, res, ik, ck));
  out.text(avp::confidentiality_key, ck_prime(digest::Hash::md5, ck));
  out.text(avp::integrity_key, ik_prime(digest::Hash::md5, ik));
}

// The scheme Digest-MD5 would carry the password itself, so a request for it gets this answer too.
// An S-CSCF follows the scheme of the answer, and the user sees no difference.
void write_ha1(Writer& out, const auc::ImsCredentials& credentials) {
  out.number(avp::sip_number_auth_items, 1).group(avp::sip_auth_data_item, [&] {
    out.text(avp::sip_authentication_scheme, sip_digest).group(avp::sip_digest_authenticate, [&] {
      out.text(avp::digest_realm, credentials.realm).text(avp::digest_algorithm, "MD5");
      out.text(avp::digest_qop, "auth").text(avp::digest_ha1, credentials.ha1);
    });
  });
}

auc::ImsAuthentication::Scheme scheme_named(std::string_view name) {
  using enum auc::ImsAuthentication::Scheme;
  for (const auto& [known, scheme] : {std::pair{aka_v1, aka},
                                      {aka_v2, aka},
                                      {sip_digest, password},
                                      {"Digest-MD5", password},
                                      {"unknown", any},
                                      {"", any}}) {
    if (auc::equal_ignoring_case(name, known)) {
      return scheme;
    }
  }
  return unsupported;
}

void serve_uar(Call& call) {
  call.avps.require({avp::user_name, avp::public_identity});
  const ImsUser user = user_in(call.avps);
  const std::uint32_t number = call.avps.number(avp::user_authorization_type).value_or(0);
  if (number > static_cast<unsigned>(AuthorizationType::registration_and_capabilities)) {
    call.avps.reject(avp::user_authorization_type, "must be 0, 1 or 2");
  }
  if (!call.is_well_formed()) {
    return;
  }
  const auto type = static_cast<AuthorizationType>(number);
  const auto answer = [type](Call& call, const std::string& scscf) {
    if (type == AuthorizationType::registration) {
      answer_with_server(call, scscf, status::subsequent_registration, status::first_registration);
    } else {
      answer_with_server(call, scscf, status::success, status::success);
    }
  };
  call.hss().authorize_registration(call.requester(), user, type, auc::then(call, answer));
}

void serve_lir(Call& call) {
  call.avps.require({avp::public_identity});
  const std::string impu = call.avps.identity(avp::public_identity);
  const bool is_originating = call.avps.has(avp::originating_request);
  if (!call.is_well_formed()) {
    return;
  }
  const auto answer = [](Call& call, const std::string& scscf) {
    answer_with_server(call, scscf, status::success, status::unregistered_service);
  };
  call.hss().locate(call.requester(), impu, is_originating, auc::then(call, answer));
}

// The answer names the S-CSCF that serves the user, if that is another one (TS 29.228 8.1.2).
void refuse_assignment(Call& call, const auc::ServerAssignment& outcome,
                       const std::string& requesting_scscf) {
  const auc::Registration* const serving = outcome.subscriber.registrations.at(auc::Node::scscf);
  if (serving != nullptr && serving->name != requesting_scscf) {
    call.write_refusal_avps = [name = serving->name](Writer& out) {
      out.text(avp::server_name, name);
    };
  }
  call.fail(*outcome.refusal);
}

void serve_sar(Call& call) {
  const Reader& avps = call.avps;
  call.echoed = {avp::user_name};
  avps.require({avp::server_assignment_type,
                avps.has(avp::user_name) ? avp::user_name : avp::public_identity});
  const ImsUser user = user_in(avps);
  const auc::Registration scscf = scscf_in(call, user);
  const std::optional<Assignment> assignment =
      assignment_of(avps.number(avp::server_assignment_type).value_or(0));
  if (assignment == Assignment::registration || assignment == Assignment::unregistered_user) {
    avps.identity(avp::public_identity);  // This read checks that it comes only once.
  }
  const bool has_data = avps.number(avp::user_data_already_available) == 1;
  if (!call.is_well_formed()) {
    return;
  }
  if (!assignment) {
    return call.refuse(status::error_in_assignment_type, "Server-Assignment-Type is not one of Cx");
  }

  if (assignment == Assignment::failed_login) {
    call.session.services().failures.add(auc::Interface::cx);
  }
  const bool needs_data = !has_data && assignment <= Assignment::unregistered_user;
  const auto answer = [user, needs_data, requesting_scscf = scscf.name](
                          Call& call, const auc::ServerAssignment& outcome) {
    if (outcome.refusal) {
      return refuse_assignment(call, outcome, requesting_scscf);
    }
    const auc::Subscriber& subscriber = outcome.subscriber;
    call.answer(status::success, [&](Writer& out) {
      const std::string impi = user.impi.empty() ? impi_of(subscriber) : user.impi;
      if (user.impi.empty()) {
        out.text(avp::user_name, impi);
      }
      if (needs_data) {
        out.text(avp::user_data, user_data(impi, implicit_set(subscriber, user.impu, user.realm()),
                                           subscriber.profile.service.ifc()));
      }
    });
  };
  call.hss().assign_server(call.requester(), user, *assignment, scscf, auc::then(call, answer));
}

void serve_mar(Call& call) {
  const Reader& avps = call.avps;
  call.echoed = {avp::user_name, avp::public_identity};  // Kamailio needs them in an error too.
  avps.require({avp::user_name, avp::public_identity, avp::sip_auth_data_item});
  auc::ImsAuthentication request{.user = user_in(avps)};
  request.scscf = scscf_in(call, request.user);
  const std::optional<Reader> item = avps.group(avp::sip_auth_data_item);
  const std::string scheme = item ? item->identity(avp::sip_authentication_scheme) : "";
  request.count = count_in(avps, avp::sip_number_auth_items);
  // OpenSIPS puts RAND and AUTS beside the item, and not inside it.
  const bool is_inside = item && item->has(avp::sip_authorization);
  request.resync = sync_failure_in(is_inside ? *item : avps, avp::sip_authorization);
  if (!call.is_well_formed()) {
    return;
  }
  request.scheme = scheme_named(scheme);
  const auto answer = [is_v2 = auc::equal_ignoring_case(scheme, aka_v2)](
                          Call& call, const auc::ImsCredentials& credentials) {
    call.answer(status::success, [&](Writer& out) {
      if (credentials.vectors.empty()) {
        write_ha1(out, credentials);
      } else {
        write_auth_data_items(out, credentials.vectors, is_v2 ? aka_v2 : aka_v1,
                              is_v2 ? write_akav2_secrets : write_res_and_keys);
      }
    });
  };
  call.hss().authenticate(call.requester(), call.session.batcher(), std::move(request),
                          auc::then(call, answer));
}

void write_rtr(Writer& out, const auc::Notice& notice) {
  out.text(avp::user_name, notice.registration.impi);
  // The standard makes the public identities optional, but Kamailio finds a user only by them.
  for (const std::string& impu : notice.impus) {
    out.text(avp::public_identity, impu);
  }
  // With SERVER_CHANGE, the S-CSCF asks the user to register again (TS 29.228 6.1.3.1).
  if (notice.reason == auc::Notice::Reason::detached) {
    return write_deregistration_reason(out, ReasonCode::server_change);
  }
  const bool is_withdrawn = notice.reason == auc::Notice::Reason::withdrawn;
  write_deregistration_reason(
      out, is_withdrawn ? ReasonCode::permanent_termination : ReasonCode::new_server_assigned);
}

void write_ppr(Writer& out, const auc::Notice& notice) {
  const std::string& impi = notice.registration.impi;
  out.text(avp::user_name, impi);
  out.text(avp::user_data, user_data(impi, notice.impus, notice.profile->service.ifc()));
}

Status cx_status_of(const Call& /*call*/, const auc::Error& error) {
  switch (error.cause) {
    case auc::Cause::wrong_identity:
      return status::identities_dont_match;
    case auc::Cause::other_scscf:
      return status::identity_already_registered;
    case auc::Cause::not_registered:
      return status::identity_not_registered;
    default:
      return error.code == auc::Code::unsupported_vector_type ? status::auth_scheme_not_supported
                                                              : common_status_of(error.code);
  }
}

}  // namespace

Application cx() {
  static constexpr std::array procedures{Procedure{command::user_authorization, serve_uar},
                                         Procedure{command::server_assignment, serve_sar},
                                         Procedure{command::location_info, serve_lir, false},
                                         Procedure{command::multimedia_auth, serve_mar}};
  static constexpr std::array groups{avp::sip_auth_data_item, avp::supported_features};
  return {.name = "Cx",
          .id = cx_application,
          .vendor = tgpp,
          .interface = auc::Interface::cx,
          .procedures = procedures,
          .groups = groups,
          .status_of = cx_status_of,
          .cancelling = {{command::registration_termination, write_rtr}},
          .updating = {{command::push_profile, write_ppr}},
          .needs_updates_taken = true};
}

}  // namespace quintet::diameter
