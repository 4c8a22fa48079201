#include "api/server/server.hpp"

#include <spdlog/spdlog.h>

#include "api/embedded.hpp"
#include "api/rest/router.hpp"
#include "api/server/demo.hpp"
#include "api/server/process.hpp"
#include "storage/data_dir.hpp"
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

net::Limits affordable_limits(const Settings& settings) {
  net::Limits limits = settings.limits;
  if (const std::size_t most = connection_allowance(settings.threads); limits.connections > most) {
    spdlog::warn("the limit on open files (ulimit -n) allows only {} connections", most);
    limits.connections = most;
  }
  return limits;
}

void announce(const Settings& settings, const net::Endpoint& bound, const auc::Store& store) {
  const std::string scheme = settings.tls ? "https://" : "http://";
  spdlog::info("quintet {} is listening on {}{} (subscribers: {}, kernel: {}, threads: {})",
               version(), scheme, bound.text(), store.subscriber_count(), settings.kernel.name(),
               settings.threads);
  if (settings.demo) {
    spdlog::info("the demo subscribers have public keys; fetch a vector with");
    log::command(demo_command(scheme + bound.reachable().text(),
                              storage::DataDir::admin_token_file(settings.data_dir)));
  }
}

void reload(const Settings& settings, net::Network& network) {
  try {
    network.reload_tls();
    spdlog::info(settings.tls ? "reloaded the TLS files" : "there are no TLS files to reload");
  } catch (const std::runtime_error& fault) {
    spdlog::error("the old TLS files stay in use: {}", fault.what());
  }
}

}  // namespace

void run(const Settings& settings) {
  prepare_process();
  const log::Logging logging(settings.log_level, settings.log_format);
  const storage::DataDir data_dir(settings.data_dir);
  auc::ClientRegistry clients(data_dir.admin_token(), settings.allowance);
  const std::unique_ptr<auc::Store> store = open_store(settings);
  store->watch_clients([&](std::span<const auc::Client> all) { clients.set_clients(all); });
  if (settings.demo) {
    add_demo_subscribers(*store);
  }

  const storage::MasterKey master_key = storage::MasterKey::read(settings.master_key_file);
  auc::Timeline timeline(settings.timeline_events);
  auc::VectorService vectors(*store, settings.kernel, timeline);
  auc::digest::Service digest(*store, vectors, settings.challenges, master_key.derive("digest"));
  peers::Directory directory(*store, clients);
  const peers::Services for_peers{*store, vectors, directory, settings.timeouts.request,
                                  settings.hss.watchdog};
  net::Network network(settings.threads, affordable_limits(settings));
  sims::ImportQueue imports(*store);
  const rest::Services services{*store,  clients,    vectors,   digest,
                                imports, master_key, directory, network.connections()};
  const net::Endpoint bound =
      network.listen(settings.listen, settings.tls,
                     http::protocol(rest::application(services), settings.timeouts));
  const std::unique_ptr<eap::Gateway> gateway = open_hss(settings.hss, for_peers, network);
  network.start();
  announce(settings, bound, *store);

  wait_for_stop([&] { reload(settings, network); });
  spdlog::info("stopping");
  imports.cancel();
  network.stop(drain_time);
  imports.join();
  if (!store->close()) {
    throw std::runtime_error("the store was not closed cleanly; the next start will recover it");
  }
  spdlog::info("stopped");
}

}  // namespace quintet::server
