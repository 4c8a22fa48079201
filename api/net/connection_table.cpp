#include "api/net/connection_table.hpp"

#include "auc/base/log.hpp"

namespace quintet::net {
namespace {

constexpr std::chrono::seconds time_on_a_spare_place{1};

}  // namespace

void ConnectionTable::ConnectionRef::run(void (*action)(Connection&)) const {
  loop->post([action, connection = connection] {
    if (const std::shared_ptr<Connection> alive = connection.lock()) {
      action(*alive);
    }
  });
}

std::size_t ConnectionTable::Scope::count_of(auc::ClientId client) const {
  const auto found = counts.find(client);
  return found == counts.end() ? 0 : found->second;
}

void ConnectionTable::Scope::count(auc::ClientId client, int change) {
  total += change;
  if ((counts[client] += change) == 0) {
    counts.erase(client);
  }
}

ConnectionTable::ConnectionRef ConnectionTable::ref_to(Connection& connection) {
  return {&connection.executor_->loop(), connection.weak_from_this()};
}

// Moves the connection to the end of `list`, or out of the table if that is null.
void ConnectionTable::place(Connection& connection, List* list, auc::ClientId client) {
  const auto count = [&](int change) {
    if (connection.list_ == &strangers_ || connection.list_ == &identified_) {
      all_.count(connection.counted_as_, change);
      const auto address = addresses_.try_emplace(connection.peer_.owner()).first;
      address->second.count(connection.counted_as_, change);
      if (address->second.total == 0) {
        addresses_.erase(address);
      }
    }
  };
  count(-1);
  if (&connection == next_in_sweep_) {
    next_in_sweep_ = next_after(&connection);
  }
  if (connection.list_) {
    connection.list_->erase(connection.position_);
  }
  connection.list_ = list;
  connection.counted_as_ = client;
  connection.spare_deadline_ =
      list == &spare_ ? Clock::now() + time_on_a_spare_place : Clock::time_point::max();
  if (list) {
    connection.position_ = list->insert(list->end(), &connection);
  }
  count(1);
}

// Returns the scope whose limit leaves no place for the connection, or null.
const ConnectionTable::Scope* ConnectionTable::full_scope(const Connection& connection) const {
  const auto address = addresses_.find(connection.peer_.owner());
  if (address != addresses_.end() && address->second.total >= limits_.connections_per_address) {
    return &address->second;
  }
  return all_.total >= limits_.connections ? &all_ : nullptr;
}

Connection* ConnectionTable::oldest(auc::ClientId client, const Connection* at_address_of) {
  const List& list = client == stranger ? strangers_ : identified_;
  const auto found = std::ranges::find_if(list, [&](const Connection* each) {
    return each->counted_as_ == client &&
           (at_address_of == nullptr || each->peer_.owner() == at_address_of->peer_.owner());
  });
  return found == list.end() ? nullptr : *found;
}

// Returns the connection that must give its place in a full scope to `arriving`, or null.
Connection* ConnectionTable::victim_for(const Connection& arriving, const Scope& scope,
                                        const std::optional<Identity>& identity) {
  const Connection* const same_address = &scope == &all_ ? nullptr : &arriving;
  const std::size_t strangers = scope.count_of(stranger);
  if (!identity) {
    // Among only a few strangers, a new connection would be evicted before its first request.
    if (strangers < std::clamp<std::size_t>(scope.total / 4, 1, max_spare)) {
      return nullptr;
    }
    const auto own = addresses_.find(arriving.peer_.owner());
    const bool has_many =
        own != addresses_.end() && own->second.count_of(stranger) >= max_spare / 4;
    return oldest(stranger, has_many ? &arriving : same_address);
  }
  if (strangers > 0) {
    return oldest(stranger, same_address);
  }
  // Two clients with nearly equal shares would otherwise take a place from each other for ever.
  const std::size_t margin = identity->is_admin ? 0 : 1;
  const auto [client, most] =
      *std::ranges::max_element(scope.counts, {}, [](const auto& each) { return each.second; });
  return most > scope.count_of(identity->client) + margin ? oldest(client, same_address) : nullptr;
}

// Returns the oldest spare connection of the address that has the most.
Connection& ConnectionTable::most_crowded_spare() const {
  std::map<Address, std::size_t> counts;
  for (const Connection* const each : spare_) {
    ++counts[each->peer_.owner()];
  }
  return **std::ranges::max_element(
      spare_, {}, [&](const Connection* each) { return counts[each->peer_.owner()]; });
}

void ConnectionTable::evict(Connection& connection) {
  const bool is_spare = connection.list_ == &spare_;
  if (is_spare) {
    count_refusal(connection);
  } else {
    ++evictions_;
  }
  if (connection.list_ == &identified_ && throttle_.allows()) {
    log::warn(
        "closed a connection from {}, whose client holds the most at --max-connections or "
        "--max-connections-per-address",
        connection.peer_.text());
  }
  place(connection, &evicted_);
  if (is_spare) {
    ref_to(connection).run([](Connection& evicted) { evicted.refuse(); });
  } else {
    ref_to(connection).run([](Connection& evicted) { evicted.close(); });
  }
}

void ConnectionTable::count_refusal(const Connection& connection) {
  ++refusals_;
  if (throttle_.allows()) {
    log::warn("refused {}: at --max-connections or --max-connections-per-address",
              connection.peer_.text());
  }
}

void ConnectionTable::add(Connection& connection) {
  const std::lock_guard lock(mutex_);
  const Scope* const full = full_scope(connection);
  Connection* const victim = full ? victim_for(connection, *full, std::nullopt) : nullptr;
  const bool is_spare = full != nullptr && victim == nullptr;
  if (victim) {
    evict(*victim);
  } else if (is_spare &&
             spare_.size() >= std::clamp<std::size_t>(limits_.connections / 4, 4, max_spare)) {
    evict(most_crowded_spare());
  }
  place(connection, is_spare ? &spare_ : &strangers_);
}

bool ConnectionTable::identify(Connection& connection, const std::optional<Identity>& identity) {
  const std::lock_guard lock(mutex_);
  if (connection.list_ == nullptr || connection.list_ == &evicted_) {
    return false;
  }
  if (const Scope* const full = connection.list_ == &spare_ ? full_scope(connection) : nullptr) {
    Connection* const victim = victim_for(connection, *full, identity);
    if (victim == nullptr) {
      if (identity) {
        count_refusal(connection);
      }
      return false;
    }
    evict(*victim);
  }
  place(connection, identity ? &identified_ : &strangers_, identity ? identity->client : stranger);
  return true;
}

bool ConnectionTable::replace(Connection& predecessor, Connection& successor) {
  const std::lock_guard lock(mutex_);
  List* const list = predecessor.list_ == &evicted_ ? nullptr : predecessor.list_;
  place(predecessor, nullptr);
  place(successor, list);
  return list != nullptr;
}

void ConnectionTable::remove(Connection& connection) {
  const std::lock_guard lock(mutex_);
  place(connection, nullptr);
}

// Returns the connection that follows this one in a sweep, or the first if this is null.
Connection* ConnectionTable::next_after(const Connection* connection) const {
  bool is_later = connection == nullptr;
  for (const List* list : {&strangers_, &identified_, &spare_}) {
    if (is_later && !list->empty()) {
      return list->front();
    }
    if (!is_later && list == connection->list_) {
      if (connection != list->back()) {
        return *std::next(connection->position_);
      }
      is_later = true;
    }
  }
  return nullptr;
}

// One periodic sweep checks all deadlines, because a timer for each read and write would cost a
// quarter of the request rate. It goes in steps, because requests wait while it runs.
bool ConnectionTable::close_some_overdue() {
  const Clock::time_point now = Clock::now();
  const std::lock_guard lock(mutex_);
  next_in_sweep_ = next_in_sweep_ ? next_in_sweep_ : next_after(nullptr);
  for (std::size_t left = 32 + all_.total / 512; left > 0 && next_in_sweep_ != nullptr; --left) {
    if (next_in_sweep_->is_overdue(now)) {
      ref_to(*next_in_sweep_).run([](Connection& connection) {
        connection.executor_->post(
            [self = connection.shared_from_this()] { self->check_deadlines(); });
      });
    }
    next_in_sweep_ = next_after(next_in_sweep_);
  }
  return next_in_sweep_ != nullptr;
}

void ConnectionTable::drain_all() {
  const std::lock_guard lock(mutex_);
  for (Connection* each = next_after(nullptr); each != nullptr; each = next_after(each)) {
    ref_to(*each).run([](Connection& connection) {
      connection.executor_->post([self = connection.shared_from_this()] { self->drain(); });
    });
  }
}

void ConnectionTable::hang_up_all() {
  const std::lock_guard lock(mutex_);
  for (const List* list : {&strangers_, &identified_, &spare_, &evicted_}) {
    for (const Connection* const connection : *list) {
      connection->executor_->hang_up();
    }
  }
}

bool ConnectionTable::has_many_evictions_pending() const {
  const std::lock_guard lock(mutex_);
  return evicted_.size() >= 16;
}

std::size_t ConnectionTable::size() const {
  const std::lock_guard lock(mutex_);
  return all_.total + spare_.size();
}

}  // namespace quintet::net
