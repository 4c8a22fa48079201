#include "api/rest/codec/event_json.hpp"

#include <boost/json/value.hpp>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "auc/base/time_text.hpp"

namespace quintet::rest {
namespace {

namespace json = boost::json;
namespace digest = auc::digest;
namespace event = auc::event;
using auc::Code;
using auc::Event;

std::string_view words_for(Code code, auc::Cause cause) {
  switch (cause) {
    case auc::Cause::wrong_identity:
      return "the public identity is not one of its own";
    case auc::Cause::wrong_scheme:
      return "the scheme is not one that we have";
    case auc::Cause::no_password:
      return "plain Digest was asked for, and it has no password";
    case auc::Cause::no_card:
      return "AKA was asked for, and it has no card";
    case auc::Cause::no_circuit:
      return "it has no circuit-switched service";
    case auc::Cause::barred_access:
      return "its access restrictions rule out this kind of radio";
    case auc::Cause::other_aaa:
      return "another AAA server serves it";
    case auc::Cause::no_apn:
      return "it has no APN, or no packet service";
    case auc::Cause::other_scscf:
      return "another S-CSCF serves it";
    case auc::Cause::not_registered:
      return "it is not registered there";
    case auc::Cause::unsupported_scheme:
      return "its protection scheme is not the null scheme, profile A or profile B";
    case auc::Cause::unknown_home_key:
      return "the key id is unknown";
    case auc::Cause::wrong_profile:
      return "it has the wrong profile for that key";
    case auc::Cause::wrong_public_key:
      return "its tag is wrong, so the card has another public key under this id";
    case auc::Cause::bad_scheme_output:
      return "its output is malformed";
    case auc::Cause::missing_field:
    case auc::Cause::rule:
    case auc::Cause::rule_drops:
    case auc::Cause::rule_disconnects:
    case auc::Cause::none:
      break;
  }
  switch (code) {
    case Code::unknown_subscriber:
      return "there is no such subscriber";
    case Code::subscriber_disabled:
      return "it is disabled";
    case Code::forbidden:
      return "it is outside this client's IMSI prefixes or vector types";
    case Code::invalid_auts:
      return "the AUTS has a wrong MAC-S, so the card's keys may differ from ours";
    case Code::unsupported_vector_type:
      return "its card cannot use this type of vector";
    case Code::sqn_exhausted:
      return "its SQN is used up";
    case Code::rate_limited:
      return "over a rate limit";
    case Code::unavailable:
      return "the store was down";
    default:
      return "the request was invalid";
  }
}

std::string_view words_for(digest::Reason reason) {
  constexpr auto words = auc::name_list(
      "Logged in", "Challenged", "Challenged after a resync",
      "Challenged again, since the nonce was unknown, old or used", "Asked for its identity",
      "Login denied: the response is wrong, so the card's keys may differ from ours",
      "Login denied: there is no such subscriber", "Login denied: it is disabled",
      "Login denied: the AUTS is wrong", "Login denied: the public identity is not one of its own",
      "Login denied: the header is malformed");
  static_assert(words.size() == auc::names<digest::Reason>.size());
  return words.at(static_cast<std::size_t>(reason));
}

// Each of these adds the fields of its kind of event, and returns the summary.

std::string summarise(const event::Vectors& vectors, json::object& fields) {
  const bool has_sqn = vectors.type() != auc::VectorType::gsm;
  fields.insert({{"type", name_of(vectors.type())},
                 {"count", vectors.count()},
                 {"sqn", has_sqn ? json::value(vectors.last_sqn()) : json::value()}});
  if (vectors.rand != Block{}) {
    fields["rand"] = auc::to_hex(vectors.rand);
  }
  if (vectors.autn != Block{}) {
    fields["autn"] = auc::to_hex(vectors.autn);
  }
  return fmt::format(
      "Got {}{}", auc::counted(vectors.count(), fmt::format("{} vector", name_of(vectors.type()))),
      has_sqn ? fmt::format(", up to SQN {}", vectors.last_sqn()) : "");
}

std::string summarise(const event::Resynchronised& resynchronised, json::object& fields) {
  const auto [action, sqn_ms, sqn_he] = resynchronised.resync;
  fields.insert({{"action", name_of(action)}, {"sqn_ms", sqn_ms}, {"sqn_he", sqn_he}});
  return fmt::format("Resync: the card was at SQN {} and we at {}, so ours was {}", sqn_ms, sqn_he,
                     name_of(action));
}

std::string summarise(const event::Refused& refused, json::object& fields) {
  fields.insert({{"code", name_of(refused.code)}, {"count", refused.count}});
  std::string subject;
  if (is_about_a_suci(refused.cause)) {
    fields["key_id"] = refused.key_id;
    subject = fmt::format(" a SUCI with key id {}{}", refused.key_id, refused.count > 1 ? "," : "");
  }
  return fmt::format("Refused{}{}: {}", subject,
                     refused.count > 1 ? fmt::format(" {} times", refused.count) : "",
                     words_for(refused.code, refused.cause));
}

std::string summarise(const event::Authentication& authentication, json::object& fields) {
  fields["success"] = authentication.has_succeeded;
  return authentication.has_succeeded
             ? "Authenticated: the AUSF has accepted its response"
             : "Authentication failed: the AUSF has refused its response, so the card's keys or "
               "its serving network may differ from ours";
}

std::string summarise(const event::DigestVerdict& verdict, json::object& fields) {
  const std::string algorithm = verdict.algorithm.name();
  fields.insert({{"algorithm", algorithm},
                 {"result", result_of(verdict.reason)},
                 {"reason", auc::name_of(verdict.reason)}});
  const bool has_wrong_password =
      verdict.algorithm.is_plain() && verdict.reason == digest::Reason::wrong_response;
  return fmt::format(
      "{} ({})",
      has_wrong_password ? "Login denied: the password is wrong" : words_for(verdict.reason),
      algorithm);
}

std::string summarise(const event::Edited& edited, json::object& fields) {
  const std::vector<std::string_view> changes = edited.change_names();
  fields["changes"] = json::array(changes.begin(), changes.end());
  return changes.empty() ? "Saved with no change"
                         : fmt::format("Edited: {}", auc::join(changes, ", "));
}

std::string summarise(const event::Registered& registered, json::object& fields) {
  fields["node"] = name_of(registered.node);
  return fmt::format("Registered at its {}", traits_of(registered.node).title);
}

std::string summarise(const event::Deregistered& deregistered, json::object& fields) {
  fields["node"] = name_of(deregistered.node);
  return fmt::format("No longer registered at its {}", traits_of(deregistered.node).title);
}

std::string summarise(const event::RuleApplied& applied, json::object& fields) {
  fields.insert({{"rule", applied.rule}, {"action", applied.action}});
  return fmt::format("Rule {} acts on this request: {}", applied.rule, applied.action);
}

std::string summarise(const event::Created& /*created*/, json::object& /*fields*/) {
  return "Added";
}

std::string summarise(const event::Imported& /*imported*/, json::object& /*fields*/) {
  return "Imported from a file";
}

std::string summarise(const event::Removed& /*removed*/, json::object& /*fields*/) {
  return "Removed";
}

}  // namespace

json::object origin_of(const Event& event, const auc::ClientRegistry& clients) {
  const std::string client = clients.name_of(event.client);
  return {{"time", auc::precise_time_text(event.time)},
          {"client", client.empty() ? json::value() : json::value(client)}};
}

json::object to_json(const Event& event, const auc::ClientRegistry& clients) {
  json::object fields = origin_of(event, clients);
  const auto describe = [&]<class Kind>(const Kind& what) {
    fields["kind"] = Kind::kind;
    const std::string summary = summarise(what, fields);
    fields["summary"] = summary;
  };
  std::visit(describe, event.what);
  return fields;
}

}  // namespace quintet::rest
