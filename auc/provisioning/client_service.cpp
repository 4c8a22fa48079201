#include "auc/provisioning/client_service.hpp"

#include "auc/base/log.hpp"
#include "auc/provisioning/administration.hpp"
#include "auc/store/client_store.hpp"

namespace quintet::auc {
namespace {

bool is_peer(const Client& client) {
  return from_name<PeerProtocol>(client.name.substr(0, client.name.find(':'))).has_value();
}

}  // namespace

ClientService::ClientService(ClientStore& store, ClientRegistry& registry, AuditLog& audit)
    : store_(store), registry_(registry), audit_(audit) {
  store_.watch_clients([this](std::span<const Client> all) { registry_.set_clients(all); });
}

ClientService::~ClientService() {
  store_.watch_clients([](std::span<const Client> /*all*/) {});
}

void ClientService::list(const Requester& who, Done<std::vector<Client>> done) {
  if (admit_admin(who, done)) {
    store_.list_clients(resume_on(who.executor, std::move(done)));
  }
}

void ClientService::add(const Requester& who, Client client, std::optional<std::uint64_t> ind,
                        Done<NewClient> done) {
  if (!admit_admin(who, done)) {
    return;
  }
  const std::string token = new_token();
  client.token_hash = hash_token(token);
  const auto record = [this, who](const Client& stored) {
    audit_.write(
        who, "client.add",
        fmt::format("added client {} with the role {}", stored.name, name_of(stored.role)));
  };
  Done<Client> with_token = [token, done = std::move(done)](const Result<Client>& added) {
    done(added.map([&](const Client& stored) { return NewClient{stored, token}; }));
  };
  store_.add_client(
      [=](std::span<const Client> existing) { return check_new_client(client, ind, existing); },
      record_and_resume(who, record, std::move(with_token)));
}

void ClientService::remove(const Requester& who, std::string name, Done<> done) {
  const auto record = [=, this] { audit_.write(who, "client.remove", "removed client " + name); };
  if (admit_admin(who, done)) {
    store_.remove_client(std::move(name), record_and_resume(who, record, std::move(done)));
  }
}

Result<std::shared_ptr<Caller>> ClientService::peer_named(const std::string& name) const {
  std::shared_ptr<Caller> caller = registry_.named(name);
  if (!caller) {
    return fail(Code::not_found, "client {} was removed", name);
  }
  if (!caller->client.has_role(Role::vectors)) {
    return fail(Code::forbidden, "client {} lacks the role vectors", name);
  }
  return caller;
}

void ClientService::find_or_add_peer(Executor& executor, PeerProtocol protocol,
                                     std::string_view identity,
                                     Done<std::shared_ptr<Caller>> done) {
  const std::string name = client_name(protocol, identity);
  if (registry_.named(name)) {
    done(peer_named(name));
    return;
  }
  const auto make_client = [name](std::span<const Client> existing) -> Result<Client> {
    if (std::ranges::count_if(existing, is_peer) >= std::ptrdiff_t{max_peers}) {
      return fail(Code::conflict, "there are {} peers, the most allowed; remove the client of one",
                  max_peers);
    }
    // Every client needs a token hash. A peer uses no token, so this one is never shown to anybody.
    return check_new_client({.name = name, .token_hash = hash_token(new_token())}, {}, existing);
  };
  auto find = [this, name, done = std::move(done)](const Result<Client>& added) {
    if (added) {
      log::info("added the client {}, with IND {}", name, added->ind);
    }
    // Another connection of the same peer may have added it first.
    done(added || registry_.named(name) ? peer_named(name) : fail(added.error()));
  };
  store_.add_client(make_client, resume_on(executor, std::move(find)));
}

}  // namespace quintet::auc
