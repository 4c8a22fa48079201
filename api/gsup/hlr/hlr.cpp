#include "api/gsup/hlr/hlr.hpp"

#include "api/gsup/codec/ussd.hpp"
#include "api/gsup/hlr/routing.hpp"
#include "auc/identity/imei.hpp"
#include "milenage/gsm.hpp"

namespace quintet::gsup {
namespace {

using auc::Imsi;
using auc::Node;
using auc::Subscriber;

// libosmocore cannot hold more authentication tuples than this in one message.
constexpr std::uint32_t max_tuples = 5;
constexpr std::size_t max_updates = 4096;

// As in osmo-hlr, a request that names no CN domain is taken to come from an SGSN.
Node node_of(const Message& request) {
  return request.number(Tag::cn_domain) == static_cast<unsigned>(Domain::circuit) ? Node::vlr
                                                                                  : Node::sgsn;
}

// Several nodes can share a connection through a proxy, which puts each one's name in Source Name.
// If `other` has no such name, it matches any node.
bool is_from_same_node(const Message& one, const Message& other) {
  const auto source = other.find(Tag::source_name);
  return !source || source == one.find(Tag::source_name);
}

Domain domain_of(Node node) {
  return node == Node::vlr ? Domain::circuit : Domain::packet;
}

// A quintet is sent with the triplet that is derived from it, for a phone on 2G (TS 33.102
// 6.8.1.2).
void write_tuple(Writer& out, const auc::Vector& vector) {
  const Bytes<32>& keys = vector.keys.expose();
  out.bytes(Tag::rand, vector.rand);
  if (vector.is_triplet()) {
    out.bytes(Tag::sres, vector.res()).bytes(Tag::kc, slice<0, 8>(keys));
    return;
  }
  const Block ck = slice<0, 16>(keys);
  const Block ik = slice<16, 16>(keys);
  out.bytes(Tag::sres, milenage::c2(vector.res())).bytes(Tag::kc, milenage::c3(ck, ik));
  out.bytes(Tag::ik, ik)
      .bytes(Tag::ck, ck)
      .bytes(Tag::autn, vector.autn)
      .bytes(Tag::res, vector.res());
}

void answer_with_tuples(Call& call, const auc::Issued& issued) {
  call.answer([&](Writer& out) {
    for (const auc::Vector& vector : issued.vectors) {
      out.group(Tag::auth_tuple, [&] { write_tuple(out, vector); });
    }
  });
}

std::string with_length(const std::string& bytes) {
  return static_cast<char>(bytes.size()) + bytes;
}

// A subscriber with the built-in APNs gets the wildcard APN, as it would from osmo-hlr.
void write_apns(Writer& out, const auc::ServiceProfile& service) {
  const std::vector<auc::Apn> apns = service.apns() != auc::built_in_profile().apns
                                         ? service.distinct_apns()
                                         : std::vector<auc::Apn>{{"*"}};
  for (std::size_t i = 0; i < apns.size(); ++i) {
    std::string labels;
    for (const std::string& label : auc::split(apns[i].name, '.')) {
      labels += with_length(label);
    }
    out.group(Tag::pdp_info,
              [&] { out.number(Tag::pdp_context_id, i + 1).text(Tag::apn, labels); });
  }
}

void write_subscriber_data(Writer& out, const auc::Profile& profile, Node node) {
  if (!profile.msisdn.empty()) {
    out.text(Tag::msisdn, with_length(wire::to_tbcd(profile.msisdn)));
  }
  if (node == Node::sgsn) {
    write_apns(out, profile.service);
  }
  out.number(Tag::cn_domain, domain_of(node));
}

// These are the codes that osmo-hlr's usual configuration answers.
std::string answer_to(const SsInvoke& invoke, const Subscriber& subscriber) {
  const std::string& msisdn = subscriber.profile.msisdn;
  if (invoke.ussd == "*#100#") {
    return ussd_result(invoke,
                       msisdn.empty() ? "You have no MSISDN!" : "Your extension is " + msisdn);
  }
  if (invoke.ussd == "*#101#") {
    return ussd_result(invoke, "Your IMSI is " + subscriber.imsi.text());
  }
  return ss_error(invoke,
                  invoke.ussd ? SsError::ss_not_available : SsError::facility_not_supported);
}

}  // namespace

void Hlr::handle(Message message) {
  const auto call = std::make_shared<Call>(session_, std::move(message));
  const Message& received = call->request();
  const std::optional<Imsi> imsi =
      Imsi::parse(wire::from_tbcd(received.find(Tag::imsi).value_or("")));
  if (!received.is_whole() || !imsi) {
    return call->reject(Cause::invalid_mandatory_information,
                        received.is_whole() ? "has no valid IMSI" : "is truncated");
  }
  if (is_for_another_node(received)) {
    return route(session_, call, *imsi);
  }
  if (received.kind() != Kind::request) {
    if (received.type() == Type::insert_data) {
      finish_update(received, *imsi);
    } else if (received.type() == Type::send_auth_info && received.kind() == Kind::report) {
      session_.services().failures.add(auc::Interface::gsup);
      session_.log_event(fmt::format("reports that {} failed to authenticate", imsi->text()));
    }
    return;
  }
  switch (received.type()) {
    case Type::send_auth_info:
      return send_auth_info(*call, *imsi);
    case Type::update_location:
      return update_location(*call, *imsi);
    case Type::purge_ms:
      return purge_ms(*call, *imsi);
    case Type::check_imei:
      return check_imei(*call, *imsi);
    case Type::process_ss:
      return process_ss(*call, *imsi);
    default:
      return call->reject(Cause::not_implemented, "is not supported");
  }
}

void Hlr::send_auth_info(Call& call, Imsi imsi) {
  constexpr std::uint32_t eutran = 3;
  const Message& request = call.request();
  const std::uint32_t count = request.number(Tag::num_vectors);
  auc::VectorRequest asked{.imsi = imsi,
                           .count = count == 0 ? max_tuples : std::min(count, max_tuples),
                           .needs_separation = request.number(Tag::current_rat_type) == eutran};
  if (const std::optional<std::string_view> auts = request.find(Tag::auts)) {
    const std::string_view rand = request.find(Tag::rand).value_or("");
    if (auts->size() != sizeof(auc::Auts) || rand.size() != sizeof(Block)) {
      return call.reject(Cause::invalid_mandatory_information,
                         "needs an AUTS of 14 bytes and a RAND of 16");
    }
    asked.resync = {auc::first_bytes<16>(rand), auc::first_bytes<14>(*auts)};
  }
  session_.batcher().add_for_2g_or_3g(call.requester(), std::move(asked),
                                      auc::then(call, answer_with_tuples));
}

// The node gets the subscriber's data first, and is registered once it has accepted that.
void Hlr::update_location(Call& call, Imsi imsi) {
  hss().check_attach(call.requester(), imsi, node_of(call.request()),
                     auc::then(call, [this](Call& call, const Subscriber& subscriber) {
                       insert_data(call, subscriber);
                     }));
}

void Hlr::insert_data(Call& call, const Subscriber& subscriber) {
  const Message& request = call.request();
  // A node that repeats a request has given up the earlier one.
  std::erase_if(updates_, [&](const auto& earlier) {
    return earlier.first == subscriber.imsi && is_from_same_node(earlier.second, request) &&
           node_of(earlier.second) == node_of(request);
  });
  if (updates_.size() == max_updates) {
    Call(session_, std::move(updates_.front().second))
        .reject(Cause::network_failure, "had no answer to its InsertSubscriberData");
    updates_.pop_front();
  }
  updates_.emplace_back(subscriber.imsi, request);
  call.send(Type::insert_data, Kind::request,
            [&](Writer& out) { write_subscriber_data(out, subscriber.profile, node_of(request)); });
}

void Hlr::finish_update(const Message& reply, Imsi imsi) {
  const auto found = std::find_if(updates_.begin(), updates_.end(), [&](const auto& each) {
    return each.first == imsi && is_from_same_node(each.second, reply) &&
           (!reply.find(Tag::cn_domain) || node_of(reply) == node_of(each.second));
  });
  if (found == updates_.end()) {
    return;
  }
  const auto update = std::make_shared<Call>(session_, std::move(found->second));
  updates_.erase(found);
  if (reply.kind() != Kind::result) {
    return update->fail({auc::Code::unavailable, "the node did not take the subscriber's data"});
  }
  hss().update_location(
      update->requester(),
      {.imsi = imsi, .registration = registration_for(update->request()), .is_admitted = true},
      auc::then(*update,
                [](Call& call, const Subscriber& /*registered*/) { call.answer_empty(); }));
}

void Hlr::purge_ms(Call& call, Imsi imsi) {
  const auc::Registration here = registration_for(call.request());
  hss().purge(call.requester(), imsi, {here.node}, here.name,
              auc::then(call, [](Call& call, const std::vector<Node>& /*purged*/) {
                call.answer_empty();
              }));
}

// Quintet has no list of barred phones, so it allows every one.
void Hlr::check_imei(Call& call, Imsi imsi) {
  const std::string_view encoded = call.request().find(Tag::imei).value_or("");
  const std::string imei =
      auc::parse_imei(wire::from_tbcd(encoded.substr(encoded.empty() ? 0 : 1)));
  if (imei.empty()) {
    return call.reject(Cause::invalid_mandatory_information, "has no valid IMEI");
  }
  hss().report_imei(call.requester(), imsi, imei, std::nullopt, auc::then(call, [](Call& call) {
                      constexpr std::uint8_t ack = 0;
                      call.answer([&](Writer& out) { out.number(Tag::imei_result, ack); });
                    }));
}

// Each answer ends its session, so we keep none.
void Hlr::process_ss(Call& call, Imsi imsi) {
  const Message& request = call.request();
  if (request.number(Tag::session_state) == static_cast<unsigned>(SessionState::end)) {
    return call.finish();
  }
  const std::optional<SsInvoke> invoke = parse_invoke(request.find(Tag::ss_info).value_or(""));
  if (!invoke || !request.find(Tag::session_id)) {
    return call.reject(Cause::not_implemented, "has no session with an Invoke");
  }
  const auto answer = [invoke = *invoke](Call& call, const Subscriber& subscriber) {
    call.answer([&](Writer& out) {
      for (const Tag tag : {Tag::session_id, Tag::message_class}) {
        if (const auto value = call.request().find(tag)) {
          out.text(tag, *value);
        }
      }
      out.number(Tag::session_state, SessionState::end)
          .text(Tag::ss_info, answer_to(invoke, subscriber));
    });
  };
  hss().find_enabled(call.requester(), imsi, auc::then(call, answer));
}

void Hlr::notify(const peers::Notice& notice) {
  const Node node = notice.registration.node;
  Writer out(session_.output());
  out.message(notice.is_update() ? Type::insert_data : Type::location_cancel, Kind::request, [&] {
    out.text(Tag::imsi, wire::to_tbcd(notice.imsi.text()));
    if (!notice.is_update()) {
      out.number(Tag::cancel_type, notice.reason == peers::Notice::Reason::withdrawn ? 1 : 0);
      out.number(Tag::cn_domain, domain_of(node));
      return;
    }
    if (node == Node::sgsn) {
      // Without this flag it would keep the APNs that are removed. Osmocom ignores the flag's
      // value, and Wireshark 4.0 fails on an empty one.
      out.number(Tag::pdp_info_complete, 1);
    }
    write_subscriber_data(out, *notice.profile, node);
  });
}

auc::Registration Hlr::registration_for(const Message& request) const {
  const std::string& client = session_.caller()->client.name;
  return {node_of(request), auc::Interface::gsup, client.substr(client.find(':') + 1), client};
}

}  // namespace quintet::gsup
