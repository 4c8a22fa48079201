// The base protocol (RFC 6733 5): capabilities, the watchdog, disconnection, and the routing of
// requests to their applications.
#include "api/diameter/base/protocol.hpp"

#include <set>

#include "api/diameter/base/call.hpp"
#include "api/diameter/base/sent_requests.hpp"
#include "auc/crypto/random.hpp"

namespace quintet::diameter {
namespace {

using auc::Result;
using CallPointer = std::shared_ptr<Call>;
using FoundCaller = Result<std::shared_ptr<auc::Caller>>;

constexpr std::size_t max_origins = 1024;
constexpr std::chrono::seconds time_to_take_an_update{5};

bool shares_application(const Reader& avps, const LocalNode& local) {
  const auto offers = [&](const Avp& avp) {
    return std::ranges::any_of(avps.all(avp), [&](const Item& item) {
      const std::uint32_t offered = avps.number(avp, item).value_or(base_application);
      return local.application(offered) != nullptr || offered == relay_application;
    });
  };
  return offers(avp::auth_application_id) || offers(avp::acct_application_id) ||
         std::ranges::any_of(avps.all(avp::vendor_specific_application_id), [&](const Item& item) {
           return shares_application(avps.inside(item), local);
         });
}

bool insists_on_tls(const Reader& avps) {
  const std::vector<Item> offers = avps.all(avp::inband_security_id);
  return !offers.empty() && std::ranges::none_of(offers, [&](const Item& item) {
    return avps.number(avp::inband_security_id, item) == 0;
  });
}

// One number serves as a request's Hop-by-Hop and End-to-End Identifiers, and in its Session-Id.
std::uint32_t next_identifier() {
  static std::atomic<std::uint32_t> next = auc::random_value<std::uint32_t>();
  return next++;
}

class Session final : public peers::Session {
 public:
  /// `called` is null for a responder. An initiator stores the name of the peer's client there.
  Session(net::Accepted accepted, const peers::Context& context, const LocalNode& local,
          std::shared_ptr<std::string> called)
      : peers::Session(std::move(accepted), context, auc::PeerProtocol::diameter),
        local_(local),
        called_(std::move(called)) {}

 private:
  bool is_initiator() const { return called_ != nullptr; }

  Result<std::size_t> size_of(std::string_view input) const override {
    if (!input.empty() && input.front() != Header::version) {
      return auc::invalid("the message's version is not 1, so it is not Diameter, or is encrypted");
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
    const Header header = Header::of(message);
    const bool is_request = header.has(Header::request);
    if (!caller() && (!header.is(command::capabilities_exchange) || is_request == is_initiator())) {
      drop("the first message must exchange capabilities (CER, CEA)");
    } else if (is_request) {
      handle_request(std::make_shared<Call>(*this, local_, message));
    } else if (const SentRequests::OnAnswer on_answer = sent_.take(header)) {
      std::optional<Fault> ignored;
      on_answer(Reader(message.substr(Header::size), ignored));
    } else {
      log_event(fmt::format("sent an answer (command {}) to no request of ours", header.command));
    }
  }

  void handle_request(const CallPointer& call) {
    const Header& header = call->header;
    if (header.has(Header::error)) {
      return call->refuse(status::invalid_hdr_bits, "a request must not have the E bit");
    }
    call->avps.check(local_.groups());
    call->avps.require({avp::origin_host, avp::origin_realm});
    if (header.is(command::capabilities_exchange)) {
      exchange_capabilities(call);
    } else if (header.is(command::device_watchdog)) {
      if (call->is_well_formed()) {
        call->answer(status::success);
      }
    } else if (header.is(command::disconnect_peer)) {
      if (call->is_well_formed()) {
        disconnect(*call);
      }
    } else {
      route(call);
    }
  }

  // The peer closes the connection when it gets the DPA, so the DPA is sent after all other
  // answers.
  void disconnect(const Call& call) {
    end([this, message = std::string(call.message())] {
      Call(*this, local_, message).answer(status::success);
    });
  }

  void exchange_capabilities(const CallPointer& call) {
    // A CEA lists our capabilities whether it accepts the peer or refuses it.
    call->write_refusal_avps = [this](Writer& out) { write_capabilities(out); };
    const auto accept = [call] { call->answer(status::success, call->write_refusal_avps); };
    const auto refuse = [this, call](Status status, std::string_view why) {
      call->answer(status, [&](Writer& out) { out.text(avp::error_message, why); });
      drop(why);
    };
    const std::string host = call->avps.identity(avp::origin_host);
    const bool is_shared = shares_application(call->avps, local_);
    const bool needs_tls = insists_on_tls(call->avps);
    if (!call->is_well_formed()) {
      end();
    } else if (!is_shared) {
      refuse(status::no_common_application,
             "the CER offers " + local_.none_of_the_applications("relaying"));
    } else if (needs_tls) {
      refuse(status::no_common_security, "the CER insists on TLS; turn that off for this peer");
    } else if (caller()) {
      accept();
    } else {
      identify(auc::lower_case(host), auc::Origin::peer,
               [this, call, accept, refuse](const FoundCaller& found) {
                 if (!found) {
                   const bool is_temporary = found.error().code == auc::Code::unavailable;
                   return refuse(is_temporary ? status::too_busy : status::unknown_peer,
                                 found.error().detail);
                 }
                 if (open_as(*found)) {
                   accept();
                 } else {
                   call->answer(status::too_busy);
                 }
               });
    }
  }

  void take_capabilities(const Reader& answer) {
    const std::uint32_t result = result_in(answer);
    const std::string host = auc::lower_case(answer.identity(avp::origin_host));
    const bool is_accepted = result == status::success.code && !host.empty();
    *called_ = auc::client_name(auc::PeerProtocol::diameter, host);
    // Two peers keep one connection. If both have opened one, the peer with the higher name wins
    // the election, and closes the one that it opened (RFC 6733 5.6.4).
    const bool wins_election = auc::lower_case(local_.identity().host) > host;
    if (result == status::election_lost.code ||
        (context().directory.is_connected(*called_) && (!is_accepted || wins_election))) {
      return end();
    }
    if (!is_accepted) {
      return drop(fmt::format("answered our CER with {}", result));
    }
    identify(host, auc::Origin::peer, [this](const FoundCaller& found) {
      if (found) {
        open_as(*found);
      } else {
        drop(found.error().detail);
      }
    });
  }

  void route(const CallPointer& call) {
    if (!call->application && call->header.application != base_application) {
      return call->refuse(status::application_unsupported,
                          "the application is " + local_.none_of_the_applications());
    }
    if (!call->procedure) {
      return call->refuse(status::command_unsupported, "this command is unknown");
    }
    const std::vector<Item> relays = call->avps.all(avp::route_record);
    if (std::ranges::any_of(relays, [&](const Item& each) {
          return auc::equal_ignoring_case(each.data, local_.identity().host);
        })) {
      return call->refuse(status::loop_detected, "a Route-Record has our own identity");
    }
    call->avps.require({avp::session_id});
    const std::string origin =
        relays.empty() ? "" : auc::lower_case(call->avps.identity(avp::origin_host));
    const auc::Client& own = caller()->client;
    const bool is_restricted = own.rate || !own.imsi_prefixes.empty() || !own.types.empty();
    if (!origin.empty() && (!is_restricted || is_barred(origin))) {
      serve_relayed(call, origin);
    } else {
      call->procedure->serve(*call);
    }
  }

  bool is_barred(const std::string& origin) const {
    const auto known =
        services().registry.named(auc::client_name(auc::PeerProtocol::diameter, origin));
    return known && known->client.role == auc::Role::barred;
  }

  // Each node behind a relay caches its own vectors, so it needs its own IND and therefore its own
  // client. It uses the relay's client instead if that client has restrictions (see `route`), or if
  // no more peers can be added.
  void serve_relayed(const CallPointer& call, const std::string& origin) {
    const auto known = origins_.find(origin);
    if (known != origins_.end() && !known->second->revoked &&
        (known->second != caller() || !is_barred(origin))) {
      call->caller = known->second;
      return call->procedure->serve(*call);
    }
    identify(origin, auc::Origin::behind_relay, [=, this](const FoundCaller& found) {
      if (!found && found.error().code != auc::Code::conflict) {
        return call->fail(found.error());
      }
      if (origins_.size() == max_origins) {
        origins_.clear();
      }
      call->caller = origins_[origin] = found.value_or(caller());
      call->procedure->serve(*call);
    });
  }

  void write_capabilities(Writer& out) const {
    const net::Address address = local_address();
    out.address(avp::host_ip_address, ByteView(address.bytes).last(address.is_v4() ? 4 : 16));
    out.number(avp::vendor_id, ietf).text(avp::product_name, "Quintet");
    std::set<std::uint32_t> vendors;
    for (const Application& application : local_.applications()) {
      if (vendors.insert(application.vendor).second) {
        out.number(avp::supported_vendor_id, application.vendor);
      }
    }
    for (const Application& application : local_.applications()) {
      write_application_id(out, application);
    }
  }

  // `application` is null for a request of the base protocol.
  void send_request(const Application* application, Command command,
                    const std::function<void(Writer&)>& body, SentRequests::OnAnswer on_answer) {
    const std::uint32_t identifier = next_identifier();
    const std::uint8_t flags = Header::request | (application ? Header::proxiable : 0);
    const Header header{flags, command.code, application ? application->id : base_application,
                        identifier, identifier};
    Writer out(output());
    out.message(header, [&] {
      if (application) {
        out.text(avp::session_id,
                 fmt::format("{};{};{}", local_.identity().host, std::time(nullptr), identifier));
        write_preamble(out, *application);
      }
      local_.write_origin(out);
      body(out);
    });
    sent_.add(header, std::move(on_answer));
  }

  SentRequests::OnAnswer log_if_refused(Command command) {
    return [this, command](const Reader& answer) {
      if (const std::uint32_t result = result_in(answer); result != status::success.code) {
        log_event(fmt::format("answered {} with {}", command.name, result));
      }
    };
  }

  void send_capabilities() override {
    if (is_initiator()) {
      send_request(
          nullptr, command::capabilities_exchange, [&](Writer& out) { write_capabilities(out); },
          [this](const Reader& answer) { take_capabilities(answer); });
    }
  }

  void send_watchdog() override {
    send_request(
        nullptr, command::device_watchdog, [](Writer& /*out*/) {},
        log_if_refused(command::device_watchdog));
  }

  bool send_disconnect() override {
    constexpr std::uint32_t rebooting = 0;
    send_request(
        nullptr, command::disconnect_peer,
        [&](Writer& out) { out.number(avp::disconnect_cause, rebooting); },
        [this](const Reader& /*answer*/) { end(); });
    return true;
  }

  void send_notice(const auc::Notice& notice) override {
    const auc::Registration& at = notice.registration;
    for (const Application& application : local_.applications()) {
      const std::optional<Application::Notifying>& how =
          notice.is_update() ? application.updating : application.cancelling;
      if (how && application.interface == at.interface) {
        const auto body = [&](Writer& out) {
          out.text(avp::destination_host, at.host).text(avp::destination_realm, at.realm);
          how->write_avps(out, notice);
        };
        send_request(&application, how->command, body,
                     notice.is_update() && application.needs_updates_taken
                         ? detach_unless_taken(notice, how->command)
                         : log_if_refused(how->command));
      }
    }
  }

  // Kamailio's S-CSCF does not answer a PPR at all, and would keep its old data for ever.
  SentRequests::OnAnswer detach_unless_taken(const auc::Notice& notice, Command command) {
    const auto is_taken = std::make_shared<bool>(false);
    executor().after(time_to_take_an_update, [is_taken, &hss = services().hss, imsi = notice.imsi,
                                              at = notice.registration] {
      if (!*is_taken) {
        hss.detach_from(imsi, at);
      }
    });
    return [is_taken, log = log_if_refused(command)](const Reader& answer) {
      *is_taken = result_in(answer) == status::success.code;
      log(answer);
    };
  }

  const LocalNode& local_;
  const std::shared_ptr<std::string> called_;
  SentRequests sent_;
  std::map<std::string, std::shared_ptr<auc::Caller>> origins_;  // The nodes behind a relay.
};

}  // namespace

net::Protocol responder(const peers::Context& context, const LocalNode& local) {
  return [&context, &local](net::Accepted accepted) {
    return std::make_shared<Session>(std::move(accepted), context, local, nullptr);
  };
}

Initiator::Initiator(const peers::Context& context, const LocalNode& local) {
  const auto called = std::make_shared<std::string>();
  protocol = [&context, &local, called](net::Accepted accepted) {
    return std::make_shared<Session>(std::move(accepted), context, local, called);
  };
  is_needed = [&context, called] { return !context.directory.is_connected(*called); };
}

}  // namespace quintet::diameter
