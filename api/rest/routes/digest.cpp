#include "api/rest/codec/json_body.hpp"
#include "api/rest/codec/verdict_json.hpp"
#include "api/rest/routes/routes.hpp"
#include "auc/base/base64.hpp"
#include "auc/base/hex.hpp"

namespace quintet::rest {
namespace {

namespace digest = auc::digest;
using auc::invalid;
using auc::Result;
using digest::Reason;
using digest::Verdict;

constexpr std::size_t max_realm_bytes = 255;
constexpr std::size_t max_server_data_bytes = 128;
constexpr unsigned max_nonce_uses = 1'000'000;

constexpr auto digest_fields = auc::name_list(
    "realm", "method", "authorization", "username", "algorithm", "qop", "body", "body_base64",
    "response_body", "uri", "public_identity", "source", "max_uses", "next_nonce", "server_data");

// Returns the key under which an end user is rate-limited. An IPv6 address counts as its /64,
// because one host can use a whole /64. Text that is not an IP address is used as it is.
std::string source_of(std::string_view text) {
  const std::optional<net::Address> address = net::Address::parse(auc::trim(text));
  return address ? address->owner().text() : std::string(auc::trim(text));
}

// Makes the checks that both routes share, and then asks the login service for a verdict.
Result<> request_verdict(Call& call, digest::Request&& request, std::string_view algorithm,
                         auc::Done<Verdict> done) {
  const std::optional<digest::Algorithm> parsed = digest::Algorithm::parse(algorithm);
  if (!parsed) {
    return auc::invalid_field("algorithm",
                              "must be AKAv1-, AKAv2- or 2GAKA-, or nothing for a password; then "
                              "MD5, SHA-256 or SHA-512-256; and perhaps -sess");
  }
  request.terms.algorithm = *parsed;
  if (request.realm.empty() || request.realm.size() > max_realm_bytes ||
      std::ranges::any_of(request.realm, auc::is_control)) {
    return auc::invalid_field("realm", "must be 1 to {} bytes, with no control characters",
                              max_realm_bytes);
  }
  if (request.method.empty()) {
    return auc::invalid_field("method", "must be that of the user's request, such as REGISTER");
  }
  if (parsed->family == digest::Family::gsm && !request.server_data.empty()) {
    return auc::invalid_field("server_data", "is not for 2GAKA, whose nonce is only RAND");
  }
  call.services.logins.authenticate(call.requester(), std::move(request), std::move(done));
  return {};
}

digest::Terms read_terms(ObjectReader& fields) {
  digest::Terms terms{.max_uses = fields.count("max_uses", max_nonce_uses)};
  if (const std::optional<std::vector<std::string>> qop = fields.texts("qop")) {
    const auto auth = std::ranges::count(*qop, "auth");
    const auto auth_int = std::ranges::count(*qop, "auth-int");
    if (auth + auth_int != std::ssize(*qop)) {
      fields.reject("qop", "may hold only auth and auth-int");
    }
    terms.auth = auth > 0;
    terms.auth_int = auth_int > 0;
  }
  return terms;
}

std::string read_body(ObjectReader& fields) {
  const std::optional<std::string_view> text = fields.text("body");
  const std::optional<std::string_view> encoded = fields.text("body_base64");
  if (!encoded) {
    return std::string(text.value_or(""));
  }
  const std::optional<std::string> bytes = auc::parse_base64(*encoded);
  if (text || !bytes) {
    fields.reject("body_base64", text ? "cannot go with body" : "is not valid base64");
  }
  return bytes.value_or("");
}

std::string read_server_data(ObjectReader& fields) {
  const std::string_view digits = fields.text("server_data").value_or("");
  std::vector<std::uint8_t> bytes((digits.size() - std::ranges::count(digits, ' ')) / 2);
  if (bytes.size() > max_server_data_bytes || !auc::parse_hex(digits, bytes)) {
    fields.reject("server_data",
                  fmt::format("must be at most {} bytes in hex", max_server_data_bytes));
  }
  return std::string(auc::text_of(bytes));
}

void count_if_denied(Call& call, const Verdict& verdict) {
  if (verdict.reason != Reason::ok && !is_challenge(verdict.reason)) {
    call.services.failures.add(auc::Interface::digest);
  }
}

void reply_with_verdict(Call& call, const Verdict& verdict) {
  count_if_denied(call, verdict);
  append_verdict(call.exchange.response().body, verdict);
  call.reply(200, json_type);
}

// Returns the last entry of X-Forwarded-For, which the proxy itself added. The user could have
// forged any earlier entry.
std::string_view last_forwarded_for(const http::Request& request) {
  std::string_view last;
  for (const http::Request::Header& header : request.headers) {
    if (auc::equal_ignoring_case(header.name, "X-Forwarded-For")) {
      last = header.value.substr(header.value.rfind(',') + 1);
    }
  }
  return last;
}

// The proxy relays this response to an unauthenticated user, so a verdict is sent without a body.
void reply_to_proxy(Call& call, const Result<Verdict>& verdict) {
  http::Response& response = call.exchange.response();
  if (!verdict && verdict.error().code == auc::Code::rate_limited) {
    response.add_header("Retry-After", std::to_string(verdict.error().retry_after.count()));
    call.services.failures.add(auc::Interface::digest);
    call.reply(429);
  } else if (!verdict) {
    call.fail(verdict.error());
  } else if (verdict->reason == Reason::ok) {
    response.add_header("Authentication-Info", verdict->text);
    response.add_header("X-Auth-IMSI", verdict->imsi.text());
    call.reply(200);
  } else if (is_challenge(verdict->reason)) {
    response.add_header("WWW-Authenticate", verdict->text);
    call.reply(401);
  } else {
    count_if_denied(call, *verdict);
    call.reply(403);
  }
}

}  // namespace

Result<> authenticate(Call& call) {
  const Result<Json> json = parse_json(call.body());
  if (!json) {
    return auc::fail(json.error());
  }
  ObjectReader fields(*json, digest_fields);
  fields.require({"realm", "method"});
  const auto text = [&](std::string_view name) {
    return std::string(fields.text(name).value_or(""));
  };
  const std::string_view algorithm = fields.text("algorithm").value_or("AKAv1-MD5");
  digest::Request request{
      .realm = text("realm"),
      .method = text("method"),
      .authorization = text("authorization"),
      .username = text("username"),
      .body = read_body(fields),
      .response_body = text("response_body"),
      .uri = std::optional<std::string>(fields.text("uri")),
      .public_identity = std::optional<std::string>(fields.text("public_identity")),
      .source = source_of(text("source")),
      .terms = read_terms(fields),
      .server_data = read_server_data(fields),
      .next_nonce = fields.flag("next_nonce").value_or(false),
      .may_fall_back = !fields.has("algorithm")};
  if (fields.error()) {
    return auc::fail(*fields.error());
  }
  return request_verdict(call, std::move(request), algorithm, auc::then(call, reply_with_verdict));
}

Result<> forward_auth(Call& call) {
  const http::Request& request = call.exchange.request();
  const QueryReader query(call.query);
  if (!request.header("X-API-Key")) {
    return fail(auc::Code::unauthenticated,
                "send the token in X-API-Key: Authorization is the user's");
  }
  for (const char* name : {"X-Forwarded-Method", "X-Forwarded-Uri"}) {
    if (request.header(name).value_or("").empty()) {
      return invalid("the header {} is required", name);
    }
  }
  const std::uint64_t max_uses =
      auc::parse_number(query.text("max_uses").value_or("1")).value_or(0);
  if (max_uses < 1 || max_uses > max_nonce_uses) {
    return auc::invalid_field("max_uses", "must be a whole number from 1 to {}", max_nonce_uses);
  }
  // Credentials of another scheme are ignored, so that the user gets a Digest challenge (RFC 7235
  // 2.1).
  const std::string_view credentials = request.header("Authorization").value_or("");
  const bool is_digest = auc::starts_with_ignoring_case(credentials, "Digest");
  // The default algorithm is AKAv2, because RFC 4169 1 advises against AKAv1 inside TLS.
  return request_verdict(call,
                         {.realm = query.text("realm").value_or(""),
                          .method = std::string(*request.header("X-Forwarded-Method")),
                          .authorization = std::string(is_digest ? credentials : ""),
                          .uri = std::string(*request.header("X-Forwarded-Uri")),
                          .source = source_of(last_forwarded_for(request)),
                          .terms = {.max_uses = static_cast<std::uint32_t>(max_uses)},
                          .hide_subscribers = true},
                         query.text("algorithm").value_or("AKAv2-MD5"),
                         [owned = call.shared_from_this()](const Result<Verdict>& verdict) {
                           reply_to_proxy(*owned, verdict);
                         });
}

}  // namespace quintet::rest
