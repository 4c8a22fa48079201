#include "api/server/server.hpp"

#include "api/diameter/apps/applications.hpp"
#include "api/embedded/embedded.hpp"
#include "api/rest/router/router.hpp"
#include "api/rest/routes/routes.hpp"
#include "api/server/demo.hpp"
#include "api/server/process.hpp"
#include "auc/base/log.hpp"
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
                                    .accept_damaged_log = settings.accept_damaged_log});
}

// Opening the store may migrate it, and older versions can then no longer serve from it. So a start
// that a busy port or a wrong certificate would end must end before that.
void check_listeners(const Settings& settings) {
  net::check_can_listen(settings.listen, settings.tls);
  for (const std::optional<net::Endpoint>& endpoint : {settings.hss.diameter, settings.hss.gsup}) {
    if (endpoint) {
      net::check_can_listen(*endpoint);
    }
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
  if (settings.demo) {
    log::info("the demo subscribers have public keys; fetch a vector with");
    log::command(demo_command(scheme + bound.reachable().text(),
                              storage::DataDir::admin_token_file(settings.data_dir)));
  }
}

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
  const storage::DataDir data_dir(settings.data_dir);
  const std::string admin_token = data_dir.admin_token();
  check_listeners(settings);
  const std::unique_ptr<auc::Store> store = open_store(settings);
  if (settings.demo) {
    add_demo_subscribers(*store);
  }

  const storage::MasterKey master_key = storage::MasterKey::read(settings.master_key_file);
  log::AuditLog audit;
  auc::Services services(*store, audit,
                         {.admin_token = admin_token,
                          .client_limits = settings.client_limits,
                          .challenge_limits = settings.challenges,
                          .kernel = settings.kernel,
                          .timeline_events = settings.timeline_events,
                          .digest_key = master_key.derive("digest"),
                          .identity_key = master_key.derive("identities")});
  peers::Directory directory(services.hss);
  const peers::Context for_peers{services, directory, settings.timeouts.request,
                                 settings.hss.watchdog, settings.hss.gsup_unknown_cause};
  const diameter::LocalNode diameter_node(settings.hss.identity, diameter::all_applications());
  net::Network network(settings.threads, effective_limits(settings));
  sims::ImportQueue imports(services.subscribers);
  const rest::Context for_rest{services, imports, master_key, directory, network.connections()};
  const net::Endpoint bound =
      network.listen(settings.listen, settings.tls,
                     http::protocol(rest::application(for_rest, rest::routes), settings.timeouts));
  const std::unique_ptr<eap::Gateway> gateway =
      open_hss(settings.hss, diameter_node, for_peers, network);
  network.start();
  announce(settings, bound, *store);

  wait_for_stop([&] { reload(settings, network); });
  log::info("stopping");
  imports.cancel();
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
