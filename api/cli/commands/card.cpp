#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/card_file.hpp"
#include "api/cli/flags/trace_flags.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/remote.hpp"
#include "api/sip/registration.hpp"
#include "auc/digest/client.hpp"
#include "auc/subscriber/ims_identity.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;
using auc::digest::Client;

// The longest login takes six requests: one that only names the user in our realm, the same in the
// server's realm, one with AUTS, one with a stale nonce, and the response.
constexpr int max_requests = 6;

template <class T>
T or_throw(auc::Result<T> result) {
  if (!result) {
    throw std::runtime_error(result.error().detail);
  }
  if constexpr (!std::is_void_v<T>) {
    return std::move(*result);
  }
}

// Rejects spaces and control characters, because the value goes unescaped into a request line or a
// header.
std::string read_single_word(const Arguments& arguments, const std::string& flag) {
  std::string text = arguments.text(flag);
  if (std::ranges::any_of(text, [](char c) { return auc::is_control(c) || c == ' '; })) {
    arguments.reject(flag, "must have no spaces or control characters");
  }
  return text;
}

std::string username_of(const Arguments& arguments) {
  if (arguments.has("username")) {
    return arguments.text("username");
  }
  const std::optional<auc::Imsi> imsi = auc::Imsi::parse(arguments.text("imsi"));
  if (!imsi) {
    arguments.reject("imsi", fmt::format("{}, unless --username is given", auc::Imsi::rule));
  }
  return auc::impi_of({.imsi = *imsi});
}

// Combines a software card with a Digest client, to authenticate one request.
class User {
 public:
  User(const Arguments& arguments, const std::string& method, const std::string& uri)
      : arguments_(arguments),
        card_(load_card(arguments)),
        client_(card_, {username_of(arguments), method, uri, arguments.text("body")},
                [this](const std::string& step) { print_verbose("* " + step); }) {}

  // The card's state is saved before the answer is sent, so that it never accepts a vector twice.
  std::string answer(const std::vector<std::string>& challenges) {
    std::string credentials = or_throw(client_.answer(challenges));
    save_card(arguments_, card_);
    return credentials;
  }

  // Repeats the request until it succeeds, and then checks that the network has authenticated
  // itself.
  http::Answer log_in(std::string_view realm,
                      const std::function<http::Answer(const http::Headers&)>& send) {
    http::Headers::value_type credentials{"Authorization", client_.identity_only(realm)};
    std::string info_header = "Authentication-Info";
    for (int i = 0; i < max_requests; ++i) {
      print_verbose("> " + credentials.first + ": " + credentials.second);
      http::Answer reply = send({credentials});
      print_verbose(reply);
      if (reply.status < 400) {
        const std::vector<std::string> info = reply.all(info_header);
        or_throw(client_.check_success(info.empty() ? "" : info.front(), reply.body));
        return reply;
      }
      if (reply.status != 401 && reply.status != 407) {
        throw std::runtime_error(fmt::format("the server answered {}{}", reply.status,
                                             reply.status == 403 ? last_sent_text() : ""));
      }
      const std::string by = reply.status == 407 ? "Proxy-" : "";
      credentials = {by + "Authorization",
                     answer(reply.all(by.empty() ? "WWW-Authenticate" : by + "Authenticate"))};
      info_header = by + "Authentication-Info";
    }
    throw std::runtime_error(
        fmt::format("the server still challenges after {} requests", max_requests));
  }

  // With --json, prints `result` with the algorithm, SQN_MS and session keys. Otherwise prints
  // `text`.
  void print(json::object result, std::string_view text) const {
    result["algorithm"] = client_.algorithm().name();
    result["sqn_ms"] = card_.memory().sqn_ms();
    json::object& keys = result["keys"].emplace_object();
    for (const auc::digest::SessionKey& key : client_.keys()) {
      keys[key.name] = key.hex;
    }
    report(arguments_, result, [&] { fmt::print("{}", text); });
  }

  const Client& client() const { return client_; }

 private:
  std::string_view last_sent_text() const {
    constexpr std::array<std::string_view, 3> what{"", " to our AUTS", " to our response"};
    return what.at(static_cast<std::size_t>(client_.sent()));
  }

  void print_verbose(const std::string& line) const {
    if (arguments_.is_on("verbose")) {
      fmt::print(stderr, "{}\n", printable(line));
    }
  }

  void print_verbose(const http::Answer& reply) const {
    print_verbose(fmt::format("< {}", reply.status));
    for (const auto& [name, value] : reply.headers) {
      if (auc::lower_case(name).find("authenticat") != std::string::npos) {
        print_verbose(fmt::format("< {}: {}", name, value));
      }
    }
  }

  const Arguments& arguments_;
  auc::Card card_;
  Client client_;
};

void answer(const Arguments& arguments) {
  if (!arguments.has("uri")) {
    arguments.reject("uri", "is required: the request's, such as sip:example.org or /index.html");
  }
  User user(arguments, read_single_word(arguments, "method"), arguments.text("uri"));
  const std::string credentials = user.answer({header_value(arguments, "challenge")});
  user.print(
      {{"authorization", credentials}, {"resync", user.client().sent() == Client::Sent::auts}},
      printable(credentials) + '\n');
}

void fetch(const Arguments& arguments) {
  const std::string url = arguments.text("url");
  const std::string method = read_single_word(arguments, "method");
  const http::Location location = arguments.read("url", http::locate);
  User user(arguments, method, location.target);
  const http::Answer page = user.log_in(location.host, [&](const http::Headers& headers) {
    return http::fetch({method, url, headers, arguments.text("body")},
                       {.peer_ca = arguments.text("server-ca")});
  });
  user.print({{"status", page.status}, {"body", page.body}}, page.body);
}

void register_with(const Arguments& arguments) {
  const std::string username = username_of(arguments);
  const std::size_t at = username.find('@');
  const net::Endpoint server = arguments.read("server", net::Endpoint::resolve);
  std::string domain = read_single_word(arguments, "domain");
  if (domain.empty()) {
    domain = at == std::string::npos ? server.text() : username.substr(at + 1);
  }
  const std::string aor = arguments.has("impu") ? read_single_word(arguments, "impu")
                                                : "sip:" + username.substr(0, at) + "@" + domain;
  read_single_word(arguments, "username");

  User user(arguments, "REGISTER", "sip:" + domain);
  sip::Registration registration({server, "sip:" + domain, aor,
                                  static_cast<unsigned>(arguments.number("expires", 0, UINT32_MAX)),
                                  std::chrono::seconds(arguments.number("timeout", 1, 3600))});
  const http::Answer reply =
      user.log_in(domain, [&](const http::Headers& headers) { return registration.send(headers); });
  if (reply.status >= 300) {
    throw std::runtime_error(fmt::format("the server answered {}, a redirection", reply.status));
  }
  user.print({{"status", reply.status}, {"impu", aor}},
             fmt::format("Registered {} with {}\n", aor, user.client().algorithm().name()));
}

}  // namespace

Command card_command() {
  using Flags = std::vector<Flag>;
  const Flags common = Flags{{"imsi", "IMSI", "The user is the IMPI that follows from this"},
                             {"username", "NAME", "Or has this name"}} +
                       card_flags() +
                       Flags{{"verbose", "", "Show each step on stderr", Flag::toggle},
                             {"json", "", "Print JSON, with the session keys", Flag::toggle}};
  const Flag body{"body", "TEXT", "The request's body"};
  const Flags answer_flags{
      {"challenge", "CHALLENGE", "The value of WWW-Authenticate", Flag::positional},
      {"uri", "URI", "The request's URI"},
      {"method", "METHOD", "Its method", Flag::single, "REGISTER"},
      body};
  const Flags fetch_flags{{"url", "URL", "An http or https URL", Flag::positional},
                          {"method", "METHOD", "The request's method", Flag::single, "GET"},
                          body,
                          {"server-ca", "FILE", "Trust this CA for https, not the system's"}};
  const Flags register_flags{
      {"server", "SERVER", "The SIP server's HOST:PORT, over UDP", Flag::positional},
      {"domain", "NAME", "The home domain; that of the user name unless set"},
      {"impu", "URI", "What to register; sip:USER@DOMAIN unless set"},
      {"expires", "SECONDS", "For how long", Flag::single, "600"},
      {"timeout", "SECONDS", "For each response", Flag::single, "32"}};
  const std::string who = " --imsi 001010000000001 --k-file k.hex --opc-file opc.hex";
  const std::string answering =
      "  quintet card answer 'Digest realm=...' --uri sip:example.org" + who;
  const std::string fetching = "  quintet card fetch https://example.org/" + who;
  const std::string registering = "  quintet card register 127.0.0.1:5060 --verbose" + who;
  return {
      .name = "card",
      .summary = "Be a SIM, and log in with Digest AKA",
      .examples = fmt::format("{}\n{}\n{}", registering, fetching, answering),
      .subcommands = {{"register", "REGISTER with a SIP server", registering,
                       register_flags + common, register_with},
                      {"fetch", "Fetch a protected page", fetching, fetch_flags + common, fetch},
                      {"answer", "Print the Authorization for a challenge", answering,
                       answer_flags + common, answer}}};
}

}  // namespace quintet::cli
