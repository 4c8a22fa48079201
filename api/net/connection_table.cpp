#include "api/net/connection_table.hpp"

namespace quintet::net {

void ConnectionTable::ConnectionRef::run(void (*action)(Connection&)) const {
  executor->dispatch([action, connection = connection] {
    if (const std::shared_ptr<Connection> alive = connection.lock()) {
      action(*alive);
    }
  });
}

ConnectionTable::ConnectionRef ConnectionTable::ref_to(Connection& connection) {
  return {&connection.executor_, connection.weak_from_this()};
}

void ConnectionTable::move(Connection& connection, List& to) {
  to.splice(to.end(), *connection.list_, connection.position_);
  connection.list_ = &to;
}

void ConnectionTable::decrement_count(const Connection& connection) {
  const auto count = counts_.find(connection.peer_.owner());
  if (--count->second == 0) {
    counts_.erase(count);
  }
}

bool ConnectionTable::add(Connection& connection) {
  const Address owner = connection.peer_.owner();
  std::optional<ConnectionRef> eviction;
  {
    const std::lock_guard lock(mutex_);
    const bool address_full =
        counts_.contains(owner) && counts_[owner] >= limits_.connections_per_address;
    if (address_full || unauthenticated_.size() + trusted_.size() >= limits_.connections) {
      const auto oldest = std::ranges::find_if(unauthenticated_, [&](const Connection* candidate) {
        return !address_full || candidate->peer_.owner() == owner;
      });
      if (oldest == unauthenticated_.end()) {
        ++refusals_;
        return false;
      }
      ++evictions_;
      eviction = ref_to(**oldest);
      decrement_count(**oldest);
      move(**oldest, evicted_);
    }
    ++counts_[owner];
    connection.list_ = &unauthenticated_;
    connection.position_ = unauthenticated_.insert(unauthenticated_.end(), &connection);
  }
  if (eviction) {
    eviction->run([](Connection& evicted) { evicted.close(); });
  }
  return true;
}

void ConnectionTable::trust(Connection& connection, bool trusted) {
  const std::lock_guard lock(mutex_);
  if (connection.list_ == (trusted ? &unauthenticated_ : &trusted_)) {
    move(connection, trusted ? trusted_ : unauthenticated_);
  }
}

void ConnectionTable::remove(Connection& connection) {
  const std::lock_guard lock(mutex_);
  if (connection.list_) {
    if (connection.list_ != &evicted_) {
      decrement_count(connection);
    }
    connection.list_->erase(connection.position_);
    connection.list_ = nullptr;
  }
}

std::vector<ConnectionTable::ConnectionRef> ConnectionTable::refs_to(
    const std::function<bool(const Connection&)>& wanted) const {
  const std::lock_guard lock(mutex_);
  std::vector<ConnectionRef> refs;
  for (const List* list : {&unauthenticated_, &trusted_}) {
    for (Connection* connection : *list) {
      if (wanted(*connection)) {
        refs.push_back(ref_to(*connection));
      }
    }
  }
  return refs;
}

// One periodic sweep checks all deadlines, because a timer for each read and write would cost a
// quarter of the request rate.
void ConnectionTable::close_overdue() {
  const Clock::time_point now = Clock::now();
  for (const ConnectionRef& ref : refs_to([&](auto& each) { return each.is_overdue(now); })) {
    ref.run([](Connection& connection) {
      if (connection.is_overdue(Clock::now())) {
        connection.on_overdue();
      }
    });
  }
}

void ConnectionTable::drain_all() {
  for (const ConnectionRef& ref : refs_to([](auto& /*each*/) { return true; })) {
    ref.run([](Connection& connection) { connection.drain(); });
  }
}

bool ConnectionTable::has_many_evictions_pending() const {
  const std::lock_guard lock(mutex_);
  return evicted_.size() >= 16;
}

std::size_t ConnectionTable::size() const {
  const std::lock_guard lock(mutex_);
  return unauthenticated_.size() + trusted_.size();
}

}  // namespace quintet::net
