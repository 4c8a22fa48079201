// Adds, lists and removes clients, and keeps the registry of callers in step with the store.
#pragma once

#include <ctime>
#include <map>

#include "auc/history/audit.hpp"

namespace quintet::auc {

class ClientStore;

struct NewClient {
  Client client;
  std::string token;  ///< Only its hash is stored, so it can be shown just this once.
};

/// Thread-safe. Each method completes on the executor that it is given.
class ClientService {
 public:
  ClientService(ClientStore& store, ClientRegistry& registry, AuditLog& audit);
  ClientService(const ClientService&) = delete;
  ClientService& operator=(const ClientService&) = delete;
  ~ClientService();

  void list(const Requester& who, Done<std::vector<Client>> done);
  /// The client gets `ind`, or else the least used IND.
  void add(const Requester& who, Client client, std::optional<std::uint64_t> ind,
           Done<NewClient> done);
  void remove(const Requester& who, std::string name, Done<> done);
  /// Replaces the client of this name, if there is one, with a client that may do nothing.
  void bar(const Requester& who, std::string name, Done<Client> done);

  /// Gives the peer's Caller. A peer is stored as a client when it is first seen, so that it keeps
  /// the same IND from then on.
  void find_or_add_peer(Executor& executor, PeerProtocol protocol, std::string_view identity,
                        Origin origin, Done<std::shared_ptr<Caller>> done);

  /// Returns the Caller of a peer that is stored already, if that may be served.
  Result<std::shared_ptr<Caller>> peer_named(const std::string& name) const;

  /// Records which of the clients that made themselves are in use, and removes those that have not
  /// been for `lifetime`. Call it about once a minute, and at least four times in a `lifetime`.
  void expire_peers(std::chrono::seconds lifetime, std::int64_t now = std::time(nullptr));

 private:
  Result<> make_room_for_peer(std::vector<Client>& clients) const;

  ClientStore& store_;
  ClientRegistry& registry_;
  AuditLog& audit_;
  const std::int64_t started_ = std::time(nullptr);
  // Only `expire_peers` uses this. It holds the number of each peer's requests at its last call.
  std::map<std::string, std::uint64_t> requests_seen_;
};

}  // namespace quintet::auc
