#include "api/http/http2_stream.hpp"

#include <utility>

#include "api/http/http2_session.hpp"

namespace quintet::http {
namespace {

// This is about what a stream can hold besides a body or an answer that is reserved separately.
constexpr std::size_t stream_bytes = 32 * 1024;

}  // namespace

Http2Stream::Http2Stream(const std::shared_ptr<Http2Session>& session,
                         const Application& application)
    : session_(session),
      peer_(session->peer()),
      executor_(std::make_shared<net::FairExecutor>(session->executor().shared_from_this())),
      handler_(application(*this)) {}

void Http2Stream::open(std::int32_t id, auc::Clock::duration time_for_the_head) {
  id_ = id;
  head_bytes_ = 0;
  reserved_body_ = max_unreserved_body;
  has_client_ = false;
  is_low_priority_ = false;
  enter(State::head, time_for_the_head);
}

void Http2Stream::enter(State state, auc::Clock::duration time_limit) {
  state_ = state;
  deadline_ = executor_->recent_time() + time_limit;
}

// Unless the stream is responding, the handler may still be using the request and the response.
bool Http2Stream::close() {
  if (std::exchange(state_, State::closed) != State::responding) {
    executor_->hang_up();
    return false;
  }
  response_.headers.clear();
  net::recycle(response_.body);
  response_.static_body = {};
  response_.parts = nullptr;
  response_.body_share.reset();
  share_.reset();
  return true;
}

// HPACK lets one byte stand for a long header, so a small frame could cost much time.
bool Http2Stream::add_header(std::string_view name, std::string_view value) {
  constexpr std::size_t overhead = 32;  // RFC 9113 6.5.2
  head_bytes_ += name.size() + value.size() + overhead;
  if (state_ == State::head && head_bytes_ <= max_head_bytes) {
    head_.append(name).append(1, '\0').append(auc::trim(value)).append(1, '\0');
  }
  return head_bytes_ <= 8 * max_head_bytes;
}

void Http2Stream::add_data(std::string_view data) {
  if (state_ == State::body) {
    request_.body.append(data);
  }
}

void Http2Stream::split_head() {
  std::string_view rest = head_;
  const auto take = [&] {
    const std::string_view text = rest.substr(0, rest.find('\0'));
    rest.remove_prefix(text.size() + 1);
    return text;
  };
  request_.set_target("");
  while (!rest.empty()) {
    const std::string_view name = take();
    const std::string_view value = take();
    if (name == ":method") {
      request_.method = value;
    } else if (name == ":path") {
      request_.set_target(value);
    } else if (name == ":authority") {
      request_.headers.push_back({"host", value});
    } else if (!name.starts_with(':')) {
      request_.headers.push_back({name, value});
    }
  }
}

void Http2Stream::advance(Http2Session& session, bool ends_request) {
  is_peer_sending_ = !ends_request;
  if (state_ == State::head) {
    admit(session, ends_request);
  } else if (state_ == State::discarding && ends_request) {
    send_response(session);
  }
  if (state_ != State::body) {
    return;
  }
  if (const auc::Result<> room = make_room_for_body(request_.body.size()); !room) {
    refuse(room.error());
  } else if (ends_request || !has_client_) {
    // No route takes a body from a stranger, so such a request need not be kept until its end.
    handle();
  }
}

std::shared_ptr<void>& Http2Stream::connection_state() {
  return session_.lock()->shared_state();
}

auc::Result<> Http2Stream::identify_peer(const std::optional<net::Identity>& identity) {
  auc::Result<> placed = session_.lock()->identify_peer(identity);
  has_client_ = identity.has_value();
  executor_->charge_like_parent();
  return placed;
}

void Http2Stream::admit(Http2Session& session, bool ends_request) {
  split_head();
  const bool expects_continue =
      auc::equal_ignoring_case(request_.header("Expect").value_or(""), "100-continue");
  is_peer_sending_ = is_peer_sending_ && !expects_continue;
  const std::optional<std::uint64_t> length =
      auc::parse_number(request_.header("Content-Length").value_or(""));
  const auto reserve_stream = [&](std::size_t max_body) {
    max_body_ = max_body;
    // A connection's only stream costs what a request on HTTP/1.1 does.
    return has_client_ && session.stream_count() > 1 ? handler_->reserve_stream(stream_bytes)
                                                     : auc::Budget::Share();
  };
  const auc::Result<> admitted =
      (head_bytes_ > max_head_bytes ? auc::fail(head_too_large()) : handler_->admit())
          .and_then(reserve_stream)
          .and_then([&](auc::Budget::Share share) {
            share_ = std::move(share);
            return make_room_for_body(length.value_or(0));
          });
  if (!share_ && session.unreserved_stream_count() > Http2Session::max_unreserved_streams) {
    reset(Reset::refused_stream);
  }
  // A refusal is counted and penalised even if it cannot be sent.
  if (!admitted) {
    refuse(admitted.error());
  }
  if (state_ != State::head) {
    return;
  }
  state_ = State::body;
  if (!ends_request && has_client_) {
    enter(State::body, session.time_for(length.value_or(max_body_)));
    request_.body.reserve(length.value_or(0));
    if (expects_continue) {
      session.send_continue(*this);
    }
  }
}

auc::Result<> Http2Stream::make_room_for_body(std::size_t bytes) {
  if (bytes > max_body_) {
    return auc::fail(body_too_large(max_body_));
  }
  if (bytes <= reserved_body_) {
    return {};
  }
  reserved_body_ = bytes;
  return handler_->reserve_body(bytes);
}

void Http2Stream::handle() {
  enter(State::handling, max_handling_time);
  if (!is_low_priority_ && request_.body.size() <= max_quick_body) {
    return handler_->handle();
  }
  executor_->post_low_priority([self = shared_from_this()] {
    if (!self->executor_->has_hung_up()) {
      self->handler_->handle();
    }
  });
}

void Http2Stream::refuse(const auc::Error& error) {
  handler_->refuse(error);
  respond();
}

void Http2Stream::respond() {
  const std::shared_ptr<Http2Session> session = session_.lock();
  if (!session) {
    return;
  }
  // A peer cannot escape its penalty by resetting the stream.
  if (const auto time = std::exchange(response_.pause, {}); time.count() > 0) {
    session->pause_for(time);
  }
  if (state_ == State::closed) {
    return;
  }
  unsent_body_ = response_.static_body.empty() ? response_.body : response_.static_body;
  has_response_body_ = request_.method != "HEAD" && (!unsent_body_.empty() || response_.parts);
  free_request();
  // RFC 9113 8.1 allows an earlier response, but curl 7.88 then reports only an error of framing.
  if (is_peer_sending_) {
    enter(State::discarding, session->time_for(0));
  } else {
    send_response(*session);
  }
}

void Http2Stream::send_response(Http2Session& session) {
  enter(State::responding, session.time_for(unsent_body_.size()));
  session.send_response(*this, response_, has_response_body_);
}

// The response may have to wait for the peer's window, and meanwhile the stream should be small.
void Http2Stream::free_request() {
  constexpr std::size_t worth_keeping = 512;
  if (head_.capacity() > worth_keeping || request_.body.capacity() > worth_keeping) {
    std::string().swap(head_);
    std::string().swap(request_.body);
    request_.headers = std::vector<Request::Header>();
  }
  head_.clear();
  request_.method = {};
  request_.headers.clear();
  request_.body.clear();
}

void Http2Stream::withhold_response(bool closes_now) {
  const std::shared_ptr<Http2Session> session = session_.lock();
  if (session && closes_now) {
    session->disconnect();
  } else if (state_ == State::handling) {
    state_ = State::withheld;
  }
}

Http2Stream::BodyPart Http2Stream::take_body(std::size_t most) {
  if (state_ != State::responding) {
    return {{}, false};
  }
  const std::string_view bytes = unsent_body_.substr(0, most);
  unsent_body_.remove_prefix(bytes.size());
  if (bytes.empty() && response_.parts) {
    enter(State::fetching, max_handling_time);
    executor_->post([self = shared_from_this()] { self->fetch_part(); });
  }
  return {bytes, unsent_body_.empty() && !response_.parts};
}

void Http2Stream::fetch_part() {
  if (executor_->has_hung_up()) {
    return;
  }
  auto send_part = [this, self = shared_from_this()](auc::Result<std::string> part) {
    const std::shared_ptr<Http2Session> session = session_.lock();
    if (!session || state_ != State::fetching) {
      return;
    }
    if (!part) {
      return reset(Reset::internal_error);  // The peer then knows that the body is truncated.
    }
    response_.body = std::move(*part);
    unsent_body_ = response_.body;
    if (unsent_body_.empty()) {
      response_.parts = nullptr;
    }
    enter(State::responding, session->time_for(unsent_body_.size()));
    session->resume_body(*this);
  };
  // The last part resets `response_.parts`, perhaps before this call returns.
  const auto next_part = response_.parts;
  next_part(resume_on(*executor_, std::move(send_part)));
}

void Http2Stream::check(const SessionState& session) {
  deadline_ += session.grace;
  if ((state_ == State::handling || state_ == State::fetching) && !session.is_held) {
    reset(Reset::internal_error);  // An exception has destroyed the handler's completion.
  } else if (state_ == State::discarding && session.now > deadline_) {
    send_response(*session_.lock());
  } else if (session.now > deadline_ || (state_ == State::withheld && session.is_draining)) {
    reset(Reset::cancel);
  }
}

void Http2Stream::reset(Reset reason) {
  if (std::exchange(state_, State::closed) != State::closed) {
    executor_->hang_up();
    session_.lock()->send_reset(*this, reason);
  }
}

}  // namespace quintet::http
