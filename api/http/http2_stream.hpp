// One request of an HTTP/2 connection, from its first header to the last byte of its response.
#pragma once

#include "api/http/handler.hpp"
#include "api/http/limits.hpp"

namespace quintet::http {

class Http2Session;

/// Its session owns it while it is open, and so does a handler that has yet to respond. It has an
/// executor of its own, so that its work stops when the peer resets it.
class Http2Stream final : public std::enable_shared_from_this<Http2Stream>, private Exchange {
 public:
  /// These are error codes of RFC 9113 7.
  enum class Reset : std::uint32_t { internal_error = 2, refused_stream = 7, cancel = 8 };

  Http2Stream(const std::shared_ptr<Http2Session>& session, const Application& application);

  void open(std::int32_t id, auc::Clock::duration time_for_the_head);
  /// Returns true if the object can serve another request.
  bool close();
  std::int32_t id() const { return id_; }
  bool has_client() const { return has_client_; }
  bool is_reserved() const { return share_ != nullptr; }

  /// Returns false once the head is so large that it is not worth reading to its end.
  bool add_header(std::string_view name, std::string_view value);
  void add_data(std::string_view data);
  /// Acts on a whole head, or on the data of one frame.
  void advance(Http2Session& session, bool ends_request);

  struct BodyPart {
    std::string_view bytes;
    bool is_last;
  };
  /// Returns the next bytes of the response. If there are none for now, the stream calls the
  /// session's `resume_body` later.
  BodyPart take_body(std::size_t most);

  struct SessionState {
    auc::Clock::time_point now;
    auc::Clock::duration grace;  ///< The deadline moves by this much.
    bool is_held;                ///< Whether anything but the session owns the stream.
    bool is_draining;
  };
  /// Resets the stream if it is late, or will never get its response.
  void check(const SessionState& session);

 private:
  enum class State {
    head,
    body,
    handling,
    withheld,    ///< A rule has said that it gets no response.
    discarding,  ///< The response is ready, and waits for the end of a body that nobody needs.
    responding,
    fetching,  ///< The response waits for the next part of its body.
    closed
  };

  Request& request() override { return request_; }
  Response& response() override { return response_; }
  net::FairExecutor& executor() override { return *executor_; }
  std::string peer_address() const override { return peer_.text(); }
  std::shared_ptr<void>& connection_state() override;
  bool has_more_input() const override { return false; }
  auc::Result<> identify_peer(const std::optional<net::Identity>& identity) override;
  void expect_long_work() override { is_low_priority_ = true; }
  std::shared_ptr<void> owner() override { return shared_from_this(); }
  void respond() override;
  void withhold_response(bool closes_now) override;

  void split_head();
  void admit(Http2Session& session, bool ends_request);
  auc::Result<> make_room_for_body(std::size_t bytes);
  void handle();
  void refuse(const auc::Error& error);
  void send_response(Http2Session& session);
  void fetch_part();
  void enter(State state, auc::Clock::duration time_limit);
  void reset(Reset reason);
  void free_request();

  const std::weak_ptr<Http2Session> session_;
  const net::Address peer_;
  const std::shared_ptr<net::FairExecutor> executor_;
  // Each name and each value ends in a NUL, which nghttp2 allows in neither.
  std::string head_;
  Request request_;
  Response response_;
  const std::unique_ptr<Handler> handler_;

  std::int32_t id_ = 0;
  State state_ = State::closed;
  auc::Clock::time_point deadline_;
  std::size_t head_bytes_ = 0;
  std::size_t max_body_ = 0;
  std::size_t reserved_body_ = 0;
  std::string_view unsent_body_;
  auc::Budget::Share share_;
  bool has_client_ = false;
  bool is_peer_sending_ = false;
  bool has_response_body_ = false;
  bool is_low_priority_ = false;
};

}  // namespace quintet::http
