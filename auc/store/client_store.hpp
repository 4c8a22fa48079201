#pragma once

#include "auc/base/completion.hpp"
#include "auc/clients/client.hpp"

namespace quintet::auc {

/// The clients' records. store.hpp has the rules that all methods of a store follow.
class ClientStore {
 public:
  virtual ~ClientStore() = default;

  /// Runs `edit` on all the clients, and stores what it has made of them unless it fails. No other
  /// change of clients comes between.
  using ClientsEdit = std::function<Result<>(std::vector<Client>& clients)>;
  virtual void update_clients(ClientsEdit edit, Done<> done) = 0;
  virtual void list_clients(Done<std::vector<Client>> done) = 0;

  /// Calls `watcher` with all clients at once, and again after each change, before that change's
  /// `done`. It also does so within a second of another server's change, or else `health` fails.
  using ClientWatcher = std::function<void(std::span<const Client>)>;
  virtual void watch_clients(ClientWatcher watcher) = 0;
};

}  // namespace quintet::auc
