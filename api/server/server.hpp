// Wires the layers together. It is the only part of the server that names a concrete store.
#pragma once

#include <filesystem>

#include "api/http/session.hpp"
#include "api/log/log.hpp"
#include "api/server/hss.hpp"
#include "auc/digest/challenge_table.hpp"
#include "storage/postgres/url.hpp"

namespace quintet::server {

struct Settings {
  std::filesystem::path data_dir;
  std::filesystem::path master_key_file;
  /// The server uses RocksDB if this is absent.
  std::optional<storage::postgres::Url> store;
  /// A throwaway server has its store in memory, and needs no data directory and no master key.
  auc::EmulatorSettings emulator;
  std::vector<auc::Rule> rules;
  std::string admin_token;
  std::vector<std::string> imports;
  std::filesystem::path ready_file;
  bool accept_damaged_log;
  bool demo;

  milenage::Kernel kernel;
  auc::ClientLimits client_limits;
  auc::digest::ChallengeLimits challenges;

  net::Endpoint listen;
  std::optional<net::TlsFiles> tls;
  unsigned threads;
  net::Limits limits;
  http::Timeouts timeouts;
  HssSettings hss;

  std::size_t timeline_events;
  log::Level log_level;
  log::Format log_format;
};

/// Serves until SIGTERM or SIGINT. Throws if it cannot start, or cannot stop cleanly.
void run(const Settings& settings);

}  // namespace quintet::server
