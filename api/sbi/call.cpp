#include "api/sbi/call.hpp"

#include <boost/json/serialize.hpp>

#include "api/rest/codec/query.hpp"
#include "api/sbi/problem.hpp"

namespace quintet::sbi {
namespace {

bool is_authority(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) {
    return auc::is_letter(c) || auc::is_digit(c) ||
           std::string_view(".-_:[]").find(c) != std::string::npos;
  });
}

}  // namespace

// Unlike REST, this ignores the parameters that it does not know, and takes JSON that a core has
// not escaped.
std::optional<std::string> Call::query(std::string_view name) const {
  std::optional<std::string> found;
  for (const std::string& parameter : auc::split(exchange.request().query, '&')) {
    if (parameter.starts_with(name) && parameter[name.size()] == '=') {
      std::string value = parameter.substr(name.size() + 1);
      std::ranges::replace(value, '+', ' ');
      found = (found ? *found + ',' : "") + rest::decode_segment(value).value_or(value);
    }
  }
  return found;
}

void Call::reply(unsigned status) {
  http::Response& response = exchange.response();
  response.status = status;
  if (!response.body.empty()) {
    response.headers.append("Content-Type: application/json\r\n");
  }
  record_and_reset(false);
  exchange.respond();
}

void Call::reply_json(unsigned status, const boost::json::value& json) {
  exchange.response().body = serialize(json);
  reply(status);
}

// Open5GS needs an absolute URI, and sends its later requests to that host and port.
void Call::reply_created(std::string_view id, std::string json) {
  const http::Request& request = exchange.request();
  const std::string_view host = request.header("Host").value_or("");
  const std::string root =
      is_authority(host) ? fmt::format("{}://{}", context.has_tls ? "https" : "http", host) : "";
  exchange.response().add_header(
      "Location", fmt::format("{}{}{}{}", root, request.path, id.empty() ? "" : "/", id));
  exchange.response().body = std::move(json);
  reply(201);
}

void Call::refuse(const auc::Error& error) {
  http::Response& response = exchange.response();
  write_problem(response, error, route);
  const bool is_flood = !caller || error.code == auc::Code::rate_limited;
  if (is_flood && error.cause != auc::Cause::rule) {
    auc::PenaltyPacer& pacer = caller ? caller->refused : services.registry.unauthenticated();
    response.pause = pacer.book(auc::penalty_per_request, auc::Clock::now());
  }
  if (route) {
    services.failures.add(auc::Interface::nudm);
  }
  // The timeline has the other refusals, and a core's own log seldom says more than the status.
  if (caller && (error.code == auc::Code::invalid_request || error.code == auc::Code::not_found)) {
    context.directory.log_event(auc::PeerProtocol::sbi, caller->client.name,
                                "is refused: " + error.detail);
  }
  record_and_reset(true);
}

void Call::fail(const auc::Error& error) {
  if (error.is_unanswered()) {
    return exchange.withhold_response(error.cause == auc::Cause::rule_disconnects);
  }
  refuse(error);
  exchange.respond();
}

void Call::record_and_reset(bool has_failed) {
  if (caller) {
    caller->requests.fetch_add(1, std::memory_order_relaxed);
  }
  if (caller && has_failed) {
    ++caller->errors;
  }
  route = nullptr;
}

}  // namespace quintet::sbi
