// HTTP/2 on one connection (RFC 9113). nghttp2 does the framing, HPACK and flow control.
//
// The session gives nghttp2 one frame at a time, and acts on it only after nghttp2 has returned. So
// no exception crosses C code, and the session can yield between any two frames. It sends what it
// can before it takes another frame, so a peer that does not read cannot make answers pile up.
#pragma once

#include <unordered_map>

#include "api/http/http2_stream.hpp"

struct nghttp2_session;

namespace quintet::http {

/// The client's preface starts with these bytes, which are no valid HTTP/1.1 request (RFC
/// 9113 3.4).
constexpr std::string_view start_of_http2 = "PRI * HTTP/2.0\r\n\r\n";

class Http2Session final : public net::Connection {
 public:
  /// A stream that the peer has reset counts until its handler has let go of it.
  static constexpr std::size_t max_streams = 128;
  /// At most this many streams may be open without a share of a client's buffer.
  static constexpr std::size_t max_unreserved_streams = 16;

  Http2Session(net::Accepted accepted, const Application& application, Timeouts timeouts);

  void start() override;
  void drain() override;
  void on_overdue() override;

  // The rest is for the streams.

  using Connection::executor;
  using Connection::peer;
  using Connection::time_for;

  std::shared_ptr<void>& shared_state() { return shared_state_; }
  std::size_t stream_count() const { return streams_.size() + cancelled_.size(); }
  std::size_t unreserved_stream_count() const;
  auc::Result<> identify_peer(const std::optional<net::Identity>& identity);

  void send_continue(Http2Stream& stream);
  /// With `has_body`, the session then takes the body from the stream as flow control allows.
  void send_response(Http2Stream& stream, const Response& response, bool has_body);
  /// Tells the session that the stream has another part of its body.
  void resume_body(Http2Stream& stream);
  void send_reset(Http2Stream& stream, Http2Stream::Reset reason);
  /// Takes no new request for this long.
  void pause_for(auc::Clock::duration time);
  void disconnect() { finish(); }

 private:
  struct Callbacks;
  struct ReceivedFrame {
    std::int32_t stream = 0;
    bool ends_request = false;
  };

  void on_progress() override;
  void progress_soon();
  void collect_output();
  bool take_frame();
  bool begin_frame();
  std::size_t max_unsent() const;

  Http2Stream* find(std::int32_t id) const;
  void open_stream(std::int32_t id);
  void close_stream(std::int32_t id);
  void check_streams(auc::Clock::time_point now);
  void go_away();

  const Application& application_;
  const Timeouts timeouts_;
  std::shared_ptr<void> shared_state_;
  const std::unique_ptr<nghttp2_session, void (*)(nghttp2_session*)> nghttp2_;

  std::unordered_map<std::int32_t, std::shared_ptr<Http2Stream>> streams_;
  std::vector<std::weak_ptr<Http2Stream>> cancelled_;
  // Finished streams are used again, until the next check of the deadlines frees them.
  std::vector<std::shared_ptr<Http2Stream>> unused_;

  std::size_t rest_of_frame_ = 24;  // The preface comes first, and counts as a frame here.
  unsigned continuations_ = 0;
  ReceivedFrame received_;
  unsigned pauses_ = 0;
  auc::Clock::time_point paused_until_;
  auc::Clock::time_point next_check_;
  // A stream is not late for the time in which the connection has paused, or has sent at the
  // slowest rate that a peer may read at.
  std::size_t sent_since_check_ = 0;
  auc::Clock::duration paused_since_check_{};
  bool is_progress_due_ = false;
  bool is_checking_streams_ = false;
  bool is_going_away_ = false;
  bool is_draining_ = false;
};

}  // namespace quintet::http
