#pragma once

#include "api/net/connection_table.hpp"
#include "api/peers/directory.hpp"
#include "auc/services/services.hpp"
#include "storage/sealing/master_key.hpp"
#include "storage/sim_files/import_queue.hpp"

namespace quintet::rest {

/// What the routes work with.
struct Context {
  auc::Services& services;
  sims::ImportQueue& imports;
  const storage::MasterKey& master_key;  ///< It seals backups.
  const peers::Directory& peers;
  const net::ConnectionTable& connections;
};

}  // namespace quintet::rest
