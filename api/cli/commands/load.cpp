#include "api/load/load.hpp"

#include <csignal>

#include <boost/json/serialize.hpp>

#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/installed.hpp"
#include "api/cli/flags/trace_flags.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/progress_bar.hpp"
#include "api/cli/io/remote.hpp"
#include "api/http_client/client.hpp"
#include "api/rest/codec/vector_request.hpp"
#include "api/server/preload.hpp"
#include "auc/base/hex.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;
using load::Via;

void read_http_target(const Arguments& arguments, load::Settings& settings) {
  const http::Location url = arguments.read("target", [&](const std::string& text) {
    http::Location parts =
        http::locate(text.find("://") == std::string::npos ? "http://" + text : text);
    settings.target = net::Endpoint::resolve(parts.host_and_port);
    return parts;
  });
  settings.host = url.host;
  settings.authority = url.host_and_port;
  settings.path_prefix = url.target.substr(0, url.target.find_last_not_of('/') + 1);
  if (url.is_secure) {
    settings.tls = {arguments.text("client-cert"), arguments.text("client-key"),
                    arguments.text("server-ca")};
  }
}

void read_rest_request(const Arguments& arguments, load::Settings& settings) {
  settings.token = token_of(with_local_server(arguments));
  settings.algorithm = arguments.text("algorithm");
  settings.request = read_type(arguments);
  json::object fields = type_fields(arguments);
  fields["type"] = name_of(settings.request.type);
  const std::string object = serialize(fields);
  settings.request_members = object.substr(1, object.size() - 2);
  settings.request_query =
      fmt::format("type={}&plmn={}&network_name={}", name_of(settings.request.type),
                  arguments.text("plmn"), http::percent_encode(arguments.text("network-name")));
}

load::Concealment read_concealment(const std::string& text) {
  const std::size_t colon = std::min(text.find(':'), text.size());
  const std::uint64_t id = auc::parse_number(text.substr(0, colon)).value_or(0);
  const std::string hex = text.substr(std::min(colon + 1, text.size()));
  std::vector<std::uint8_t> bytes(hex.size() / 2);
  const bool is_hex = auc::parse_hex(hex, bytes).has_value();
  load::Concealment key{static_cast<std::uint8_t>(id),
                        bytes.size() == 32 ? auc::EciesProfile::a : auc::EciesProfile::b,
                        std::string(auc::text_of(bytes))};
  if (id < 1 || id > UINT8_MAX || !is_hex ||
      !auc::Ecies(auc::EciesPrivateKey::generate(key.profile)).encrypt(key.public_key, "1")) {
    throw std::invalid_argument("must be ID:PUBLIC_KEY, as `quintet home-key list` shows them");
  }
  return key;
}

void read_nudm_request(const Arguments& arguments, load::Settings& settings) {
  if (arguments.has("type") || arguments.has("network-name")) {
    throw UsageError("--via nudm takes only --plmn, because the server chooses the type");
  }
  const auc::Result<auc::Plmn> plmn =
      rest::parse_plmn(arguments.has("plmn") ? arguments.text("plmn") : "001-01");
  if (!plmn) {
    arguments.reject("plmn", plmn.error().detail);
  }
  settings.request.network.assign(auc::text_of(plmn->serving_network_name()));
  if (arguments.has("home-key")) {
    settings.concealment = arguments.read("home-key", read_concealment);
  }
}

load::Settings read_load_settings(const Arguments& arguments) {
  for (const char* flag : {"sims", "via", "target"}) {
    if (!arguments.has(flag)) {
      arguments.reject(flag, "is required");
    }
  }
  load::Settings settings{.via = arguments.choice<Via>("via"), .realm = arguments.text("realm")};
  const bool asks_rest = settings.via == Via::rest || is_in_bulk(settings.via);
  if (settings.via != Via::nudm && arguments.has("home-key")) {
    arguments.reject("home-key", "is only for --via nudm");
  }
  if (!asks_rest && settings.via != Via::nudm && !type_fields(arguments).empty()) {
    throw UsageError("--type, --plmn and --network-name are only for --via rest, bulk and packed");
  }
  if (asks_rest || settings.via == Via::digest) {
    read_http_target(arguments, settings);
    read_rest_request(arguments, settings);
    settings.connections = is_in_bulk(settings.via) ? 4 : 32;
  } else if (settings.via == Via::nudm) {
    read_http_target(arguments, settings);
    read_nudm_request(arguments, settings);
  } else {
    settings.target = arguments.read("target", net::Endpoint::resolve);
  }
  if (arguments.has("connections")) {
    settings.connections = arguments.number("connections", 1, 10'000);
  }
  if (arguments.has("count")) {
    settings.count = arguments.number("count", 1, UINT64_MAX - 1);
  }
  if (arguments.has("duration")) {
    settings.duration = std::chrono::seconds(arguments.number("duration", 1, 1'000'000));
  }
  settings.rate = arguments.has("rate") ? arguments.number("rate", 1, 100'000'000) : 0;
  settings.timeout = std::chrono::seconds(arguments.number("timeout", 1, 3600));
  return settings;
}

json::object json_of_report(const load::Report& report) {
  json::object failed;
  json::object examples;
  for (const auto& [cause, failures] : report.failed) {
    failed[cause] = failures.count;
    json::array& imsis = examples[cause].emplace_array();
    for (const auc::Imsi imsi : failures.some) {
      imsis.emplace_back(imsi.text());
    }
  }
  const load::Histogram& latency = report.latency;
  return {{"requests", report.requests},
          {"ok", report.ok},
          {"failed", failed},
          {"rate", report.rate()},
          {"latency_us",
           {{"p50", latency.quantile(0.5)},
            {"p99", latency.quantile(0.99)},
            {"p999", latency.quantile(0.999)}}},
          {"seconds", report.elapsed.count()},
          {"resyncs", report.resyncs},
          {"examples", examples},
          {"held_up", report.was_held_up()},
          {"saturated", report.was_saturated()}};
}

void print_histogram(const load::Histogram& latency) {
  constexpr std::uint64_t width = 40;
  fmt::print("\nLatency: median {} us, p99 {} us, p99.9 {} us\n", latency.quantile(0.5),
             latency.quantile(0.99), latency.quantile(0.999));
  for (std::uint64_t bound = 1, shown = 0; shown < latency.total(); bound *= 2) {
    const std::uint64_t count = latency.count_below(bound) - shown;
    shown += count;
    if (shown > 0) {
      fmt::print("  under {:>8} us {:>10} {}\n", bound, count,
                 std::string(width * count / latency.total(), '#'));
    }
  }
}

void print_load_report(const load::Report& report) {
  fmt::print("{} in {:.1f} s, {:.0f} answers a second: {} ok, {} failed, {}\n",
             auc::counted(report.requests, "request"), report.elapsed.count(), report.rate(),
             report.ok, report.requests - report.ok, auc::counted(report.resyncs, "resync"));
  if (report.latency.total() > 0) {
    print_histogram(report.latency);
  }
  if (!report.failed.empty()) {
    fmt::print("\n");
    json::array rows;
    const json::object all = json_of_report(report);
    for (const auto& [cause, failures] : report.failed) {
      rows.push_back({{"failure", cause},
                      {"count", failures.count},
                      {"for example", all.at("examples").at(cause)}});
    }
    print_table(rows, {"failure", "count", "for example"});
  }
}

void run_load(const Arguments& arguments) {
  load::Settings settings = read_load_settings(arguments);
  const std::vector<auc::Subscriber> subscribers = server::read_subscribers(arguments.text("sims"));
  if (subscribers.empty()) {
    arguments.reject("sims", "names a file with no SIM");
  }
  if (!arguments.has("count") && !settings.duration) {
    settings.count = subscribers.size();
  }
  std::signal(SIGPIPE, SIG_IGN);
  std::optional<ProgressBar> bar(std::in_place);
  const load::Report result = load::run(settings, subscribers, [&](const load::Report& so_far) {
    const double by_count =
        static_cast<double>(so_far.requests) / static_cast<double>(settings.count);
    bar->show(
        fmt::format("{:>9.0f} a second, {} failed", so_far.rate(), so_far.requests - so_far.ok),
        std::max(by_count, settings.duration ? so_far.elapsed / *settings.duration : 0));
  });
  bar.reset();
  report(arguments, json_of_report(result), [&] { print_load_report(result); });
  if (result.was_saturated()) {
    fmt::print(stderr,
               "Note: this tool was busy all the time, so the server may be faster; run several, "
               "each with its own SIMs\n");
  }
  if (result.was_held_up()) {
    fmt::print(stderr,
               "Note: requests had to wait for a free connection or card, and the latency includes "
               "that; raise --connections, or give more SIMs\n");
  }
  if (!result.failed.empty()) {
    throw Failed();
  }
}

}  // namespace

Command load_command() {
  const std::vector<Flag> flags{
      {"sims", "FILE", "The cards, in any format that import takes"},
      {"via", "NAME", "rest, bulk, packed, digest, s6a, cx, gsup, nudm or sip"},
      {"target", "ADDRESS", "A URL for the first four and nudm, and otherwise HOST:PORT"},
      {"count", "N", "How many requests [one for each card]"},
      {"duration", "SECONDS", "How long to go on"},
      {"rate", "N", "Requests a second; as many as are answered unless given"},
      {"connections", "N",
       "How many [32 for rest and digest, 4 for bulk and packed, and otherwise 1]"},
      {"timeout", "SECONDS", "After which a request has failed", Flag::single, "5"},
      {"algorithm", "NAME", "The challenge to ask for with --via digest", Flag::single,
       "AKAv1-MD5"},
      {"home-key", "ID:HEX", "With --via nudm, conceal each identity with this public key"},
      {"realm", "REALM",
       "For Digest and SIP [each card's home domain], or Diameter [the server's]"}};
  std::vector<Flag> remote = remote_flags();
  std::erase_if(remote, [](const Flag& flag) { return flag.name == "server"; });
  return {"load", "Act as many cards, and check every answer of a server",
          "  quintet load --sims sims.csv --via s6a --target 127.0.0.1:3868 --duration 10\n"
          "  quintet load --sims sims.csv --via rest --target http://127.0.0.1:8700 --rate 5000 "
          "--count 50000",
          flags + type_flags() + remote, run_load};
}

}  // namespace quintet::cli
