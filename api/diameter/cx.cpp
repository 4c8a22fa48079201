// Cx (TS 29.228 6, TS 29.229), for an I-CSCF or an S-CSCF. All of a subscriber's public identities
// are one implicit registration set.
#include "api/diameter/procedures.hpp"
#include "api/diameter/user_data.hpp"
#include "auc/digest/algorithm.hpp"
#include "auc/hex.hpp"
#include "auc/ims_identity.hpp"
#include "auc/mobility.hpp"

namespace quintet::diameter {
namespace {

namespace digest = auc::digest;
using auc::Assignment;
using auc::Node;
using auc::Registration;
using auc::Relocated;
using auc::Result;
using auc::Subscriber;
using CallPointer = std::shared_ptr<Call>;

constexpr std::string_view aka_v1 = "Digest-AKAv1-MD5";
constexpr std::string_view aka_v2 = "Digest-AKAv2-MD5";

// Either may be empty.
struct User {
  std::string impi;
  std::string impu;

  std::string realm() const {
    const std::string domain = auc::domain_of("sip:" + impi);
    return domain.empty() ? auc::domain_of(impu) : domain;
  }
};

// A SAR may list several public identities, and the first stands for its set.
User user_in(const Reader& avps) {
  const std::optional<Item> impu = avps.first(avp::public_identity);
  return {avps.identity(avp::user_name), impu ? avps.identity(avp::public_identity, *impu) : ""};
}

Registration scscf_in(const Call& call, const User& user) {
  call.avps.require({avp::server_name});
  Registration scscf = call.origin(Node::scscf);
  scscf.name = call.avps.identity(avp::server_name);
  scscf.impi = user.impi;
  scscf.impu = user.impu;
  return scscf;
}

// Refuses the call, or gives `next` the subscriber that has both identities.
void identify(const CallPointer& call, const User& user,
              const std::function<void(const Subscriber&)>& next) {
  const auto check = [=](const Result<Subscriber>& found) {
    const bool is_own = found && (user.impu.empty() || owns(*found, user.impu, user.realm()));
    const auc::Imsi imsi =
        found ? found->imsi : auc::Imsi::stand_in(std::hash<std::string>()(user.impi + user.impu));
    // A MAR pays with its vectors.
    const bool pays_later = is_own && call->header.command == Command::multimedia_auth;
    if (!pays_later && !call->is_admitted(imsi)) {
      return;
    }
    if (!found) {
      call->session.record_refusal(*call->caller, auc::imsi_in_username(user.impi).value_or(imsi),
                                   found.error().code);
      call->refuse(found.error());
    } else if (!is_own) {
      call->session.record_refusal(*call->caller, imsi, auc::Code::forbidden,
                                   auc::Event::Remark::wrong_identity);
      call->refuse(status::identities_dont_match,
                   "Public-Identity is not among this subscriber's impu");
    } else {
      next(*found);
    }
  };
  if (user.impi.empty()) {
    return call->store().find_impu(user.impu, call->session.then<Subscriber>(check));
  }
  using Holder = std::optional<auc::Imsi>;
  call->store().find_impi(user.impi, call->then<Holder>([=](const Holder& holder) {
    if (const Holder imsi = holder ? holder : auc::imsi_in_username(user.impi)) {
      return call->store().find(*imsi, call->session.then<Subscriber>(check));
    }
    check(fail(auc::Code::unknown_subscriber, "no subscriber has the impi {}",
               auc::quote(user.impi)));
  }));
}

void answer_with_server(Call& call, Status status, const Registration& scscf) {
  call.answer(status, [&](Writer& out) { out.text(avp::server_name, scscf.name); });
}

// TS 29.229 6.3.15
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
std::string auth_data_items(std::span<const auc::Vector> vectors, bool is_v2) {
  std::string encoded;
  Writer out(encoded);
  out.number(avp::sip_number_auth_items, vectors.size());
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    const auc::Vector& vector = vectors[i];
    const ByteView ck = ByteView(vector.keys.expose()).first(16);
    const ByteView ik = ByteView(vector.keys.expose()).last(16);
    out.group(avp::sip_auth_data_item, [&] {
      out.number(avp::sip_item_number, i + 1);
      out.text(avp::sip_authentication_scheme, is_v2 ? aka_v2 : aka_v1);
      out.bytes(avp::sip_authenticate, concat(vector.rand, vector.autn));
      if (is_v2) {
        out.text(avp::sip_authorization, akav2_password(digest::Hash::md5, vector.res(), ik, ck));
        out.text(avp::confidentiality_key, ck_prime(digest::Hash::md5, ck));
        out.text(avp::integrity_key, ik_prime(digest::Hash::md5, ik));
      } else {
        out.bytes(avp::sip_authorization, vector.res());
        out.bytes(avp::confidentiality_key, ck).bytes(avp::integrity_key, ik);
      }
    });
  }
  return encoded;
}

// Notes which S-CSCF has them before they leave, so that the I-CSCF finds it for the answer.
void send_vectors(const CallPointer& call, const Subscriber& subscriber, const Registration& scscf,
                  const std::string& items) {
  const auto send = [=] { call->answer(status::success, [&](Writer& out) { out.copy(items); }); };
  const auto move = [scscf](Subscriber& stored) {
    expect_login(stored, scscf);
    return Result<>();
  };
  Subscriber moved = subscriber;
  expect_login(moved, scscf);
  if (moved.whereabouts == subscriber.whereabouts) {
    return send();
  }
  call->relocate(subscriber.imsi, move, [send](const Relocated& /*moved*/) { send(); });
}

}  // namespace

// With no Server-Capabilities in the answer, the I-CSCF may choose any S-CSCF.
void authorize_user(const CallPointer& call) {
  enum Type { registration, de_registration, registration_and_capabilities };
  call->avps.require({avp::user_name, avp::public_identity});
  const User user = user_in(call->avps);
  const std::uint32_t type = call->avps.number(avp::user_authorization_type).value_or(registration);
  if (type > registration_and_capabilities) {
    call->avps.reject(avp::user_authorization_type, "must be 0, 1 or 2");
  }
  if (!call->is_well_formed()) {
    return;
  }
  identify(call, user, [=](const Subscriber& subscriber) {
    const auc::Whereabouts& where = subscriber.whereabouts;
    const Registration* const scscf =
        where.at(where.at(Node::pending_scscf) ? Node::pending_scscf : Node::scscf);
    if (type == de_registration) {
      return scscf ? answer_with_server(*call, status::success,
                                        where.at(Node::scscf) ? *where.at(Node::scscf) : *scscf)
                   : call->refuse(status::identity_not_registered, "this user is not registered");
    }
    if (!subscriber.credentials.enabled) {
      call->session.record_refusal(*call->caller, subscriber.imsi, auc::Code::subscriber_disabled);
      call->refuse(auc::subscriber_disabled());
    } else if (type == registration_and_capabilities) {
      call->answer(status::success);
    } else if (scscf) {
      answer_with_server(*call, status::subsequent_registration, *scscf);
    } else {
      call->answer(status::first_registration);
    }
  });
}

void locate_user(const CallPointer& call) {
  call->avps.require({avp::public_identity});
  const User user{.impu = call->avps.identity(avp::public_identity)};
  const bool is_originating = call->avps.has(avp::originating_request);
  if (!call->is_well_formed()) {
    return;
  }
  identify(call, user, [=](const Subscriber& subscriber) {
    if (const Registration* const scscf = subscriber.whereabouts.at(Node::scscf)) {
      answer_with_server(*call, status::success, *scscf);
    } else if (subscriber.credentials.enabled &&
               (is_originating || subscriber.profile.service.serves_unregistered())) {
      call->answer(status::unregistered_service);
    } else {
      call->refuse(status::identity_not_registered, "this user is not registered");
    }
  });
}

void assign_server(const CallPointer& call) {
  const Reader& avps = call->avps;
  call->echoed = {avp::user_name};
  avps.require({avp::server_assignment_type,
                avps.has(avp::user_name) ? avp::user_name : avp::public_identity});
  const User user = user_in(avps);
  const Registration scscf = scscf_in(*call, user);
  const std::optional<Assignment> assignment =
      assignment_of(avps.number(avp::server_assignment_type).value_or(0));
  if (assignment == Assignment::registration || assignment == Assignment::unregistered_user) {
    avps.identity(avp::public_identity);  // which may then come only once
  }
  const bool has_data = avps.number(avp::user_data_already_available) == 1;
  if (!call->is_well_formed()) {
    return;
  }
  if (!assignment) {
    return call->refuse(status::error_in_assignment_type,
                        "Server-Assignment-Type is not one of Cx");
  }

  const auto conclude = [=](const Relocated& moved) {
    const Subscriber& subscriber = moved.subscriber;
    if (assignment == Assignment::registration) {
      call->directory().cancel_if_left(moved, Node::scscf, peers::Cancellation::Reason::moved);
    }
    call->answer(status::success, [&](Writer& out) {
      const std::string impi = user.impi.empty() ? impi_of(subscriber) : user.impi;
      if (user.impi.empty()) {
        out.text(avp::user_name, impi);
      }
      if (!has_data && assignment <= Assignment::unregistered_user) {
        out.text(avp::user_data, user_data(impi, implicit_set(subscriber, user.impu, user.realm()),
                                           subscriber.profile.service.ifc));
      }
    });
  };
  identify(call, user, [=](const Subscriber& subscriber) {
    if (const Registration* const serving = subscriber.whereabouts.at(Node::scscf);
        serving && serving->name != scscf.name) {
      call->in_refusal = [name = serving->name](Writer& out) { out.text(avp::server_name, name); };
    }
    call->relocate(
        subscriber.imsi,
        [assignment, scscf](Subscriber& stored) { return assign(stored, *assignment, scscf); },
        conclude);
  });
}

void authenticate_for_ims(const CallPointer& call) {
  const Reader& avps = call->avps;
  call->echoed = {avp::user_name, avp::public_identity};  // Kamailio needs them in an error too
  avps.require({avp::user_name, avp::public_identity, avp::sip_auth_data_item});
  const User user = user_in(avps);
  const Registration scscf = scscf_in(*call, user);
  const std::optional<Reader> item = avps.group(avp::sip_auth_data_item);
  const std::string scheme = item ? item->identity(avp::sip_authentication_scheme) : "";
  const auc::VectorRequest asked{
      .count = count_in(avps, avp::sip_number_auth_items),
      .resync = item ? item->sync_failure(avp::sip_authorization) : std::nullopt};
  if (!call->is_well_formed()) {
    return;
  }

  identify(call, user, [=](const Subscriber& subscriber) {
    const bool is_v2 = auc::equal_ignoring_case(scheme, aka_v2);
    const bool is_our_choice = scheme.empty() || auc::equal_ignoring_case(scheme, "unknown");
    if (!is_v2 && !is_our_choice && !auc::equal_ignoring_case(scheme, aka_v1)) {
      if (call->is_admitted(subscriber.imsi)) {
        call->session.record_refusal(*call->caller, subscriber.imsi,
                                     auc::Code::unsupported_vector_type,
                                     auc::Event::Remark::wrong_scheme);
        call->refuse(status::auth_scheme_not_supported,
                     fmt::format("the scheme must be {} or {}", aka_v1, aka_v2));
      }
      return;
    }
    auc::VectorRequest request = asked;
    request.imsi = subscriber.imsi;
    call->session.vectors().add(call->caller, std::move(request), [=](const auto& vectors) {
      vectors ? send_vectors(call, subscriber, scscf, auth_data_items(*vectors, is_v2))
              : call->refuse(vectors.error());
    });
  });
}

void write_registration_termination(Writer& out, const peers::Cancellation& cancellation) {
  enum ReasonCode { permanent_termination, new_server_assigned };
  const Subscriber& subscriber = cancellation.subscriber;
  const User user{cancellation.registration.impi, cancellation.registration.impu};
  out.text(avp::user_name, user.impi.empty() ? impi_of(subscriber) : user.impi);
  // The standard lets them be left out, but Kamailio finds a user only by these.
  for (const std::string& impu : implicit_set(subscriber, user.impu, user.realm())) {
    out.text(avp::public_identity, impu);
  }
  const bool is_withdrawn = cancellation.reason == peers::Cancellation::Reason::withdrawn;
  out.group(avp::deregistration_reason, [&] {
    out.number(avp::reason_code, is_withdrawn ? permanent_termination : new_server_assigned);
  });
}

}  // namespace quintet::diameter
