#include "auc/clients/client_registry.hpp"

#include "auc/base/text.hpp"

namespace quintet::auc {

namespace {

constexpr std::size_t max_removed_names = 1024;

bool has_same_rights(Client one, const Client& other) {
  one.origin = other.origin;
  one.last_used = other.last_used;
  return one == other;
}

}  // namespace

ClientRegistry::ClientRegistry(std::string_view admin_token, const ClientLimits& limits)
    : limits_(limits),
      admin_(std::make_shared<Caller>(Client{.name = std::string(admin_name),
                                             .role = Role::admin,
                                             .token_hash = hash_token(admin_token)},
                                      limits)),
      callers_{{admin_->client.token_hash, admin_}} {}

void ClientRegistry::set_clients(std::span<const Client> clients) {
  const std::unique_lock lock(mutex_);
  ++version_;
  decltype(callers_) callers{{admin_->client.token_hash, admin_}};
  for (const Client& client : clients) {
    const auto known = callers_.find(client.token_hash);
    callers[client.token_hash] =
        known != callers_.end() && has_same_rights(known->second->client, client)
            ? known->second
            : std::make_shared<Caller>(client, limits_);
  }
  for (const auto& [hash, caller] : callers_) {
    caller->revoked = !callers.contains(hash);
    if (caller->revoked) {
      removed_.emplace_front(caller->id, caller->client.name);
    }
  }
  removed_.resize(std::min(removed_.size(), max_removed_names));
  callers_ = std::move(callers);
  by_name_.clear();
  for (const auto& [hash, caller] : callers_) {
    by_name_.emplace(caller->client.name, caller);
  }
}

std::shared_ptr<Caller> ClientRegistry::authenticate(std::string_view token) const {
  const TokenHash hash = hash_token(token);
  const std::shared_lock lock(mutex_);
  const auto found = callers_.find(hash);
  return found == callers_.end() ? nullptr : found->second;
}

std::shared_ptr<Caller> ClientRegistry::named(std::string_view name) const {
  const std::shared_lock lock(mutex_);
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

std::vector<std::shared_ptr<Caller>> ClientRegistry::all() const {
  const std::shared_lock lock(mutex_);
  std::vector<std::shared_ptr<Caller>> callers;
  for (const auto& [hash, caller] : callers_) {
    callers.push_back(caller);
  }
  return callers;
}

std::string ClientRegistry::name_of(std::uint32_t id) const {
  const std::shared_lock lock(mutex_);
  for (const auto& [hash, caller] : callers_) {
    if (caller->id == id) {
      return caller->client.name;
    }
  }
  const auto found = std::ranges::find(removed_, id, [](const auto& each) { return each.first; });
  return found == removed_.end() ? "" : found->second;
}

// A proxy sends the tokens of many clients over one connection, so the comparison must take the
// same time however much of a token is right.
std::shared_ptr<Caller> TokenCache::authenticate(const ClientRegistry& registry,
                                                 std::string_view token) {
  Secret<longest_token> padded;
  if (token.size() > longest_token) {
    return registry.authenticate(token);
  }
  std::ranges::copy(bytes_of(token), padded.expose().begin());
  std::uint8_t difference = 0;
  for (const std::uint8_t byte : padded.expose() ^ token_.expose()) {
    difference |= byte;
  }
  const std::uint64_t version = registry.version();
  if (!caller_ || difference != 0 || token.size() != size_ || version != version_) {
    caller_ = registry.authenticate(token);
    token_ = padded;
    size_ = token.size();
    version_ = version;
  }
  return caller_;
}

}  // namespace quintet::auc
