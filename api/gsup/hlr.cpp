#include "api/gsup/hlr.hpp"

#include "auc/mobility.hpp"
#include "milenage/gsm.hpp"

namespace quintet::gsup {
namespace {

using auc::Imsi;
using auc::Node;
using auc::Relocated;
using auc::Result;
using auc::Subscriber;

constexpr std::uint32_t max_tuples = 5;  // all that libosmocore has room for
constexpr std::size_t max_updates = 4096;

// As in osmo-hlr, one that names no domain is an SGSN.
Node node_of(const Message& request) {
  return request.number(Tag::cn_domain) == static_cast<unsigned>(Domain::circuit) ? Node::vlr
                                                                                  : Node::sgsn;
}

// A proxy names the node behind it.
bool is_from_same_node(const Message& one, const Message& other) {
  const auto source = other.find(Tag::source_name);
  return !source || source == one.find(Tag::source_name);
}

Domain domain_of(Node node) {
  return node == Node::vlr ? Domain::circuit : Domain::packet;
}

// A wrong AUTS is no "IMSI unknown", on which a phone would give up its SIM until it restarts.
Cause cause_of(auc::Code code) {
  switch (code) {
    case auc::Code::unknown_subscriber:
      return Cause::imsi_unknown;
    case auc::Code::subscriber_disabled:
    case auc::Code::forbidden:
      return Cause::plmn_not_allowed;
    case auc::Code::rate_limited:
      return Cause::congestion;
    default:
      return Cause::network_failure;
  }
}

// A quintet has its triplet too, for a phone on 2G (TS 33.102 6.8.1.2).
void write_tuple(Writer& out, const auc::Vector& vector) {
  const Bytes<32>& keys = vector.keys.expose();
  out.bytes(Tag::rand, vector.rand);
  if (peers::VectorQueue::is_triplet(vector)) {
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

std::string with_length(const std::string& bytes) {
  return static_cast<char>(bytes.size()) + bytes;
}

// With the default profile any APN will do, as with osmo-hlr.
void write_apns(Writer& out, const auc::ServiceProfile& service) {
  const std::vector<auc::Apn> apns =
      service.has_own_apns() ? service.apns() : std::vector<auc::Apn>{{"*"}};
  for (std::size_t i = 0; i < apns.size(); ++i) {
    std::string labels;
    for (const std::string& label : auc::split(apns[i].name, '.')) {
      labels += with_length(label);
    }
    out.group(Tag::pdp_info,
              [&] { out.number(Tag::pdp_context_id, i + 1).text(Tag::apn, labels); });
  }
}

}  // namespace

void Hlr::send(const Message& request, Type type, Kind kind, auto body) {
  Writer out(session_.output());
  out.message(type, kind, [&] {
    out.text(Tag::imsi, request.find(Tag::imsi).value_or(""));
    body(out);
    if (const auto source = request.find(Tag::source_name)) {  // behind a proxy
      out.text(Tag::destination_name, *source);
    }
  });
}

void Hlr::answer(const Message& request, auto body) {
  ++session_.caller()->requests;
  send(request, request.type(), Kind::result, body);
}

void Hlr::refuse(const Message& request, Cause cause) {
  constexpr std::uint8_t session_end = 3;
  constexpr std::uint8_t facility_not_implemented = 69;  // TS 24.011 8.2.5.4
  ++session_.caller()->requests;
  ++session_.caller()->errors;
  send(request, request.type(), Kind::error, [&](Writer& out) {
    out.number(Tag::cause, cause);
    // By these an MSC finds the USSD or SMS transaction that has failed.
    for (const Tag tag : {Tag::session_id, Tag::sm_rp_mr, Tag::message_class}) {
      if (const auto value = request.find(tag)) {
        out.text(tag, *value);
      }
    }
    if (request.find(Tag::sm_rp_mr)) {
      out.number(Tag::sm_rp_cause, facility_not_implemented);
    }
    if (request.find(Tag::session_id)) {
      out.number(Tag::session_state, session_end);
    }
  });
}

void Hlr::refuse(const Message& request, const auc::Error& error) {
  session_.note(fmt::format("request {:#04x} is refused: {}", static_cast<unsigned>(request.type()),
                            error.detail));
  refuse(request, cause_of(error.code));
}

void Hlr::reject(const Message& request, Cause cause, std::string_view why) {
  session_.complain(fmt::format("message {:#04x} {}", static_cast<unsigned>(request.type()), why));
  if (request.kind() == Kind::request) {
    refuse(request, cause);
  }
}

void Hlr::handle(const Message& message) {
  const std::optional<Imsi> imsi =
      Imsi::parse(peers::from_tbcd(message.find(Tag::imsi).value_or("")));
  if (!message.is_whole() || !imsi) {
    return reject(message, Cause::invalid_mandatory_information,
                  message.is_whole() ? "has no valid IMSI" : "is truncated");
  }
  if (message.kind() != Kind::request) {
    if (message.type() == Type::insert_data) {
      finish_update(message, *imsi);
    } else if (message.type() == Type::send_auth_info && message.kind() == Kind::report) {
      session_.note(fmt::format("reports that {} failed to authenticate", imsi->text()));
    }
    return;
  }
  switch (message.type()) {
    case Type::send_auth_info:
      return send_auth_info(message, *imsi);
    case Type::update_location:
      return update_location(message, *imsi);
    case Type::purge_ms:
      return purge_ms(message, *imsi);
    case Type::check_imei:
      return check_imei(message, *imsi);
    default:
      return reject(message, Cause::not_implemented, "is not supported");
  }
}

void Hlr::send_auth_info(const Message& request, Imsi imsi) {
  constexpr std::uint32_t eutran = 3;
  const std::uint32_t count = request.number(Tag::num_vectors);
  auc::VectorRequest asked{.imsi = imsi,
                           .count = count == 0 ? max_tuples : std::min(count, max_tuples),
                           .needs_separation = request.number(Tag::current_rat_type) == eutran};
  if (const std::optional<std::string_view> auts = request.find(Tag::auts)) {
    const std::string_view rand = request.find(Tag::rand).value_or("");
    if (auts->size() != sizeof(auc::Auts) || rand.size() != sizeof(Block)) {
      return reject(request, Cause::invalid_mandatory_information,
                    "needs an AUTS of 14 bytes and a RAND of 16");
    }
    asked.resync = {auc::first_bytes<16>(rand), auc::first_bytes<14>(*auts)};
  }
  session_.vectors().add_for_either(
      session_.caller(), std::move(asked), [this, request](const auto& vectors) {
        if (!vectors) {
          return refuse(request, vectors.error());
        }
        answer(request, [&](Writer& out) {
          for (const auc::Vector& vector : *vectors) {
            out.group(Tag::auth_tuple, [&] { write_tuple(out, vector); });
          }
        });
      });
}

// The node gets the subscriber's data first, and is registered once it has taken that.
void Hlr::update_location(const Message& request, Imsi imsi) {
  if (!is_admitted(request, imsi)) {
    return;
  }
  const auto check = [=, this](const Result<Subscriber>& found) {
    const Result<> allowed =
        found.and_then([&](auto& subscriber) { return may_attach(subscriber, node_of(request)); });
    if (allowed) {
      return insert_data(request, *found);
    }
    const bool lacks_apn = allowed.error().code == auc::Code::forbidden;
    session_.record_refusal(*session_.caller(), imsi, allowed.error().code,
                            lacks_apn ? auc::Event::Remark::no_apn : auc::Event::Remark::none);
    lacks_apn ? refuse(request, Cause::gprs_not_allowed) : refuse(request, allowed.error());
  };
  session_.services().store.find(imsi, session_.then<Subscriber>(check));
}

void Hlr::insert_data(const Message& request, const Subscriber& subscriber) {
  std::erase_if(updates_, [&](const auto& earlier) {  // which its node has given up
    return earlier.first == subscriber.imsi && is_from_same_node(earlier.second, request) &&
           node_of(earlier.second) == node_of(request);
  });
  if (updates_.size() == max_updates) {
    reject(updates_.front().second, Cause::network_failure,
           "had no answer to its InsertSubscriberData");
    updates_.pop_front();
  }
  updates_.emplace_back(subscriber.imsi, request);
  send(request, Type::insert_data, Kind::request, [&](Writer& out) {
    if (!subscriber.profile.msisdn.empty()) {
      out.text(Tag::msisdn, with_length(peers::to_tbcd(subscriber.profile.msisdn)));
    }
    if (node_of(request) == Node::sgsn) {
      write_apns(out, subscriber.profile.service);
    }
    out.number(Tag::cn_domain, domain_of(node_of(request)));
  });
}

void Hlr::finish_update(const Message& reply, Imsi imsi) {
  const auto found = std::find_if(updates_.begin(), updates_.end(), [&](const auto& each) {
    return each.first == imsi && is_from_same_node(each.second, reply) &&
           (!reply.find(Tag::cn_domain) || node_of(reply) == node_of(each.second));
  });
  if (found == updates_.end()) {
    return;
  }
  const Message request = std::move(found->second);
  updates_.erase(found);
  if (reply.kind() != Kind::result) {
    return refuse(request, {auc::Code::unavailable, "the node did not take the subscriber's data"});
  }
  const auc::Registration here = registration_for(request);
  relocate(
      request, imsi, [here](Subscriber& subscriber) { return attach(subscriber, here); },
      [=, this](const Relocated& moved) {
        session_.services().directory.cancel_if_left(moved, here.node,
                                                     peers::Cancellation::Reason::moved);
        answer(request, [](Writer& /*out*/) {});
      });
}

void Hlr::purge_ms(const Message& request, Imsi imsi) {
  const auto move = [here = registration_for(request)](Subscriber& subscriber) {
    purge(subscriber, here.node, here.name);
    return Result<>();
  };
  if (is_admitted(request, imsi)) {
    relocate(request, imsi, move,
             [=, this](const Relocated& /*moved*/) { answer(request, [](Writer& /*out*/) {}); });
  }
}

// Every phone is allowed.
void Hlr::check_imei(const Message& request, Imsi imsi) {
  constexpr std::uint8_t ack = 0;
  const std::string_view encoded = request.find(Tag::imei).value_or("");
  const std::string imei = peers::from_tbcd(encoded.substr(encoded.empty() ? 0 : 1));
  if (!auc::is_digits(imei, 14, 16)) {
    return reject(request, Cause::invalid_mandatory_information, "has no valid IMEI");
  }
  const auto move = [imei](Subscriber& subscriber) {
    subscriber.whereabouts.imei = imei.substr(0, 14);
    return Result<>();
  };
  if (is_admitted(request, imsi)) {
    relocate(request, imsi, move, [=, this](const Relocated& /*moved*/) {
      answer(request, [&](Writer& out) { out.number(Tag::imei_result, ack); });
    });
  }
}

void Hlr::cancel(const peers::Cancellation& cancellation) {
  const bool is_withdrawn = cancellation.reason == peers::Cancellation::Reason::withdrawn;
  Writer out(session_.output());
  out.message(Type::location_cancel, Kind::request, [&] {
    out.text(Tag::imsi, peers::to_tbcd(cancellation.subscriber.imsi.text()));
    out.number(Tag::cancel_type, is_withdrawn ? 1 : 0);
    out.number(Tag::cn_domain, domain_of(cancellation.registration.node));
  });
}

bool Hlr::is_admitted(const Message& request, Imsi imsi) {
  const Result<> admitted = session_.services().vectors.charge(*session_.caller(), imsi);
  if (!admitted) {
    refuse(request, admitted.error());
  }
  return admitted.has_value();
}

void Hlr::relocate(const Message& request, Imsi imsi, auc::Store::Move move,
                   std::function<void(const Relocated&)> next) {
  session_.relocate(session_.caller(), imsi, std::move(move),
                    [=, this](const Result<Relocated>& moved) {
                      moved ? next(*moved) : refuse(request, moved.error());
                    });
}

auc::Registration Hlr::registration_for(const Message& request) const {
  const std::string& client = session_.caller()->client.name;
  return {node_of(request), client.substr(client.find(':') + 1), client};
}

}  // namespace quintet::gsup
