#include "api/http/http2_session.hpp"

#include <utility>

#include <fmt/format.h>

#include "api/http/nghttp2_helpers.hpp"
#include "api/http/response_writer.hpp"

namespace quintet::http {
namespace {

using nghttp2::field;
using nghttp2::guarded;
using nghttp2::require;
using nghttp2::text_at;

constexpr std::size_t frame_header_bytes = 9;
// A head of the largest size fits in one frame, so a peer has no need of more than a few.
constexpr unsigned max_continuations = 4;
// The windows only pace an upload. Its memory is bounded by the route and the client's buffer.
constexpr std::int32_t receive_window = 1 << 20;
constexpr std::chrono::milliseconds stream_check_interval{250};

bool ends_stream(const nghttp2_frame& frame) {
  return (frame.hd.flags & NGHTTP2_FLAG_END_STREAM) != 0;
}

bool is_part_of_a_message(const nghttp2_frame& frame) {
  return frame.hd.type == NGHTTP2_HEADERS || frame.hd.type == NGHTTP2_DATA;
}

}  // namespace

// nghttp2 calls these. They only note what has happened, and never call a handler.
struct Http2Session::Callbacks {
  static int on_begin_headers(nghttp2_session* /*same*/, const nghttp2_frame* frame, void* own) {
    return guarded<Http2Session>(own, [&](Http2Session& session) {
      if (frame->headers.cat == NGHTTP2_HCAT_REQUEST) {
        session.open_stream(frame->hd.stream_id);
      }
      return 0;
    });
  }

  static int on_header(nghttp2_session* /*same*/, const nghttp2_frame* frame,
                       const std::uint8_t* name, std::size_t name_size, const std::uint8_t* value,
                       std::size_t value_size, std::uint8_t /*flags*/, void* own) {
    return guarded<Http2Session>(own, [&](const Http2Session& session) {
      Http2Stream* const stream = session.find(frame->hd.stream_id);
      const bool goes_on = stream != nullptr &&
                           stream->add_header(text_at(name, name_size), text_at(value, value_size));
      return goes_on ? 0 : NGHTTP2_ERR_TEMPORAL_CALLBACK_FAILURE;
    });
  }

  static int on_data(nghttp2_session* /*same*/, std::uint8_t /*flags*/, std::int32_t id,
                     const std::uint8_t* data, std::size_t size, void* own) {
    return guarded<Http2Session>(own, [&](const Http2Session& session) {
      if (Http2Stream* const stream = session.find(id)) {
        stream->add_data(text_at(data, size));
      }
      return 0;
    });
  }

  static int on_frame_received(nghttp2_session* /*same*/, const nghttp2_frame* frame, void* own) {
    if (is_part_of_a_message(*frame)) {
      static_cast<Http2Session*>(own)->received_ = {frame->hd.stream_id, ends_stream(*frame)};
    }
    return 0;
  }

  // If the response is complete before the request is, the peer may stop sending (RFC 9113 8.1).
  static int on_frame_sent(nghttp2_session* nghttp2, const nghttp2_frame* frame, void* /*own*/) {
    const std::int32_t id = frame->hd.stream_id;
    if (is_part_of_a_message(*frame) && ends_stream(*frame) &&
        nghttp2_session_get_stream_remote_close(nghttp2, id) == 0) {
      return nghttp2_submit_rst_stream(nghttp2, NGHTTP2_FLAG_NONE, id, NGHTTP2_NO_ERROR);
    }
    return 0;
  }

  static int on_stream_close(nghttp2_session* /*same*/, std::int32_t id, std::uint32_t /*error*/,
                             void* own) {
    return guarded<Http2Session>(own, [&](Http2Session& session) {
      session.close_stream(id);
      return 0;
    });
  }

  static ssize_t read_body(nghttp2_session* /*same*/, std::int32_t /*id*/, std::uint8_t* into,
                           std::size_t most, std::uint32_t* flags, nghttp2_data_source* source,
                           void* own) {
    return guarded<Http2Session, ssize_t>(own, [&](const Http2Session& /*session*/) -> ssize_t {
      const auto [bytes, is_last] = static_cast<Http2Stream*>(source->ptr)->take_body(most);
      std::ranges::copy(bytes, reinterpret_cast<char*>(into));
      *flags = is_last ? NGHTTP2_DATA_FLAG_EOF : NGHTTP2_DATA_FLAG_NONE;
      return bytes.empty() && !is_last ? ssize_t{NGHTTP2_ERR_DEFERRED} : std::ssize(bytes);
    });
  }

  static nghttp2_session* make_server(Http2Session& session) {
    const auto owned = nghttp2::new_callbacks();
    nghttp2_session_callbacks* const all = owned.get();
    nghttp2_session_callbacks_set_on_begin_headers_callback(all, on_begin_headers);
    nghttp2_session_callbacks_set_on_header_callback(all, on_header);
    nghttp2_session_callbacks_set_on_data_chunk_recv_callback(all, on_data);
    nghttp2_session_callbacks_set_on_frame_recv_callback(all, on_frame_received);
    nghttp2_session_callbacks_set_on_frame_send_callback(all, on_frame_sent);
    nghttp2_session_callbacks_set_on_stream_close_callback(all, on_stream_close);
    nghttp2_option* options = nullptr;
    require(nghttp2_option_new(&options));
    const std::unique_ptr<nghttp2_option, void (*)(nghttp2_option*)> owned_options(
        options, nghttp2_option_del);
    // HTTP/1.1 allows spaces around a value, and a client may not know which version it speaks.
    nghttp2_option_set_no_rfc9113_leading_and_trailing_ws_validation(options, 1);
    nghttp2_session* server = nullptr;
    require(nghttp2_session_server_new2(&server, all, &session, options));
    return server;
  }
};

Http2Session::Http2Session(net::Accepted accepted, const Application& application,
                           Timeouts timeouts)
    : Connection(std::move(accepted), timeouts.request),
      application_(application),
      timeouts_(timeouts),
      nghttp2_(Callbacks::make_server(*this), nghttp2_session_del) {}

void Http2Session::start() {
  // Without RFC 7540's priorities, nghttp2 keeps nothing for streams that are idle or closed.
  const std::array<nghttp2_settings_entry, 4> settings{
      {{NGHTTP2_SETTINGS_MAX_CONCURRENT_STREAMS, max_streams},
       {NGHTTP2_SETTINGS_INITIAL_WINDOW_SIZE, receive_window},
       {NGHTTP2_SETTINGS_MAX_HEADER_LIST_SIZE, max_head_bytes},
       {NGHTTP2_SETTINGS_NO_RFC7540_PRIORITIES, 1}}};
  require(
      nghttp2_submit_settings(nghttp2_.get(), NGHTTP2_FLAG_NONE, settings.data(), settings.size()));
  require(
      nghttp2_session_set_local_window_size(nghttp2_.get(), NGHTTP2_FLAG_NONE, 0, receive_window));
  expire_after(timeouts_.request);
  on_progress();
}

void Http2Session::drain() {
  is_draining_ = true;
  go_away();
}

// The streams that have begun may finish, and the connection then ends (RFC 9113 6.8).
void Http2Session::go_away() {
  if (!std::exchange(is_going_away_, true)) {
    require(nghttp2_submit_goaway(nghttp2_.get(), NGHTTP2_FLAG_NONE,
                                  nghttp2_session_get_last_proc_stream_id(nghttp2_.get()),
                                  NGHTTP2_NO_ERROR, nullptr, 0));
    progress_soon();
  }
}

void Http2Session::on_overdue() {
  if (!is_open() || is_sending() || (is_going_away_ && !is_checking_streams_)) {
    return close();
  }
  if (!is_checking_streams_) {
    expire_after(timeouts_.request);
    return go_away();
  }
  check_streams(auc::Clock::now());
}

void Http2Session::check_streams(auc::Clock::time_point now) {
  unused_.clear();
  const auc::Clock::duration for_sending = time_for(sent_since_check_) - time_for(0);
  sent_since_check_ = for_sending.count() > 0 ? 0 : sent_since_check_;
  const auc::Clock::duration grace = for_sending + std::exchange(paused_since_check_, {});
  for (const auto& [id, stream] : streams_) {
    stream->check({now, grace, stream.use_count() > 1, is_draining_});
  }
  is_checking_streams_ = !streams_.empty();
  next_check_ = now + stream_check_interval;
  expire_after(is_checking_streams_ ? auc::Clock::duration(stream_check_interval) : timeouts_.idle);
}

std::size_t Http2Session::max_unsent() const {
  return max_unsent_to(is_identified());
}

void Http2Session::on_progress() {
  // While this is set, the responses that are made here need no task to send them.
  const bool was_due = std::exchange(is_progress_due_, true);
  // A connection that always has a write in progress is never overdue, so this checks too.
  if (const auc::Clock::time_point now = auc::Clock::now();
      is_checking_streams_ && now >= next_check_) {
    check_streams(now);
  }
  bool has_more = true;
  for (bool must_yield = false; has_more && !must_yield && is_open();) {
    collect_output();
    if (unsent() >= max_unsent()) {
      flush();
      has_more = !is_sending();
    } else {
      has_more = take_frame();
    }
    must_yield = has_more && executor().should_yield();
  }
  is_progress_due_ = was_due;
  if (has_more) {
    return yield();
  }
  flush();
  if (nghttp2_session_want_read(nghttp2_.get()) == 0 &&
      nghttp2_session_want_write(nghttp2_.get()) == 0) {
    finish();
  } else if (!is_sending() && input().size() < frame_header_bytes) {
    read();
  }
}

// The responses of one batch of vectors all come before this task runs, and so share a write.
void Http2Session::progress_soon() {
  if (!std::exchange(is_progress_due_, true)) {
    executor().post([this, self = shared_from_this()] {
      is_progress_due_ = false;
      if (is_open()) {
        on_progress();
      }
    });
  }
}

void Http2Session::collect_output() {
  while (unsent() < max_unsent()) {
    const std::uint8_t* bytes = nullptr;
    const ssize_t size = nghttp2_session_mem_send(nghttp2_.get(), &bytes);
    if (size < 0) {
      close();
    }
    if (size <= 0) {
      return;
    }
    output().append(text_at(bytes, static_cast<std::size_t>(size)));
    sent_since_check_ += static_cast<std::size_t>(size);
  }
}

// Takes as much of one frame as has arrived. Returns false if the session must wait.
bool Http2Session::take_frame() {
  if (input().empty() || (rest_of_frame_ == 0 && !begin_frame())) {
    return false;
  }
  const ByteView bytes = auc::bytes_of(input().substr(0, rest_of_frame_));
  if (nghttp2_session_mem_recv(nghttp2_.get(), bytes.data(), bytes.size()) < 0) {
    close();
    return false;
  }
  consume(bytes.size());
  rest_of_frame_ -= bytes.size();
  const ReceivedFrame frame = std::exchange(received_, {});
  if (Http2Stream* const stream = find(frame.stream)) {
    try {
      stream->advance(*this, frame.ends_request);
    } catch (...) {
      close();
      throw;
    }
  }
  return true;
}

// A frame starts with its payload's length in three bytes, and then its type (RFC 9113 4.1).
bool Http2Session::begin_frame() {
  const ByteView header = auc::bytes_of(input());
  if (header.size() < frame_header_bytes || (header[3] == NGHTTP2_HEADERS && pauses_ > 0)) {
    return false;
  }
  rest_of_frame_ = frame_header_bytes + (header[0] << 16 | header[1] << 8 | header[2]);
  continuations_ = header[3] == NGHTTP2_CONTINUATION ? continuations_ + 1 : 0;
  if (continuations_ > max_continuations) {
    require(nghttp2_session_terminate_session(nghttp2_.get(), NGHTTP2_ENHANCE_YOUR_CALM));
  }
  return true;
}

Http2Stream* Http2Session::find(std::int32_t id) const {
  const auto found = streams_.find(id);
  return found == streams_.end() ? nullptr : found->second.get();
}

void Http2Session::open_stream(std::int32_t id) {
  std::erase_if(cancelled_, [](const std::weak_ptr<Http2Stream>& each) { return each.expired(); });
  if (stream_count() >= max_streams) {
    return require(
        nghttp2_submit_rst_stream(nghttp2_.get(), NGHTTP2_FLAG_NONE, id, NGHTTP2_REFUSED_STREAM));
  }
  if (unused_.empty()) {
    unused_.push_back(std::make_shared<Http2Stream>(
        std::static_pointer_cast<Http2Session>(shared_from_this()), application_));
  }
  unused_.back()->open(id, timeouts_.request);
  streams_.emplace(id, std::move(unused_.back()));
  unused_.pop_back();
  if (!std::exchange(is_checking_streams_, true)) {
    next_check_ = auc::Clock::now() + stream_check_interval;
    expire_after(stream_check_interval);
  }
}

void Http2Session::close_stream(std::int32_t id) {
  if (auto entry = streams_.extract(id)) {
    if (entry.mapped()->close()) {
      unused_.push_back(std::move(entry.mapped()));
    } else {
      cancelled_.push_back(entry.mapped());
    }
  }
}

std::size_t Http2Session::unreserved_stream_count() const {
  return static_cast<std::size_t>(std::ranges::count_if(
      streams_, [](const auto& each) { return !each.second->is_reserved(); }));
}

// A request without a token leaves the connection to the client whose requests are under way on it.
// A stranger without a place still gets its answer, which is all that a health check needs.
auc::Result<> Http2Session::identify_peer(const std::optional<net::Identity>& identity) {
  const auto has_client = [](const auto& each) { return each.second->has_client(); };
  if ((!identity && std::ranges::any_of(streams_, has_client)) || identify_as(identity)) {
    return {};
  }
  go_away();
  return identity ? auc::fail(too_many_connections()) : auc::Result<>();
}

void Http2Session::send_continue(Http2Stream& stream) {
  const nghttp2_nv status = field(":status", "100");
  require(nghttp2_submit_headers(nghttp2_.get(), NGHTTP2_FLAG_NONE, stream.id(), nullptr, &status,
                                 1, nullptr));
}

void Http2Session::send_response(Http2Stream& stream, const Response& response, bool has_body) {
  thread_local std::string lines;
  thread_local std::vector<nghttp2_nv> fields;
  lines.clear();
  write_headers(lines, response);
  const fmt::format_int status(response.status);
  fields = {field(":status", {status.data(), status.size()})};
  for (std::string_view rest = lines; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\r'));
    const std::size_t colon = line.find(':');
    fields.push_back(field(line.substr(0, colon), line.substr(colon + 2)));
    rest.remove_prefix(line.size() + 2);
  }
  const nghttp2_data_provider body{{.ptr = &stream}, Callbacks::read_body};
  require(nghttp2_submit_response(nghttp2_.get(), stream.id(), fields.data(), fields.size(),
                                  has_body ? &body : nullptr));
  progress_soon();
}

void Http2Session::resume_body(Http2Stream& stream) {
  require(nghttp2_session_resume_data(nghttp2_.get(), stream.id()));
  progress_soon();
}

void Http2Session::send_reset(Http2Stream& stream, Http2Stream::Reset reason) {
  require(nghttp2_submit_rst_stream(nghttp2_.get(), NGHTTP2_FLAG_NONE, stream.id(),
                                    static_cast<std::uint32_t>(reason)));
  progress_soon();
}

void Http2Session::pause_for(auc::Clock::duration time) {
  const auc::Clock::time_point now = auc::Clock::now();
  const auc::Clock::time_point start = std::max(paused_until_, now);
  paused_until_ = std::max(paused_until_, now + time);
  paused_since_check_ += paused_until_ - start;
  ++pauses_;
  executor().after(time, [this, self = shared_from_this()] {
    --pauses_;
    progress_soon();
  });
}

}  // namespace quintet::http
