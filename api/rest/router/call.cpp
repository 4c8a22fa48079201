#include "api/rest/router/call.hpp"

#include <boost/json/serialize.hpp>

#include "api/rest/codec/problem.hpp"
#include "api/rest/router/request_statistics.hpp"

namespace quintet::rest {
namespace {

// A refused request takes no rate-limit tokens, so its sender is delayed instead. These delays keep
// a flood of refused requests to a few per cent of one core.
constexpr std::chrono::microseconds penalty_per_item{50};
// The connection itself bounds the smaller answers.
constexpr std::size_t max_uncounted_answer = 16 * 1024;

auc::Result<> buffer_is_full(auc::Caller& caller) {
  ++caller.refusals;
  return auc::fail(auc::Code::rate_limited,
                   "over the limit of {} MiB for this client's unfinished requests and unread "
                   "answers (--client-buffer); send fewer at once, or raise it",
                   caller.buffer.size() >> 20);
}

}  // namespace

auc::Result<auc::Imsi> Call::imsi_in_path() const {
  if (const std::optional<auc::Imsi> imsi = auc::Imsi::parse(path_parameter)) {
    return *imsi;
  }
  return auc::invalid("imsi in the path {}", auc::Imsi::rule);
}

auc::Result<> Call::reserve_buffer(auc::Budget::Share& share, std::size_t bytes) const {
  share.reset();
  share = caller->buffer.take(bytes);
  return share ? auc::Result<>() : buffer_is_full(*caller);
}

auc::Result<> Call::check_buffer() const {
  return caller && caller->buffer.is_overdrawn() ? buffer_is_full(*caller) : auc::Result<>();
}

void Call::slow_down(std::size_t items) const {
  auc::PenaltyPacer& pacer = caller ? caller->refused : services.registry.unauthenticated();
  exchange.response().pause =
      pacer.book(auc::penalty_per_request + items * penalty_per_item, auc::Clock::now());
}

void Call::in_slices(std::size_t first, std::size_t end,
                     std::function<auc::Result<>(std::size_t)> step, std::function<void()> done) {
  auc::Executor& executor = exchange.executor();
  // A few steps never yield, so that a small request stays one task.
  constexpr std::size_t between_checks = 8;
  for (std::size_t i = first; i < end; ++i) {
    if (i > first && i % between_checks == 0 && executor.should_yield()) {
      return executor.post_low_priority([call = shared_from_this(), i, end, step = std::move(step),
                                         done = std::move(done)]() mutable {
        if (!call->exchange.executor().has_hung_up()) {
          call->in_slices(i, end, std::move(step), std::move(done));
        }
      });
    }
    if (const auc::Result<> stepped = step(i); !stepped) {
      return fail(stepped.error());
    }
  }
  done();
}

void Call::reply(unsigned status, std::string_view content_type) {
  http::Response& response = exchange.response();
  if (caller && !response.body_share && response.body.size() > max_uncounted_answer) {
    // Any other answer reports something that has been done, and so must be sent.
    if (const auc::Result<> room =
            exchange.request().method == "GET" ? check_buffer() : auc::Result<>();
        !room) {
      response.body = {};
      response.body.shrink_to_fit();
      return fail(room.error());
    }
    response.body_share = caller->buffer.overdraw(response.body.size());
  }
  response.status = status;
  if (!content_type.empty()) {
    response.add_header("Content-Type", content_type);
  }
  record_and_reset();
  exchange.respond();
}

void Call::reply_json(unsigned status, const boost::json::value& json) {
  exchange.response().body = serialize(json) + '\n';
  reply(status, json_type);
}

void Call::refuse(const auc::Error& error) {
  write_problem(exchange.response(), error);
  if (interface || error.code == auc::Code::unauthenticated) {
    services.failures.add(interface.value_or(auc::Interface::rest));
  }
  const bool is_flood = error.code == auc::Code::unauthenticated ||
                        (error.code == auc::Code::rate_limited && !error.is_end_user_limit);
  if (is_flood && error.cause != auc::Cause::rule) {
    slow_down();
  }
  record_and_reset();
}

void Call::fail(const auc::Error& error) {
  if (error.is_unanswered()) {
    batch.clear();
    return exchange.withhold_response(error.cause == auc::Cause::rule_disconnects);
  }
  refuse(error);
  exchange.respond();
}

void Call::record_and_reset() {
  http::Response& response = exchange.response();
  response.headers.append("Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n");
  statistics.count(route, response.status);
  if (started != auc::Clock::time_point()) {
    statistics.latency.observe(auc::Clock::now() - started);
  }
  route.reset();
  interface.reset();
  started = {};
  caller.reset();
  body_share.reset();
  batch.clear();
}

}  // namespace quintet::rest
