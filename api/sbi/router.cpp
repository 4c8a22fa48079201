#include "api/sbi/router.hpp"

#include "api/http/limits.hpp"
#include "api/sbi/peer.hpp"
#include "api/sbi/routes/routes.hpp"
#include "auc/base/text.hpp"
#include "auc/vectors/loop_batchers.hpp"

namespace quintet::sbi {
namespace {

// Returns the first segment of `path`, and removes it together with its slash.
std::string_view take_segment(std::string_view& path) {
  const std::string_view segment = path.substr(0, path.find('/'));
  path.remove_prefix(std::min(segment.size() + 1, path.size()));
  return segment;
}

bool matches(std::string_view pattern, std::string_view path, std::span<std::string_view> found) {
  while (!pattern.empty()) {
    const std::string_view expected = take_segment(pattern);
    const std::string_view given = take_segment(path);
    if (expected == "*" && !given.empty()) {
      found.front() = given;
      found = found.subspan(1);
    } else if (expected != given) {
      return false;
    }
  }
  return path.empty();
}

// The state that all connections share.
struct Shared {
  explicit Shared(const Context& context) : context(context) {}

  const Context& context;
  auc::LoopBatchers batchers{context.services.vectors};
  // A peer's first streams arrive before it has a client, and so a buffer, of its own.
  auc::Budget buffer_of_new_peers{64 << 20};
};

class Router final : public http::Handler {
 public:
  Router(Shared& shared, http::Exchange& exchange)
      : shared_(shared),
        call_{shared.context, shared.context.services,
              shared.batchers.of(exchange.executor().loop()), exchange} {}

  auc::Result<std::size_t> admit() override {
    if (!peer_) {
      peer_ = Peer::of(call_.exchange, call_.context);
    }
    if (const std::shared_ptr<auc::Caller>& caller = peer_->caller(); caller != call_.caller) {
      call_.caller = caller;
    }
    return call_.exchange.identify_peer(peer_->identity())
        .and_then([&] { return find_route(); })
        .map([] { return http::max_unreserved_body; });
  }

  // No route takes a body so large that it would have to be reserved.
  auc::Result<> reserve_body(std::size_t /*bytes*/) override {
    return auc::fail(http::body_too_large(http::max_unreserved_body));
  }

  auc::Result<auc::Budget::Share> reserve_stream(std::size_t bytes) override {
    auc::Budget& buffer = call_.caller ? call_.caller->buffer : shared_.buffer_of_new_peers;
    if (auc::Budget::Share share = buffer.take(bytes)) {
      return share;
    }
    return fail(auc::Code::rate_limited,
                "this peer has too many unfinished requests (--client-buffer)");
  }

  void handle() override {
    if (call_.caller) {
      return act(call_);
    }
    peer_->add_client(call_.exchange.executor(),
                      auc::then(call_, [](Call& call, std::shared_ptr<auc::Caller> caller) {
                        call.caller = std::move(caller);
                        act(call);
                      }));
  }

  void refuse(const auc::Error& error) override { call_.refuse(error); }

 private:
  static void act(Call& call) {
    const auc::Result<> begun =
        rest::parse_json(call.exchange.request().body).and_then([&](rest::Json json) {
          ObjectReader body(json, ObjectReader::any_fields);
          for (const std::string_view name : call.route->mandatory) {
            body.require({name});
          }
          return body.error() ? auc::fail(*body.error()) : call.route->action(call, body);
        });
    if (!begun) {
      call.fail(begun.error());
    }
  }

  // OAI has one version for all of the UDM's services, so v1 stands for each service's own.
  auc::Result<> find_route() {
    const http::Request& request = call_.exchange.request();
    std::string_view path = request.path.substr(request.path.starts_with('/') ? 1 : 0);
    const std::optional<Service> service = auc::from_name<Service>(take_segment(path));
    const std::string_view version = take_segment(path);
    if (!service || (version != traits_of(*service).version && version != "v1")) {
      return fail(auc::Code::not_found, "the path starts with no service and version that we have");
    }
    if (std::ranges::count(call_.context.offered, *service) == 0) {
      return fail(auc::Code::not_found, "{} is not in --sbi-services", auc::name_of(*service));
    }
    std::vector<std::string_view> allowed;
    for (const Route& route : routes) {
      if (route.service == service && matches(route.path, path, call_.parameters)) {
        if (route.method == request.method) {
          call_.route = &route;
          return {};
        }
        allowed.push_back(route.method);
      }
    }
    if (allowed.empty()) {
      return fail(auc::Code::not_found, "{} has no resource {} here", auc::name_of(*service),
                  auc::quote(path.substr(path.rfind('/') + 1)));
    }
    const std::string methods = auc::join(allowed, ", ");
    call_.exchange.response().add_header("Allow", methods);
    return fail(auc::Code::method_not_allowed, "this path takes only {}", methods);
  }

  Shared& shared_;
  std::shared_ptr<Peer> peer_;
  Call call_;
};

}  // namespace

http::Application application(const Context& context) {
  return [shared = std::make_shared<Shared>(context)](http::Exchange& exchange) {
    return std::make_unique<Router>(*shared, exchange);
  };
}

}  // namespace quintet::sbi
