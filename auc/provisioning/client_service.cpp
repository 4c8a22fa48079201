#include "auc/provisioning/client_service.hpp"

#include <set>
#include <utility>

#include "auc/base/log.hpp"
#include "auc/provisioning/administration.hpp"
#include "auc/store/client_store.hpp"

namespace quintet::auc {
namespace {

// Every client needs a token hash. This one's token is never shown to anybody.
Client without_token(std::string name) {
  return {.name = std::move(name), .token_hash = hash_token(new_token())};
}

// Stores the client that `make` returns for the existing ones, which it may change too.
void add_client(ClientStore& store, auto make, Done<Client> done) {
  const auto added = std::make_shared<Client>();
  store.update_clients(
      [added, make = std::move(make)](std::vector<Client>& clients) {
        return make(clients).map([&](const Client& client) { clients.push_back(*added = client); });
      },
      [added, done = std::move(done)](const Result<>& stored) {
        done(stored.map([&] { return *added; }));
      });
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
  add_client(
      store_,
      [=](std::span<const Client> existing) { return check_new_client(client, ind, existing); },
      record_and_resume(who, record, std::move(with_token)));
}

void ClientService::remove(const Requester& who, std::string name, Done<> done) {
  const auto note = std::make_shared<std::string>();
  const auto edit = [=](std::vector<Client>& clients) -> Result<> {
    const auto found = std::ranges::find(clients, name, &Client::name);
    if (found == clients.end()) {
      return fail(Code::not_found, "no client has this name");
    }
    if (is_name_of_peer(name)) {
      *note = "; it is a peer, and comes back with no limits of its own unless it is barred";
    }
    clients.erase(found);
    return {};
  };
  const auto record = [=, this] {
    audit_.write(who, "client.remove", "removed client " + name + *note);
  };
  if (admit_admin(who, done)) {
    store_.update_clients(edit, record_and_resume(who, record, std::move(done)));
  }
}

void ClientService::bar(const Requester& who, std::string name, Done<Client> done) {
  Client barred = without_token(std::move(name));
  barred.role = Role::barred;
  const auto replace = [barred](std::vector<Client>& clients) -> Result<Client> {
    const auto is_it = [&](const Client& each) { return each.name == barred.name; };
    if (std::erase_if(clients, is_it) == 0 && !is_name_of_peer(barred.name)) {
      return fail(
          Code::not_found,
          "no client has this name, and a peer's would start with diameter:, gsup:, eap: or sbi:");
    }
    return check_new_client(barred, 0, clients);
  };
  const auto record = [this, who](const Client& stored) {
    audit_.write(who, "client.bar", "barred client " + stored.name);
  };
  if (admit_admin(who, done)) {
    add_client(store_, replace, record_and_resume(who, record, std::move(done)));
  }
}

Result<std::shared_ptr<Caller>> ClientService::peer_named(const std::string& name) const {
  std::shared_ptr<Caller> caller = registry_.named(name);
  if (!caller) {
    return fail(Code::not_found, "client {} was removed", name);
  }
  if (!caller->client.has_role(Role::vectors)) {
    return fail(Code::forbidden, "client {} has the role {}, and a peer needs vectors", name,
                name_of(caller->client.role));
  }
  return caller;
}

// At the quota, a new peer replaces one that is not connected. One that has never asked for
// anything goes first, so that a flood of names does not cost the real peers their INDs. Of those
// the newest goes, because an older one may be connected to another node, or come back after a
// start.
Result<> ClientService::make_room_for_peer(std::vector<Client>& clients) const {
  std::map<std::pair<bool, std::int64_t>, std::string> candidates;
  std::size_t count = 0;
  for (const Client& each : clients) {
    if (each.origin != Origin::peer) {
      continue;
    }
    ++count;
    if (const auto caller = registry_.named(each.name); caller && caller->connections == 0) {
      const bool has_asked = caller->requests > 0;
      candidates.try_emplace({has_asked, has_asked ? each.last_used : -each.last_used}, each.name);
    }
  }
  if (count < quota_of(Origin::peer)) {
    return {};
  }
  if (candidates.empty()) {
    return fail(Code::conflict, "{} peers are connected, the most allowed", count);
  }
  std::erase_if(clients,
                [&](const Client& each) { return each.name == candidates.begin()->second; });
  return {};
}

void ClientService::find_or_add_peer(Executor& executor, PeerProtocol protocol,
                                     std::string_view identity, Origin origin,
                                     Done<std::shared_ptr<Caller>> done) {
  const std::string name = client_name(protocol, identity);
  if (registry_.named(name)) {
    done(peer_named(name));
    return;
  }
  const auto make = [=, this](std::vector<Client>& clients) {
    Client peer = without_token(name);
    peer.origin = origin;
    peer.last_used = std::time(nullptr);
    return (origin == Origin::peer ? make_room_for_peer(clients) : Result<>()).and_then([&] {
      return check_new_client(peer, {}, clients);
    });
  };
  auto find = [this, name, done = std::move(done)](const Result<Client>& added) {
    if (added) {
      log::info("added the client {}, with IND {}", name, added->ind);
    }
    // Another connection of the same peer may have added it first.
    done(added || registry_.named(name) ? peer_named(name) : fail(added.error()));
  };
  add_client(store_, make, resume_on(executor, std::move(find)));
}

void ClientService::expire_peers(std::chrono::seconds lifetime, std::int64_t now) {
  std::set<std::string> in_use;
  const std::map<std::string, std::uint64_t> earlier = std::exchange(requests_seen_, {});
  for (const std::shared_ptr<Caller>& caller : registry_.all()) {
    const std::string& name = caller->client.name;
    if (caller->client.origin != Origin::administrator) {
      const std::uint64_t requests = requests_seen_[name] = caller->requests;
      if (caller->connections > 0 || requests != (earlier.contains(name) ? earlier.at(name) : 0)) {
        in_use.insert(name);
      }
    }
  }
  if (requests_seen_.empty()) {
    return;
  }
  // A use is written only now and then. After a start, the peers get as long to come back.
  const std::int64_t precision = std::min<std::int64_t>(lifetime.count() / 4, 3600);
  const bool may_expire = now >= started_ + precision;
  const auto edit = [=](std::vector<Client>& clients) {
    for (Client& each : clients) {
      if (in_use.contains(each.name) && each.origin != Origin::administrator &&
          now >= each.last_used + precision) {
        each.last_used = now;
      }
    }
    std::erase_if(clients, [&](const Client& each) {
      const bool has_expired = may_expire && each.origin != Origin::administrator &&
                               now > each.last_used + precision + lifetime.count();
      if (has_expired) {
        log::info("the client {} has expired, as it is not used (--peer-expiry)", each.name);
      }
      return has_expired;
    });
    return Result<>();
  };
  store_.update_clients(edit, [](const Result<>& /*tried_again_later*/) {});
}

}  // namespace quintet::auc
