// Reads requests with Beast's parser, and enforces the size limits that Beast 1.81 does not.
#pragma once

#include <memory>

#include "api/http/limits.hpp"
#include "api/http/message.hpp"

namespace quintet::http {

class RequestParser {
 public:
  /// What the request line and the headers say about the body and the connection.
  struct Framing {
    bool has_body = false;
    /// The size is absent if the body is chunked.
    std::optional<std::uint64_t> body_bytes;
    bool expects_continue = false;
    bool keep_alive = false;
    bool is_http_1_0 = false;
  };

  RequestParser();
  ~RequestParser();

  /// Prepares the parser for the next request.
  void reset();

  /// These two return how many bytes of `input` they have consumed. After an error, the connection
  /// must be closed.
  auc::Result<std::size_t> read_head(std::string_view input);
  /// `max_bytes` limits a chunked body. For any other, the caller must have checked `body_bytes`.
  auc::Result<std::size_t> read_body(std::string_view input, std::size_t max_bytes);

  bool has_head() const;
  bool is_done() const;
  const Framing& framing() const { return framing_; }
  Request& request() { return request_; }

 private:
  class Beast;

  auc::Result<> read_framing();

  // The string views in `request_` point into this copy of the head.
  std::string head_;
  Request request_;
  Framing framing_;
  std::size_t max_body_bytes_ = 0;
  // A Beast parser reads only one message, so `reset` constructs it again.
  std::unique_ptr<std::optional<Beast>> beast_;
};

}  // namespace quintet::http
