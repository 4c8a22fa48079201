#pragma once

#include "api/net/connection_table.hpp"
#include "api/peers/directory.hpp"
#include "auc/digest/service.hpp"
#include "storage/master_key.hpp"
#include "storage/sims/import_queue.hpp"

namespace quintet::rest {

/// What the routes work with.
struct Services {
  auc::Store& store;
  auc::ClientRegistry& clients;
  auc::VectorService& vectors;
  auc::digest::Service& digest;
  sims::ImportQueue& imports;
  const storage::MasterKey& master_key;
  const peers::Directory& peers;
  const net::ConnectionTable& connections;
};

}  // namespace quintet::rest
