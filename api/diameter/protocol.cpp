// The base protocol (RFC 6733 5): capabilities, the watchdog and disconnection.
#include <ctime>

#include "api/diameter/procedures.hpp"
#include "auc/random.hpp"

namespace quintet::diameter {
namespace {

using auc::Result;
using CallPointer = std::shared_ptr<Call>;

constexpr std::array applications{Application::cx, Application::s6a};

bool is_ours(Application application) {
  return std::ranges::count(applications, application) > 0;
}

bool shares_application(const Reader& avps) {
  const auto offers = [&](const Avp& avp) {
    return std::ranges::any_of(avps.all(avp), [&](const Item& item) {
      const Application offered{avps.number(avp, item).value_or(0)};
      return is_ours(offered) || offered == Application::relay;
    });
  };
  return offers(avp::auth_application_id) || offers(avp::acct_application_id) ||
         std::ranges::any_of(avps.all(avp::vendor_specific_application_id), [&](const Item& item) {
           return shares_application(avps.inside(item));
         });
}

bool insists_on_tls(const Reader& avps) {
  const std::vector<Item> offers = avps.all(avp::inband_security_id);
  return !offers.empty() && std::ranges::none_of(offers, [&](const Item& item) {
    return avps.number(avp::inband_security_id, item) == 0;
  });
}

std::uint32_t result_in(const Reader& avps) {
  const std::optional<Reader> experimental = avps.group(avp::experimental_result);
  return (experimental ? experimental->number(avp::experimental_result_code)
                       : avps.number(avp::result_code))
      .value_or(0);
}

// Serves as both of a request's identifiers, and in its Session-Id.
std::uint32_t next_identifier() {
  static std::atomic<std::uint32_t> next = auc::random_value<std::uint32_t>();
  return next++;
}

class Session final : public peers::Session {
 public:
  Session(net::Accepted accepted, const peers::Services& services, const Identity& self, Role role)
      : peers::Session(std::move(accepted), services, peers::Interface::diameter),
        self_(self),
        role_(role) {}

 private:
  Result<std::size_t> size_of(std::string_view input) const override {
    if (!input.empty() && input.front() != Header::version) {
      return auc::invalid("the message's version is not 1, so it is not Diameter in clear");
    }
    if (input.size() < 4) {
      return 0;
    }
    const std::size_t length = Header::length_of(input);
    if (length < Header::size || length % 4 != 0 || length > max_input) {
      return auc::invalid("the message's length is {}, and must be a multiple of 4 from {} to {}",
                          length, Header::size, max_input);
    }
    return length;
  }

  void handle(std::string_view message) override {
    const auto call = std::make_shared<Call>(*this, self_, message);
    const Header& header = call->header;
    const bool is_greeting = header.command == Command::capabilities_exchange;
    if (!caller() && (!is_greeting || header.has(Header::request) != (role_ == Role::responder))) {
      return drop("the first message must exchange capabilities (CER, CEA)");
    }
    if (!header.has(Header::request)) {
      return take_answer(*call);
    }
    if (header.has(Header::error)) {
      return call->refuse(status::invalid_hdr_bits, "a request must not have the E bit");
    }
    call->avps.check();
    call->avps.require({avp::origin_host, avp::origin_realm});
    if (is_greeting) {
      exchange_capabilities(call);
    } else if (header.command != Command::device_watchdog &&
               header.command != Command::disconnect_peer) {
      route(call);
    } else if (call->is_well_formed()) {
      const auto answer = [call] { call->answer(status::success); };
      header.command == Command::disconnect_peer ? end(answer) : answer();
    }
  }

  void exchange_capabilities(const CallPointer& call) {
    call->in_refusal = [this](Writer& out) { write_capabilities(out); };
    const auto accept = [call] { call->answer(status::success, call->in_refusal); };
    const auto refuse = [this, call](Status status, std::string_view why) {
      call->answer(status, [&](Writer& out) { out.text(avp::error_message, why); });
      drop(why);
    };
    const std::string host = call->avps.identity(avp::origin_host);
    const bool is_shared = shares_application(call->avps);
    const bool needs_tls = insists_on_tls(call->avps);
    if (!call->is_well_formed()) {
      end();
    } else if (!is_shared) {
      refuse(status::no_common_application, "the CER offers neither Cx, S6a nor relaying");
    } else if (needs_tls) {
      refuse(status::no_common_security, "the CER insists on TLS; turn that off for this peer");
    } else if (caller()) {
      accept();
    } else {
      enrol(auc::lower_case(host), [this, accept, refuse](const auto& enrolled) {
        if (!enrolled) {
          const bool may_pass = enrolled.error().code == auc::Code::unavailable;
          return refuse(may_pass ? status::too_busy : status::unknown_peer,
                        enrolled.error().detail);
        }
        welcome(*enrolled);
        accept();
      });
    }
  }

  void take_answer(const Call& answer) {
    const Command command = answer.header.command;
    const std::uint32_t result = result_in(answer.avps);
    const std::string host = answer.avps.identity(avp::origin_host);
    if (command == Command::disconnect_peer) {
      end();
    } else if (!caller() && (result != status::success.code || host.empty())) {
      drop(fmt::format("answered our CER with {}", result));
    } else if (!caller()) {
      enrol(auc::lower_case(host), [this](const auto& enrolled) {
        enrolled ? welcome(*enrolled) : drop(enrolled.error().detail);
      });
    } else if (result != status::success.code) {
      note(fmt::format("answered {} with {}", answer.header.name(), result));
    }
  }

  void route(const CallPointer& call) {
    const Header& header = call->header;
    const auto* const found = std::ranges::find_if(routes, [&](const Route& each) {
      return each.application == header.application && each.command == header.command;
    });
    if (found == routes.end()) {
      return is_ours(header.application) || header.application == Application::base
                 ? call->refuse(status::command_unsupported, "this command is unknown")
                 : call->refuse(status::application_unsupported,
                                "the application is neither Cx nor S6a");
    }
    const std::vector<Item> relays = call->avps.all(avp::route_record);
    if (std::ranges::any_of(relays, [&](const Item& each) {
          return auc::equal_ignoring_case(each.data, self_.host);
        })) {
      return call->refuse(status::loop_detected, "a Route-Record has our own identity");
    }
    call->avps.require({avp::session_id});
    const std::string origin =
        relays.empty() ? "" : auc::lower_case(call->avps.identity(avp::origin_host));
    const auc::Client& own = caller()->client;
    const bool is_restricted = own.rate || !own.imsi_prefixes.empty() || !own.types.empty();
    origin.empty() || is_restricted ? found->procedure(call)
                                    : serve_relayed(call, origin, found->procedure);
  }

  // Each node behind a relay caches its own vectors, and so needs its own IND. It shares the
  // relay's client if that has limits of its own, or there is no room for more.
  void serve_relayed(const CallPointer& call, const std::string& origin, Procedure* procedure) {
    const auto known = origins_.find(origin);
    if (known != origins_.end() && !known->second->revoked) {
      call->caller = known->second;
      return procedure(call);
    }
    enrol(origin, [=, this](const auto& enrolled) {
      if (!enrolled && enrolled.error().code != auc::Code::conflict) {
        return call->refuse(enrolled.error());
      }
      if (origins_.size() == 2 * peers::Directory::max_peers) {
        origins_.clear();
      }
      call->caller = origins_[origin] = enrolled.value_or(caller());
      procedure(call);
    });
  }

  void write_capabilities(Writer& out) const {
    const net::Address local = local_address();
    out.address(avp::host_ip_address, ByteView(local.bytes).last(local.is_v4() ? 4 : 16));
    out.number(avp::vendor_id, ietf).text(avp::product_name, "Quintet");
    out.number(avp::supported_vendor_id, tgpp);
    for (const Application application : applications) {
      write_application(out, application);
    }
  }

  void request(Application application, Command command, const std::function<void(Writer&)>& body) {
    const bool is_base = application == Application::base;
    const std::uint32_t identifier = next_identifier();
    const std::uint8_t flags = Header::request | (is_base ? 0 : Header::proxiable);
    Writer out(output());
    out.message({flags, command, application, identifier, identifier}, [&] {
      if (!is_base) {
        out.text(avp::session_id,
                 fmt::format("{};{};{}", self_.host, std::time(nullptr), identifier));
        write_preamble(out, application);
      }
      write_origin(out, self_);
      body(out);
    });
  }

  void send_greeting() override {
    if (role_ == Role::initiator) {
      request(Application::base, Command::capabilities_exchange,
              [&](Writer& out) { write_capabilities(out); });
    }
  }

  void send_probe() override {
    request(Application::base, Command::device_watchdog, [](Writer& /*out*/) {});
  }

  bool send_farewell() override {
    constexpr std::uint32_t rebooting = 0;
    request(Application::base, Command::disconnect_peer,
            [&](Writer& out) { out.number(avp::disconnect_cause, rebooting); });
    return true;
  }

  void send_cancellation(const peers::Cancellation& cancellation) override {
    const auc::Registration& at = cancellation.registration;
    const bool is_cx = at.node == auc::Node::scscf;
    request(is_cx ? Application::cx : Application::s6a,
            is_cx ? Command::registration_termination : Command::cancel_location, [&](Writer& out) {
              out.text(avp::destination_host, at.host).text(avp::destination_realm, at.realm);
              (is_cx ? write_registration_termination : write_cancel_location)(out, cancellation);
            });
  }

  const Identity& self_;
  const Role role_;
  std::map<std::string, std::shared_ptr<auc::Caller>> origins_;
};

}  // namespace

net::Protocol protocol(const peers::Services& services, const Identity& self, Role role) {
  return [&services, &self, role](net::Accepted accepted) {
    return std::make_shared<Session>(std::move(accepted), services, self, role);
  };
}

}  // namespace quintet::diameter
