// The routes for the server's health, its metrics, its OpenAPI document and the console's files.
#include <boost/json/value.hpp>

#include "api/embedded/embedded.hpp"
#include "api/rest/routes/metrics.hpp"
#include "api/rest/routes/routes.hpp"

namespace quintet::rest {
namespace {

auc::Result<> reply_with_file(Call& call, std::string_view name) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> types{
      {{".html", "text/html; charset=utf-8"},
       {".css", "text/css; charset=utf-8"},
       {".js", "text/javascript; charset=utf-8"},
       {".json", json_type},
       {".svg", "image/svg+xml"}}};
  const std::optional<std::string_view> content = console_file(name);
  if (!content) {
    return fail(auc::Code::not_found, "the console has no such file");
  }
  http::Response& response = call.exchange.response();
  response.static_body = *content;
  response.add_header("Content-Security-Policy",
                      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                      "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors "
                      "'none'; require-trusted-types-for 'script'");
  response.add_header("Referrer-Policy", "no-referrer");
  call.reply(200, std::ranges::find_if(types, [&](auto& type) {
                    return name.ends_with(type.first);
                  })->second);
  return {};
}

}  // namespace

auc::Result<> get_status(Call& call) {
  const auc::Services& services = call.services;
  const auc::VectorStatistics& statistics = services.vectors.statistics();
  boost::json::array peers;
  for (const peers::Directory::Link& link : call.context.peers.links()) {
    peers.emplace_back(link.client);
  }
  call.reply_json(200, {{"version", version()},
                        {"ready", services.health().has_value()},
                        {"throwaway", services.emulator.settings().is_throwaway},
                        {"subscribers", services.subscriber_count()},
                        {"vectors", statistics.vectors.sum()},
                        {"resyncs", statistics.resyncs.sum()},
                        {"failures", services.failures.sum()},
                        {"rules", services.emulator.rule_count()},
                        {"connections", call.context.connections.size()},
                        {"peers", peers}});
  return {};
}

auc::Result<> get_health(Call& call) {
  call.reply_json(200, boost::json::object{{"status", "ok"}});
  return {};
}

auc::Result<> get_readiness(Call& call) {
  return call.services.health().and_then([&] { return get_health(call); });
}

auc::Result<> get_metrics(Call& call) {
  call.exchange.response().body = render_metrics(call.context, call.statistics);
  call.reply(200, "text/plain; version=0.0.4; charset=utf-8");
  return {};
}

auc::Result<> get_openapi(Call& call) {
  call.exchange.response().static_body = openapi_yaml();
  call.reply(200, "application/yaml");
  return {};
}

auc::Result<> get_console(Call& call) {
  return reply_with_file(call, "index.html");
}

auc::Result<> get_console_file(Call& call) {
  return reply_with_file(call, call.path_parameter);
}

}  // namespace quintet::rest
