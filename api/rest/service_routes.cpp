// The routes that tell of the server itself.
#include <boost/json/value.hpp>

#include "api/embedded.hpp"
#include "api/rest/metrics.hpp"

namespace quintet::rest {

auc::Result<> get_health(Call& call) {
  call.reply_json(200, boost::json::object{{"status", "ok"}});
  return {};
}

auc::Result<> get_readiness(Call& call) {
  return call.services.store.health().and_then([&] { return get_health(call); });
}

auc::Result<> get_metrics(Call& call) {
  call.exchange.response().body = render_metrics(call.services, call.statistics);
  call.reply(200, "text/plain; version=0.0.4; charset=utf-8");
  return {};
}

auc::Result<> get_openapi(Call& call) {
  call.exchange.response().body = openapi_yaml();
  call.reply(200, "application/yaml");
  return {};
}

}  // namespace quintet::rest
