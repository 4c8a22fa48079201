#include "api/server/server.hpp"

#include "api/embedded/embedded.hpp"
#include "api/rest/router/router.hpp"
#include "api/rest/routes/routes.hpp"
#include "api/server/demo.hpp"
#include "api/server/preload.hpp"
#include "api/server/process.hpp"
#include "auc/base/log.hpp"
#include "auc/crypto/random.hpp"
#include "storage/base/data_dir.hpp"
#include "storage/postgres/postgres_store.hpp"
#include "storage/rocks/rocks_store.hpp"

namespace quintet::server {
namespace {

constexpr std::chrono::seconds drain_time{5};

std::unique_ptr<auc::Store> open_store(const Settings& settings) {
  if (settings.store) {
    return storage::postgres::open_store({*settings.store, settings.master_key_file});
  }
  return storage::open_rocks_store({.directory = storage::DataDir::database(settings.data_dir),
                                    .master_key_file = settings.master_key_file,
                                    .accept_damaged_log = settings.accept_damaged_log,
                                    .is_in_memory = settings.emulator.is_throwaway});
}

// Opening the store may migrate it, and older versions can then no longer serve from it. So a start
// that a busy port or a wrong certificate would end must end before that.
void check_listeners_and_files(const Settings& settings) {
  for (const std::string& file : settings.imports) {
    if (file != "-" && !std::filesystem::exists(file)) {
      throw std::runtime_error(fmt::format("--import names {}, and there is no such file", file));
    }
  }
  net::check_can_listen(settings.listen, settings.tls);
  for (const std::optional<net::Endpoint>& endpoint : {settings.hss.diameter, settings.hss.gsup}) {
    if (endpoint) {
      net::check_can_listen(*endpoint);
    }
  }
  if (const std::optional<SbiSettings>& sbi = settings.hss.sbi) {
    net::check_can_listen(sbi->listen);
    net::check_client_tls(sbi->nrf.tls);
  }
}

net::Limits effective_limits(const Settings& settings) {
  net::Limits limits = settings.limits;
  if (const std::size_t allowed = connection_allowance(settings.threads);
      limits.connections > allowed) {
    log::warn("the limit on open files (ulimit -n) allows only {} connections", allowed);
    limits.connections = allowed;
  }
  return limits;
}

void announce(const Settings& settings, const net::Endpoint& bound, const auc::Store& store) {
  const std::string scheme = settings.tls ? "https://" : "http://";
  log::info("quintet {} is listening on {}{} (subscribers: {}, kernel: {}, threads: {})", version(),
            scheme, bound.text(), store.subscriber_count(), settings.kernel.name(),
            settings.threads);
  if (settings.emulator.is_throwaway) {
    log::info("the store is in memory, so its subscribers and counters end with this process");
  }
  if (settings.demo && !settings.emulator.is_throwaway && settings.admin_token.empty()) {
    log::info("the demo subscribers have public keys; fetch a vector with");
    log::command(demo_command(scheme + bound.reachable().text(),
                              storage::DataDir::admin_token_file(settings.data_dir)));
  }
}

// The file exists only while the server is ready, so that a script does not find an earlier one's.
class ReadyFile {
 public:
  explicit ReadyFile(std::filesystem::path path) : path_(std::move(path)) { remove(); }
  ReadyFile(const ReadyFile&) = delete;
  ReadyFile& operator=(const ReadyFile&) = delete;
  ~ReadyFile() { remove(); }

  void write(const net::Endpoint& rest, const OpenHss& hss) const {
    const auto json = [](const std::optional<net::Endpoint>& endpoint) {
      return endpoint ? '"' + endpoint->reachable().text() + '"' : "null";
    };
    if (!path_.empty()) {
      storage::write_private_file(
          path_, fmt::format(R"({{"listen": {}, "diameter": {}, "gsup": {}, "sbi": {}}})"
                             "\n",
                             json(rest), json(hss.diameter), json(hss.gsup), json(hss.sbi)));
    }
  }

 private:
  void remove() const {
    if (std::error_code ignored; is_regular_file(path_, ignored)) {
      std::filesystem::remove(path_, ignored);
    }
  }

  std::filesystem::path path_;
};

void reload(const Settings& settings, net::Network& network) {
  try {
    network.reload_tls();
    log::info("{}", settings.tls ? "reloaded the TLS files" : "there are no TLS files to reload");
  } catch (const std::runtime_error& fault) {
    log::error("the old TLS files stay in use: {}", fault.what());
  }
}

}  // namespace

void run(const Settings& settings) {
  prepare_process();
  const log::Logging logging(settings.log_level, settings.log_format);
  std::optional<storage::DataDir> data_dir;
  if (!settings.emulator.is_throwaway) {
    data_dir.emplace(settings.data_dir);
  }
  std::string admin_token = settings.admin_token;
  if (admin_token.empty()) {
    admin_token = data_dir ? data_dir->admin_token() : auc::new_token();
  }
  check_listeners_and_files(settings);
  const ReadyFile ready_file(settings.ready_file);
  const std::unique_ptr<auc::Store> store = open_store(settings);
  if (settings.demo) {
    add_demo_subscribers(*store);
  }

  const bool has_key_file = !settings.master_key_file.empty();
  const storage::MasterKey master_key = has_key_file
                                            ? storage::MasterKey::read(settings.master_key_file)
                                            : storage::MasterKey{auc::random_secret()};
  log::AuditLog audit;
  auc::Services services(*store, audit,
                         {.admin_token = admin_token,
                          .client_limits = settings.client_limits,
                          .challenge_limits = settings.challenges,
                          .kernel = settings.kernel,
                          .timeline_events = settings.timeline_events,
                          .digest_key = master_key.derive("digest"),
                          .identity_key = master_key.derive("identities"),
                          .emulator = settings.emulator,
                          .defers_edits = settings.hss.defers_edits});
  try {
    preload(services, admin_token, settings.imports, settings.rules);
  } catch (...) {
    store->close();
    throw;
  }
  peers::Directory directory(services.hss);
  const peers::Context for_peers{services,
                                 directory,
                                 settings.timeouts.request,
                                 settings.hss.watchdog,
                                 settings.hss.gsup_unknown_cause,
                                 settings.hss.default_scscf};
  const diameter::LocalNode diameter_node(settings.hss.identity, settings.hss.applications);
  const std::optional<SbiSettings>& sbi = settings.hss.sbi;
  const sbi::Context for_sbi{services, directory, sbi ? sbi->services : sbi::usual_services(),
                             sbi && sbi->tls};
  net::Network network(settings.threads, effective_limits(settings));
  sims::ImportQueue imports(services);
  const rest::Context for_rest{services,    imports, master_key, directory, network.connections(),
                               has_key_file};
  const net::Endpoint bound =
      network.listen(settings.listen, settings.tls,
                     http::protocol(rest::application(for_rest, rest::routes), settings.timeouts));
  OpenHss hss = open_hss(settings.hss, diameter_node, for_peers, for_sbi, network);
  network.start();
  if (!data_dir && settings.admin_token.empty()) {
    fmt::print("The admin token is {}\n", admin_token);
    std::fflush(stdout);
  }
  announce(settings, bound, *store);
  ready_file.write(bound, hss);

  wait_for_stop([&] { reload(settings, network); });
  log::info("stopping");
  imports.cancel();
  hss.nrf.reset();
  network.drain();
  // An import that is being stored goes on however long it takes, and its caller gets the answer.
  imports.join();
  network.stop(drain_time);
  if (!store->close()) {
    throw std::runtime_error("the store was not closed cleanly; the next start will recover it");
  }
  log::info("stopped");
}

}  // namespace quintet::server
