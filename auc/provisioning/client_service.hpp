// Adds, lists and removes clients, and keeps the registry of callers in step with the store.
#pragma once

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
  /// At most half of the clients may be peers, so that peers cannot use up the whole limit.
  static constexpr std::size_t max_peers = max_clients / 2;

  ClientService(ClientStore& store, ClientRegistry& registry, AuditLog& audit);
  ClientService(const ClientService&) = delete;
  ClientService& operator=(const ClientService&) = delete;
  ~ClientService();

  void list(const Requester& who, Done<std::vector<Client>> done);
  /// The client gets `ind`, or else the least used IND.
  void add(const Requester& who, Client client, std::optional<std::uint64_t> ind,
           Done<NewClient> done);
  void remove(const Requester& who, std::string name, Done<> done);

  /// Gives the peer's Caller. A peer is stored as a client when it is first seen, so that it keeps
  /// the same IND from then on.
  void find_or_add_peer(Executor& executor, PeerProtocol protocol, std::string_view identity,
                        Done<std::shared_ptr<Caller>> done);

 private:
  Result<std::shared_ptr<Caller>> peer_named(const std::string& name) const;

  ClientStore& store_;
  ClientRegistry& registry_;
  AuditLog& audit_;
};

}  // namespace quintet::auc
