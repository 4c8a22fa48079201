// Converts the flags of `quintet serve` into the server's settings, and runs the server.
#include <sched.h>

#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/installed.hpp"
#include "api/cli/flags/serve_flags.hpp"
#include "api/diameter/apps/applications.hpp"
#include "api/rest/codec/rule_json.hpp"
#include "api/server/server.hpp"
#include "auc/base/log.hpp"
#include "auc/base/text.hpp"

namespace quintet::cli {
namespace {

unsigned usable_cores() {
  cpu_set_t cores{};
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

std::optional<net::TlsFiles> read_tls(const Arguments& arguments, const net::Endpoint& listen) {
  const net::TlsFiles files{arguments.text("tls-cert"), arguments.text("tls-key"),
                            arguments.text("tls-client-ca")};
  if (!files.certificate.empty() && !files.key.empty()) {
    return files;
  }
  if (!(files.certificate + files.key + files.peer_ca).empty()) {
    throw UsageError("TLS needs both --tls-cert and --tls-key");
  }
  if (!arguments.is_on("allow-plaintext") && !listen.address.is_loopback()) {
    throw UsageError(
        "on {}, tokens and keys would cross the network in clear; give --tls-cert and --tls-key, "
        "or --allow-plaintext",
        listen.text());
  }
  return std::nullopt;
}

std::string read_host_name(std::string_view name) {
  const auto fits = [](char c) {
    return auc::is_letter(c) || auc::is_digit(c) || c == '.' || c == '-' || c == '_';
  };
  if (name.empty() || name.size() > 255 || !std::ranges::all_of(name, fits)) {
    throw std::invalid_argument("must be a domain name, such as hss.localdomain");
  }
  return std::string(name);
}

std::string read_sip_uri(const std::string& uri) {
  const auto is_visible = [](char c) { return c > ' ' && c <= '~'; };
  if (!uri.empty() &&
      (!(uri.starts_with("sip:") || uri.starts_with("sips:")) || uri.ends_with(':') ||
       uri.size() > auc::max_text_bytes || !std::ranges::all_of(uri, is_visible))) {
    throw std::invalid_argument("must be a SIP URI, such as sip:scscf.example.org:6060");
  }
  return uri;
}

std::vector<diameter::Application> read_applications(const Arguments& arguments) {
  std::vector<diameter::Application> all = diameter::all_applications();
  const std::vector<std::uint32_t> wanted =
      arguments.read_each("diameter-applications", [&](std::string_view name) {
        for (const diameter::Application& each : all) {
          if (auc::equal_ignoring_case(each.name, name)) {
            return each.id;
          }
        }
        throw std::invalid_argument("must list some of: cx, s6a, swx, gx");
      });
  std::erase_if(all, [&](const diameter::Application& each) {
    return !wanted.empty() && std::ranges::count(wanted, each.id) == 0;
  });
  return all;
}

std::vector<sbi::Service> read_sbi_services(const Arguments& arguments) {
  std::vector<sbi::Service> services =
      arguments.read_each("sbi-services", [](std::string_view name) {
        if (const std::optional<sbi::Service> service = auc::from_name<sbi::Service>(name)) {
          return *service;
        }
        throw std::invalid_argument(
            fmt::format("must list some of: {}", auc::join(auc::names<sbi::Service>, ", ")));
      });
  std::ranges::sort(services);
  services.erase(std::unique(services.begin(), services.end()), services.end());
  return services.empty() ? sbi::usual_services() : services;
}

std::string read_nrf_url(std::string url) {
  if (!url.empty()) {
    url.insert(0, url.find("://") == std::string::npos ? "http://" : "");
    url.erase(url.find_last_not_of('/') + 1);
    http::locate(url);
  }
  return url;
}

std::string read_authority(const std::string& text) {
  if (!text.empty() && http::locate("http://" + text).host_and_port != text) {
    throw std::invalid_argument("must be HOST:PORT, such as 10.0.0.2:7777");
  }
  return text;
}

std::optional<server::SbiSettings> read_sbi(const Arguments& arguments,
                                            const std::optional<net::TlsFiles>& tls,
                                            http::Timeouts timeouts) {
  if (arguments.text("sbi").empty()) {
    if (!arguments.text("nrf").empty()) {
      arguments.reject("nrf", "needs --sbi, the address at which the core then calls us");
    }
    return std::nullopt;
  }
  net::TlsFiles for_calls = tls.value_or(net::TlsFiles());
  for_calls.peer_ca = arguments.has("sbi-ca") ? arguments.text("sbi-ca") : for_calls.peer_ca;
  for_calls.ca_flag = "--sbi-ca";
  return server::SbiSettings{arguments.read("sbi", net::Endpoint::resolve),
                             arguments.is_on("sbi-plaintext") ? std::nullopt : tls,
                             read_sbi_services(arguments),
                             {arguments.read("nrf", read_nrf_url), for_calls,
                              arguments.read("sbi-advertise", read_authority)},
                             timeouts};
}

server::HssSettings read_hss(const Arguments& arguments, const std::optional<net::TlsFiles>& tls,
                             http::Timeouts timeouts) {
  const auto endpoint = [&](const char* flag) {
    return arguments.text(flag).empty()
               ? std::nullopt
               : std::optional(arguments.read(flag, net::Endpoint::resolve));
  };
  const std::string host = arguments.read("diameter-identity", read_host_name);
  return {.diameter = endpoint("diameter"),
          .diameter_connect = arguments.read_each("diameter-connect", net::Endpoint::resolve),
          .identity = {host, arguments.has("diameter-realm")
                                 ? arguments.read("diameter-realm", read_host_name)
                                 : host.substr(host.find('.') + 1)},
          .gsup = endpoint("gsup"),
          .sbi = read_sbi(arguments, tls, timeouts),
          .eap_socket = arguments.text("eap-socket"),
          .allowed = arguments.read_each("allow-peer", net::Subnet::parse),
          .watchdog = std::chrono::seconds(arguments.number("watchdog", 1, 3600)),
          .peer_expiry = std::chrono::seconds(arguments.number("peer-expiry", 1, UINT32_MAX)),
          .gsup_unknown_cause =
              static_cast<std::uint8_t>(arguments.number("gsup-unknown-cause", 1, UINT8_MAX)),
          .default_scscf = arguments.read("scscf", read_sip_uri),
          .applications = read_applications(arguments),
          .defers_edits = arguments.is_on("defer-edits")};
}

auc::EmulatorSettings read_emulator(const Arguments& arguments) {
  const bool is_throwaway = arguments.text("store") == "memory";
  if (arguments.has("seed") && !is_throwaway) {
    arguments.reject("seed",
                     "needs --store memory, because whoever knows it can foretell each RAND, and "
                     "so gets session keys");
  }
  return {is_throwaway || arguments.is_on("emulate"), is_throwaway,
          arguments.has("seed") ? std::optional(arguments.number("seed")) : std::nullopt};
}

std::vector<auc::Rule> read_rules(const Arguments& arguments,
                                  const auc::EmulatorSettings& emulator) {
  std::vector<auc::Rule> rules;
  for (std::string text : arguments.list("rule")) {
    if (!emulator.allows_rules) {
      arguments.reject("rule", "needs --emulate or --store memory");
    }
    const auc::Result<> valid =
        rest::parse_json(text).and_then(rest::read_rule).and_then([&](const auc::Rule& rule) {
          return auc::Emulator::check(rules.emplace_back(rule), emulator);
        });
    if (!valid) {
      arguments.reject("rule", "is not valid: " + valid.error().detail);
    }
  }
  return rules;
}

std::string read_admin_token(const Arguments& arguments) {
  std::string token = arguments.text("admin-token");
  const auto is_visible = [](char c) { return c > ' ' && c <= '~'; };
  if (arguments.has("admin-token") && (token.empty() || !std::ranges::all_of(token, is_visible))) {
    arguments.reject("admin-token", "must be letters, digits or punctuation, with no space");
  }
  return token;
}

server::Settings read_settings(const Arguments& arguments) {
  // The buffer must hold the largest request together with its answer.
  constexpr std::uint64_t least_buffer_mib = 32;
  constexpr std::uint64_t most_threads = 1024;
  constexpr std::uint64_t most_connections = 1'000'000;
  const auto seconds = [&](const char* flag) {
    return std::chrono::seconds(arguments.number(flag, 1, 24 * 3600));
  };
  if (arguments.text("data-dir").empty()) {
    arguments.reject("data-dir", "must not be empty");
  }
  const net::Endpoint listen = arguments.read("listen", net::Endpoint::resolve);
  const auc::EmulatorSettings emulator = read_emulator(arguments);
  const std::optional<net::TlsFiles> tls = read_tls(arguments, listen);
  const http::Timeouts timeouts{seconds("request-timeout"), seconds("idle-timeout")};
  // A throwaway server is there to be loaded, so it has only the limits that it is given.
  const auto rate = [&](const char* flag) {
    return emulator.is_throwaway && arguments.is_fallback(flag)
               ? 0
               : arguments.number(flag, 0, auc::max_rate);
  };
  return {.data_dir = arguments.text("data-dir"),
          .master_key_file = emulator.is_throwaway
                                 ? std::filesystem::path(arguments.text("master-key-file"))
                                 : master_key_file(arguments),
          .store = emulator.is_throwaway ? std::nullopt : store_url(arguments),
          .emulator = emulator,
          .rules = read_rules(arguments, emulator),
          .admin_token = read_admin_token(arguments),
          .imports = arguments.list("import"),
          .ready_file = arguments.text("ready-file"),
          .accept_damaged_log = arguments.is_on("accept-damaged-log"),
          .demo = arguments.is_on("demo"),
          .kernel = arguments.has("kernel") ? milenage::Kernel::named(arguments.text("kernel"))
                                            : milenage::Kernel::fastest(),
          .client_limits = {{rate("client-rate"), rate("subscriber-rate"), rate("source-rate")},
                            arguments.number("client-buffer", least_buffer_mib, 1 << 20) << 20},
          .challenges = {seconds("challenge-lifetime"),
                         arguments.number("max-challenges", 1, UINT32_MAX)},
          .listen = listen,
          .tls = tls,
          .threads = static_cast<unsigned>(arguments.has("threads")
                                               ? arguments.number("threads", 1, most_threads)
                                               : usable_cores()),
          .limits = {arguments.number("max-connections", 1, most_connections),
                     arguments.number("max-connections-per-address", 1, most_connections)},
          .timeouts = timeouts,
          .hss = read_hss(arguments, tls, timeouts),
          .timeline_events = arguments.number("timeline-events", 0, 10'000'000),
          .log_level = arguments.choice<log::Level>("log-level"),
          .log_format = arguments.choice<log::Format>("log-format")};
}

void serve(const Arguments& arguments) {
  const server::Settings settings = read_settings(arguments);
  try {
    server::run(settings);
  } catch (const std::exception& fault) {
    if (settings.log_format == log::Format::text) {
      throw;
    }
    const log::Logging logging(settings.log_level, settings.log_format);
    log::error("{}", fault.what());
    throw Failed();
  }
}

}  // namespace

Command serve_command() {
  return {"serve", "Run the server",
          "  quintet serve --demo\n"
          "  quintet serve --store memory --import sims.csv --diameter 127.0.0.1:3868\n"
          "  quintet serve --listen [::]:8700 --tls-cert cert.pem --tls-key key.pem\n"
          "  quintet serve --diameter 0.0.0.0:3868 --gsup 0.0.0.0:4222 --allow-peer 10.0.0.0/24\n"
          "  quintet serve --sbi 127.0.0.12:7777 --nrf http://127.0.0.10:7777\n"
          "  QUINTET_THREADS=4 quintet serve --config quintet.toml\n\n"
          "A flag overrides its QUINTET_* variable, which overrides its key in the file.",
          serve_flags(), serve};
}

}  // namespace quintet::cli
