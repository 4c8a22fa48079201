#pragma once

#include "api/net/connection_table.hpp"
#include "api/peers/directory.hpp"
#include "auc/services/services.hpp"
#include "storage/sealing/master_key.hpp"
#include "storage/sim_files/import_queue.hpp"

namespace quintet::rest {

/// The services and other long-lived objects that the routes use.
struct Context {
  auc::Services& services;
  sims::ImportQueue& imports;
  /// Backups are sealed with this key.
  const storage::MasterKey& master_key;
  const peers::Directory& peers;
  const net::ConnectionTable& connections;
  /// It is false if the master key ends with the process.
  bool can_back_up = true;
};

}  // namespace quintet::rest
