#include "api/rest/router/router.hpp"

#include <fmt/format.h>

#include "api/rest/router/request_statistics.hpp"
#include "auc/base/base64.hpp"
#include "auc/base/text.hpp"
#include "auc/vectors/loop_batchers.hpp"

namespace quintet::rest {
namespace {

using auc::Code;
using auc::Result;

constexpr std::size_t max_body_bytes = 4 << 20;
constexpr std::size_t max_ignored_body_bytes = 1024;

// Returns the path segment that matches the pattern's {parameter}, or an empty view if the pattern
// has none. Returns nullopt if the path does not match.
std::optional<std::string_view> match(std::string_view pattern, std::string_view path) {
  const std::size_t open = pattern.find('{');
  if (open == std::string::npos) {
    return path == pattern ? std::optional<std::string_view>("") : std::nullopt;
  }
  if (!path.starts_with(pattern.substr(0, open))) {
    return std::nullopt;
  }
  const std::string_view parameter = path.substr(open, path.find('/', open) - open);
  const bool rest_agrees =
      path.substr(open + parameter.size()) == pattern.substr(pattern.find('}') + 1);
  return rest_agrees && !parameter.empty() ? std::optional(parameter) : std::nullopt;
}

// X-API-Key comes first, because behind a proxy Authorization may be the end user's. Basic is for
// programs that can send nothing else, and has the token as its password, decoded into `buffer`.
std::optional<std::string_view> token_in(const http::Request& request, std::string& buffer) {
  if (const std::optional<std::string_view> key = request.header("X-API-Key")) {
    return key;
  }
  constexpr std::string_view bearer = "Bearer ";
  constexpr std::string_view basic = "Basic ";
  const std::string_view credentials = request.header("Authorization").value_or("");
  if (auc::starts_with_ignoring_case(credentials, bearer)) {
    return auc::trim(credentials.substr(bearer.size()));
  }
  if (auc::starts_with_ignoring_case(credentials, basic)) {
    buffer = auc::parse_base64(credentials.substr(basic.size())).value_or("");
    return std::string_view(buffer).substr(buffer.find(':') + 1);
  }
  return std::nullopt;
}

auc::Error unknown_token() {
  return {Code::unauthenticated, "the token is unknown or revoked"};
}

std::optional<auc::Interface> interface_of(const Route& route) {
  if (route.role == auc::Role::digest) {
    return auc::Interface::digest;
  }
  return route.role == auc::Role::vectors ? std::optional(auc::Interface::rest) : std::nullopt;
}

// The state that all connections share.
struct Shared {
  Shared(const Context& context, std::span<const Route> routes) : context(context), routes(routes) {
    if (routes.size() > RequestStatistics::max_routes) {
      throw std::logic_error("there are more routes than RequestStatistics::max_routes");
    }
  }

  const Context& context;
  const std::span<const Route> routes;
  RequestStatistics statistics;
  auc::LoopBatchers batchers{context.services.vectors};
};

class Router final : public http::Handler {
 public:
  Router(Shared& shared, http::Exchange& exchange)
      : routes_(shared.routes),
        call_{shared.context, shared.context.services, shared.statistics,
              shared.batchers.of(exchange.executor().loop()), exchange} {}

  Result<std::size_t> admit() override {
    const Result<> allowed = find_route().and_then([&] { return authorise(); });
    std::optional<net::Identity> identity;
    if (allowed && call_.caller) {
      identity = {call_.caller->id, call_.caller->client.role == auc::Role::admin};
    }
    const Result<> placed = call_.exchange.identify_peer(identity);
    return (allowed ? placed : allowed)
        .and_then([&] { return call_.check_buffer(); })
        .and_then([&]() -> Result<std::size_t> {
          if (route().work == Work::lengthy) {
            call_.exchange.expect_long_work();
          }
          if (route().body_limit) {
            return route().body_limit(call_);
          }
          const bool takes_body = route().method != "GET" && route().method != "DELETE";
          return takes_body ? max_body_bytes : max_ignored_body_bytes;
        });
  }

  Result<> reserve_body(std::size_t bytes) override {
    return route().body_limit ? Result<>() : call_.reserve_buffer(call_.body_share, bytes);
  }

  Result<auc::Budget::Share> reserve_stream(std::size_t bytes) override {
    auc::Budget::Share share;
    return call_.reserve_buffer(share, bytes).map([&] { return std::move(share); });
  }

  void handle() override {
    call_.started = auc::Clock::now();
    // The client may have been removed while the request's body was arriving.
    if (call_.caller && call_.caller->revoked) {
      return call_.fail(unknown_token());
    }
    const Result<> begun = read_query().and_then([&] { return route().action(call_); });
    if (!begun) {
      call_.fail(begun.error());
    }
  }

  void refuse(const auc::Error& error) override { call_.refuse(error); }

 private:
  const Route& route() const { return routes_[*call_.route]; }

  Result<> find_route() {
    const http::Request& request = call_.exchange.request();
    const std::string_view method = request.method == "HEAD" ? "GET" : request.method;
    std::vector<std::string_view> allowed;
    for (std::size_t i = 0; i < routes_.size(); ++i) {
      const std::optional<std::string_view> parameter = match(routes_[i].path, request.path);
      if (parameter && (routes_[i].method == method || routes_[i].method == "*")) {
        call_.route = i;
        call_.path_parameter = *parameter;
        call_.interface = interface_of(routes_[i]);
        return {};
      }
      if (parameter) {
        allowed.push_back(routes_[i].method);
      }
    }
    if (allowed.empty()) {
      return fail(Code::not_found, "no route has this path; /openapi.yaml lists them");
    }
    const std::string methods = auc::join(allowed, ", ");
    call_.exchange.response().add_header("Allow", methods);
    return fail(Code::method_not_allowed, "this path takes only {}", methods);
  }

  Result<> authorise() {
    if (!route().role) {
      return {};
    }
    std::string decoded;
    const std::optional<std::string_view> token = token_in(call_.exchange.request(), decoded);
    // A browser may send Basic credentials by itself, so they open only the harmless Digest route.
    if (!decoded.empty() && route().role != auc::Role::digest) {
      return fail(Code::unauthenticated,
                  "Basic is only for Digest; send the token in Authorization: Bearer");
    }
    if (!token) {
      return fail(Code::unauthenticated, "send a token in Authorization: Bearer, or in X-API-Key");
    }
    call_.caller = tokens_.authenticate(call_.services.registry, *token);
    if (!call_.caller) {
      return auc::fail(unknown_token());
    }
    const auc::Client& client = call_.caller->client;
    if (!client.has_role(*route().role)) {
      return fail(Code::forbidden, "client {} has the role {}, and this route needs {}",
                  client.name, name_of(client.role), name_of(*route().role));
    }
    // While the store is down, a node cannot know which tokens another node has revoked, so it
    // refuses requests. Metrics are exempt because they must report the outage. The admin token is
    // exempt because it belongs to this node alone.
    const bool is_exempt =
        route().role == auc::Role::metrics || client.name == auc::ClientRegistry::admin_name;
    return is_exempt ? Result<>() : call_.services.health();
  }

  // Health checkers and metrics scrapers add query parameters of their own, so the query is ignored
  // outside /v1/.
  Result<> read_query() {
    const std::string_view text =
        route().path.starts_with("/v1/") ? call_.exchange.request().query : "";
    return parse_query(text, route().query).map([&](Query query) {
      call_.query = std::move(query);
    });
  }

  const std::span<const Route> routes_;
  auc::TokenCache tokens_;
  Call call_;
};

}  // namespace

http::Application application(const Context& context, std::span<const Route> routes) {
  return [shared = std::make_shared<Shared>(context, routes)](http::Exchange& exchange) {
    return std::make_unique<Router>(*shared, exchange);
  };
}

}  // namespace quintet::rest
