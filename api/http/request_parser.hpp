// Reads requests with Beast's parser, and closes the gaps that its version 1.81 leaves in the
// limits.
#pragma once

#include <memory>

#include "api/http/message.hpp"
#include "auc/base/error.hpp"

namespace quintet::http {

class RequestParser {
 public:
  static constexpr std::size_t max_head_bytes = 8 * 1024;

  /// What a head says about its message and its connection.
  struct Framing {
    bool has_body = false;
    std::optional<std::uint64_t> body_bytes;  ///< unknown for a chunked body
    bool expects_continue = false;
    bool keep_alive = false;
    bool is_http_1_0 = false;
  };

  RequestParser();
  ~RequestParser();

  /// Starts on the next request.
  void reset();

  /// Each returns how much of `input` it has used. After an error the connection is of no more use.
  auc::Result<std::size_t> read_head(std::string_view input);
  /// `max_bytes` bounds a chunked body. The caller has checked any other by its `body_bytes`.
  auc::Result<std::size_t> read_body(std::string_view input, std::size_t max_bytes);

  bool has_head() const;
  bool is_done() const;
  const Framing& framing() const { return framing_; }
  Request& request() { return request_; }

 private:
  class Beast;

  auc::Result<> read_framing();

  std::string head_;  // what the request's views point into
  Request request_;
  Framing framing_;
  std::size_t max_body_bytes_ = 0;
  std::unique_ptr<std::optional<Beast>> beast_;  // one serves one message
};

auc::Error body_too_large(std::size_t max_bytes);

}  // namespace quintet::http
