#include "api/http/session.hpp"

#include <utility>

#include "api/http/http2_session.hpp"
#include "api/http/request_parser.hpp"
#include "api/http/response_writer.hpp"

namespace quintet::http {
namespace {

// A refused request's body is read and dropped up to this size, so that the connection survives.
constexpr std::size_t max_dropped_body = 16 * 1024;
// Once a request has taken this long, the session checks whether its caller still waits.
constexpr std::chrono::milliseconds hang_up_check{50};

class Session final : public net::Connection, private Exchange {
 public:
  Session(net::Accepted accepted, const Application& application, Timeouts timeouts)
      : Connection(std::move(accepted), timeouts.request),
        application_(application),
        timeouts_(timeouts),
        handler_(application(*this)) {}

  void start() override {
    expire_after(timeouts_.request);
    read();
  }

  std::string refusal() override {
    refuse_and_end(too_many_connections());
    return output();
  }

  void drain() override {
    draining_ = true;
    if (is_open() && is_between_requests() && unsent() == 0) {
      close();
    }
  }

  void on_overdue() override {
    if (is_open() && state_ == State::handling && !is_sending() && is_awaited()) {
      expire_after(hang_up_check);
    } else {
      close();
    }
  }

 private:
  enum class State { idle, head, body, handling, static_body, streaming, paused, ended };

  Request& request() override { return parser_.request(); }
  Response& response() override { return response_; }
  net::FairExecutor& executor() override { return Connection::executor(); }
  std::string peer_address() const override { return peer().text(); }
  std::shared_ptr<void>& connection_state() override { return connection_state_; }
  bool has_more_input() const override { return !input().empty(); }
  void expect_long_work() override { is_low_priority_ = true; }

  // A stranger without a place still gets one answer, which is all that a health check needs.
  auc::Result<> identify_peer(const std::optional<net::Identity>& identity) override {
    has_place_ = identify_as(identity);
    return has_place_ || !identity ? auc::Result<>() : auc::fail(too_many_connections());
  }

  // A caller that has closed its socket looks the same as one that has only ended its output, and
  // still reads. The first bytes of the response tell them apart, because only the former resets.
  bool is_awaited() {
    using enum net::Stream::PeerState;
    if (peer_state() == has_ended_output && !std::exchange(has_begun_head_, true)) {
      output().append(start_of_head);
      flush();
    }
    give_up_at_ = std::min(give_up_at_, auc::Clock::now() + max_handling_time);
    return peer_state() != is_gone && auc::Clock::now() < give_up_at_;
  }

  std::size_t max_unsent() const { return max_unsent_to(is_identified()); }

  bool is_between_requests() const {
    return (state_ == State::idle || state_ == State::paused) && input().empty();
  }

  void on_progress() override {
    advancing_ = true;
    bool must_yield = unsent() >= max_unsent();
    while (!must_yield && is_open() && step()) {
      must_yield = unsent() >= max_unsent() || (has_more_to_answer() && executor().should_yield());
    }
    advancing_ = false;
    if (must_yield && (has_more_to_answer() || state_ == State::head || state_ == State::body)) {
      return continue_later();
    }
    if (state_ == State::ended || (draining_ && is_between_requests())) {
      return finish();
    }
    flush();
    if (!is_sending()) {
      unsent_share_.reset();
    }
    if (state_ == State::handling || state_ == State::streaming || state_ == State::paused) {
      expire_after(state_ == State::handling ? hang_up_check : max_handling_time);
      fetch_part();
    } else if (!is_sending()) {
      if (state_ == State::idle && answered_) {
        expire_after(timeouts_.idle);
        return read_soon();
      }
      read();
    }
  }

  // Defers the read until the loop has served its other connections. Straight after a response a
  // read would find nothing, but by then the next request has often arrived.
  void read_soon() {
    executor().post([this, self = shared_from_this()] {
      if (is_open() && state_ == State::idle && !is_sending()) {
        read();
      }
    });
  }

  // Whether the session is between two pipelined requests, or two parts of a static body.
  bool has_more_to_answer() const {
    return state_ == State::static_body || (state_ == State::idle && !input().empty());
  }

  // Answers stay in the buffer until it is full, because a write for each few would cost more.
  void continue_later() {
    if (has_more_to_answer()) {
      expire_after(timeouts_.idle);
    }
    if (unsent() >= max_unsent()) {
      flush();
    }
    if (unsent() == 0) {
      unsent_share_.reset();
    }
    if (!is_sending()) {
      yield();
    }
  }

  // Parses more of the input. Returns false if the session must wait for input or for the handler.
  bool step() {
    switch (state_) {
      case State::idle:
      case State::head:
        return !input().empty() && read_head();
      case State::body:
        return read_body();
      case State::static_body:
        write_static_body();
        return true;
      default:
        return false;
    }
  }

  bool consume_or_refuse(const auc::Result<std::size_t>& used) {
    if (used) {
      consume(*used);
    } else {
      refuse_and_end(used.error());
    }
    return used.has_value();
  }

  bool read_head() {
    if (!answered_ && !draining_ && input().starts_with(start_of_http2)) {
      hand_over([this](net::Accepted accepted) {
        return std::make_shared<Http2Session>(std::move(accepted), application_, timeouts_);
      });
      return false;
    }
    if (!consume_or_refuse(parser_.read_head(input()))) {
      return false;
    }
    if (parser_.has_head()) {
      admit();
    } else if (std::exchange(state_, State::head) == State::idle && answered_) {
      expire_after(timeouts_.request);
    }
    return state_ == State::body;
  }

  void admit() {
    const RequestParser::Framing& framing = parser_.framing();
    max_body_ = handler_->admit();
    if (max_body_ && framing.body_bytes > *max_body_) {
      return refuse_and_end(body_too_large(*max_body_));
    }
    reserve_body(framing.body_bytes.value_or(0));
    if (!max_body_ && framing.has_body &&
        (framing.expects_continue || framing.body_bytes.value_or(SIZE_MAX) > max_dropped_body)) {
      return refuse_and_end(max_body_.error());
    }
    state_ = State::body;
    if (framing.has_body && framing.body_bytes.value_or(SIZE_MAX) > input().size()) {
      expire_after(time_for(framing.body_bytes.value_or(max_body_.value_or(0))));
      if (framing.expects_continue) {
        output().append("HTTP/1.1 100 Continue\r\n\r\n");
      }
    }
  }

  void reserve_body(std::size_t bytes) {
    if (max_body_ && bytes > max_unreserved_body) {
      max_body_ = handler_->reserve_body(bytes).map([&] { return *max_body_; });
    }
  }

  bool read_body() {
    if (!consume_or_refuse(parser_.read_body(input(), max_body_.value_or(max_dropped_body)))) {
      return false;
    }
    if (!parser_.framing().body_bytes && request().body.size() > max_dropped_body) {
      reserve_body(request().body.size());
      if (!max_body_) {
        refuse_and_end(max_body_.error());
        return false;
      }
    }
    if (!parser_.is_done()) {
      return false;
    }
    state_ = State::handling;
    if (!max_body_) {
      handler_->refuse(max_body_.error());
      respond();
    } else if (std::exchange(is_low_priority_, false) || request().body.size() > max_quick_body) {
      executor().post_low_priority([this, self = shared_from_this()] { handle(); });
    } else {
      handle();
    }
    return true;
  }

  void handle() {
    try {
      if (is_open()) {
        handler_->handle();
      }
    } catch (...) {
      close();
      throw;
    }
  }

  std::shared_ptr<void> owner() override { return shared_from_this(); }

  void respond() override {
    write_response(parser_.framing().keep_alive && !draining_);
    // The responses of one batch are all encoded before any is sent, because each system call
    // pushes this code out of the CPU's caches.
    if (!advancing_) {
      expire_after(timeouts_.request);
      executor().post([this, self = shared_from_this()] {
        if (is_open()) {
          on_progress();
        }
      });
    }
  }

  void withhold_response(bool closes_now) override {
    state_ = closes_now ? State::ended : State::paused;
    if (!closes_now) {
      close_once_peer_gives_up();
    }
    if (!advancing_ && is_open()) {
      on_progress();
    }
  }

  void close_once_peer_gives_up() {
    executor().after(std::chrono::milliseconds(250), [this, self = shared_from_this()] {
      if (is_open() && !draining_ && peer_state() == net::Stream::PeerState::open) {
        close_once_peer_gives_up();
      } else {
        close();
      }
    });
  }

  void refuse_and_end(const auc::Error& error) {
    handler_->refuse(error);
    write_response(false);
  }

  void write_response(bool keep_alive) {
    keep_alive = keep_alive && !response_.parts && has_place_;
    is_chunked_ = response_.parts && !parser_.framing().is_http_1_0;
    if (is_chunked_) {
      response_.add_header("Transfer-Encoding", "chunked");
    }
    const std::string_view keep_alive_value = parser_.framing().is_http_1_0 ? "keep-alive" : "";
    const std::size_t start = output().size();
    write_head(output(), response_, keep_alive ? keep_alive_value : "close");
    if (std::exchange(has_begun_head_, false)) {
      output().erase(start, start_of_head.size());
    }
    give_up_at_ = auc::Clock::time_point::max();
    if (request().method != "HEAD") {
      write_body();
    } else {
      response_.parts = nullptr;
      response_.static_body = {};
    }
    if (response_.body_share) {
      unsent_share_ = std::move(response_.body_share);
    }
    response_.headers.clear();
    net::recycle(response_.body);
    parser_.reset();
    state_ = keep_alive ? State::idle : State::ended;
    state_ = response_.parts ? State::streaming : state_;
    answered_ = true;
    if (!response_.static_body.empty()) {
      after_static_body_ = std::exchange(state_, State::static_body);
    }
    if (const auto time = std::exchange(response_.pause, {}); time.count() > 0 && keep_alive) {
      pause_for(time);
    }
  }

  void pause_for(auc::Clock::duration time) {
    state_ = State::paused;
    executor().after(time, [this, self = shared_from_this()] {
      state_ = State::idle;
      if (is_open()) {
        on_progress();
      }
    });
  }

  void write_static_body() {
    std::string_view& rest = response_.static_body;
    const std::string_view part = rest.substr(0, max_unsent() - unsent());
    output().append(part);
    rest.remove_prefix(part.size());
    state_ = rest.empty() ? after_static_body_ : state_;
  }

  // A large body is sent separately from its head, because a second write costs less than a copy.
  void write_body() {
    if (response_.body.size() > max_unsent()) {
      flush();
    }
    if (output().empty()) {
      std::swap(output(), response_.body);
    } else {
      output().append(response_.body);
    }
  }

  // Fetches the next part of a streamed body, but only once the previous part has been sent.
  void fetch_part() {
    if (state_ != State::streaming || is_sending() || std::exchange(is_fetching_, true)) {
      return;
    }
    auto send_part = [this, self = shared_from_this()](const auc::Result<std::string>& part) {
      is_fetching_ = false;
      if (!part || !is_open()) {
        return close();  // The last chunk is missing, so the peer sees the body is truncated.
      }
      output().append(is_chunked_ ? fmt::format("{:x}\r\n{}\r\n", part->size(), *part) : *part);
      if (part->empty()) {
        state_ = State::ended;
        response_.parts = nullptr;
      }
      on_progress();
    };
    // The last part resets `response_.parts`, perhaps before this call returns.
    const auto next_part = response_.parts;
    next_part(resume_on(executor(), std::move(send_part)));
  }

  const Application& application_;
  const Timeouts timeouts_;
  RequestParser parser_;
  Response response_;
  std::shared_ptr<void> connection_state_;
  const std::unique_ptr<Handler> handler_;
  // The size limit of the current request's body, or the reason why the request is refused.
  auc::Result<std::size_t> max_body_;
  auc::Budget::Share unsent_share_;
  State state_ = State::idle;
  State after_static_body_ = State::idle;
  auc::Clock::time_point give_up_at_ = auc::Clock::time_point::max();
  bool has_begun_head_ = false;
  bool has_place_ = true;
  bool advancing_ = false;
  // The idle timeout applies only after a response. The first request gets the request timeout.
  bool answered_ = false;
  bool is_low_priority_ = false;
  bool draining_ = false;
  bool is_chunked_ = false;
  bool is_fetching_ = false;
};

}  // namespace

net::Protocol protocol(Application application, Timeouts timeouts) {
  return [application = std::move(application), timeouts](net::Accepted accepted) {
    return std::make_shared<Session>(std::move(accepted), application, timeouts);
  };
}

}  // namespace quintet::http
