#include "api/net/connection.hpp"

#include <utility>

#include "api/net/connection_table.hpp"

namespace quintet::net {
namespace {

constexpr std::size_t first_input_size = 2 * 1024;
constexpr std::size_t usual_input_of_a_stranger = 8 * 1024;
constexpr std::size_t slowest_bytes_per_second = 128 * 1024;
constexpr std::chrono::seconds linger_time{3};

}  // namespace

Connection::Connection(Accepted accepted, Clock::duration io_timeout)
    : executor_(std::move(accepted.executor)),
      stream_(std::move(accepted.stream)),
      peer_(accepted.peer),
      io_timeout_(io_timeout),
      table_(accepted.table) {}

Connection::~Connection() {
  table_.remove(*this);
}

void Connection::refuse() {
  if (is_open() && unsent() == 0) {
    stream_->try_write(refusal());
  }
  close();
}

void Connection::close() {
  if (std::exchange(phase_, Phase::closed) != Phase::closed) {
    table_.remove(*this);
    executor_->hang_up();
    stream_->close();
  }
}

void Connection::hand_over(const Protocol& successor) {
  phase_ = Phase::closed;
  const std::shared_ptr<Connection> next =
      successor({std::move(stream_), peer_, executor_, table_});
  next->input_ = std::move(input_);
  next->begin_ = std::exchange(begin_, 0);
  next->end_ = std::exchange(end_, 0);
  if (table_.replace(*this, *next)) {
    next->start();
  } else {
    next->close();
  }
}

bool Connection::identify_as(const std::optional<Identity>& identity) {
  const bool is_spare = spare_deadline_.load(std::memory_order_relaxed) != Clock::time_point::max();
  if (identity == identity_ && !is_spare) {
    return true;
  }
  identity_ = identity;
  if (!identity) {
    executor_->charge_to(peer_.owner());
  } else if (identity->has_named_itself) {
    executor_->charge_to(PeerAt(peer_.owner(), identity->client));
  } else {
    executor_->charge_to(identity->client);
  }
  return table_.identify(*this, identity);
}

void Connection::yield() {
  if (!std::exchange(has_yielded_, true)) {
    executor_->post_low_priority([self = shared_from_this()] {
      self->has_yielded_ = false;
      if (self->is_open()) {
        self->on_progress();
      }
    });
  }
}

void Connection::expire_after(Clock::duration time) {
  deadline_.store(executor_->recent_time() + time, std::memory_order_relaxed);
}

Clock::duration Connection::time_for(std::size_t size) const {
  return io_timeout_ + std::chrono::seconds(size / slowest_bytes_per_second);
}

// While a write is in progress, the write deadline applies in place of the ordinary one.
bool Connection::is_overdue(Clock::time_point now) const {
  const Clock::time_point write_deadline = write_deadline_;
  return now > spare_deadline_.load() ||
         now > (write_deadline != Clock::time_point::max() ? write_deadline : deadline_.load());
}

void Connection::check_deadlines() {
  const Clock::time_point now = Clock::now();
  if (now > spare_deadline_.load() && !table_.identify(*this, identity_)) {
    if (is_open()) {
      table_.count_refusal(*this);
    }
    refuse();
  } else if (phase_ != Phase::closed && is_overdue(now)) {
    on_overdue();
  }
}

void Connection::read() {
  if (reading_ || phase_ == Phase::closed) {
    return;
  }
  prepare_input_buffer();
  reading_ = true;
  stream_->read_some(std::span(input_).subspan(end_),
                     [self = shared_from_this()](std::size_t size) mutable {
                       auc::Executor& executor = *self->executor_;
                       executor.dispatch([self = std::move(self), size] { self->on_read(size); });
                     });
}

// The buffer grows only while reads fill it, so an idle connection costs little. A stranger's grows
// large only for one large message.
void Connection::prepare_input_buffer() {
  const bool was_full = end_ == input_.size();
  std::copy(input().begin(), input().end(), input_.begin());
  end_ -= std::exchange(begin_, 0);
  if (was_full &&
      (identity_ || input_.size() < usual_input_of_a_stranger || end_ == input_.size())) {
    input_.resize(std::clamp(2 * input_.size(), first_input_size, max_input));
  }
}

void Connection::on_read(std::size_t size) {
  reading_ = false;
  end_ += size;
  input_ended_ = size == 0;
  if (phase_ == Phase::lingering) {
    linger();
  } else if (input_ended_) {
    on_end_of_input();
  } else if (is_open()) {
    on_progress();
  }
}

void Connection::flush() {
  if (is_sending() || output_.empty() || phase_ == Phase::closed) {
    return;
  }
  const std::size_t sent = stream_->try_write(output_);
  if (sent == output_.size()) {
    return recycle(output_);
  }
  std::swap(output_, sending_);
  write_deadline_ = Clock::now() + time_for(sending_.size());
  write_from(sent);
}

// The rest of a large response is written in low-priority tasks, like the work that produced it, so
// that it does not delay other connections.
void Connection::write_from(std::size_t sent) {
  const auto done = [this, self = shared_from_this(), sent](std::size_t size) {
    if (size == 0 || sent + size == sending_.size()) {
      return executor_->dispatch([self, size] { self->on_written(size > 0); });
    }
    executor_->post_low_priority([self, next = sent + size] { self->write_from(next); });
  };
  stream_->write_some(std::string_view(sending_).substr(sent), done);
}

void Connection::on_written(bool written) {
  write_deadline_ = Clock::time_point::max();
  recycle(sending_);
  if (!written) {
    return close();
  }
  flush();
  if (phase_ == Phase::finishing) {
    finish();
  } else if (is_open() && !is_sending()) {
    on_progress();
  }
}

void Connection::finish() {
  if (phase_ != Phase::open && phase_ != Phase::finishing) {
    return;
  }
  phase_ = Phase::finishing;
  flush();
  if (!is_sending()) {
    phase_ = Phase::lingering;
    expire_after(linger_time);
    stream_->end_output(
        [self = shared_from_this()] { self->executor_->dispatch([self] { self->linger(); }); });
  }
}

// Closing with input unread would reset the connection, and the peer might lose the last answer
// (RFC 9112 9.6). So input is dropped until the peer closes too.
void Connection::linger() {
  if (input_ended_) {
    return close();
  }
  consume(input().size());
  read();
}

}  // namespace quintet::net
