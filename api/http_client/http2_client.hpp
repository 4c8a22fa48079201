// The client's end of an HTTP/2 connection, on nghttp2. It does no I/O.
#pragma once

#include <map>
#include <memory>

#include "api/http_client/client.hpp"

struct nghttp2_session;

namespace quintet::http {

class Http2Client {
 public:
  /// It gets no headers. The status is 0 if the server has reset the stream.
  using OnAnswer = std::function<void(Answer)>;

  /// All requests go to the scheme, the host and the port of `server`.
  explicit Http2Client(Location server);
  Http2Client(const Http2Client&) = delete;
  Http2Client& operator=(const Http2Client&) = delete;

  /// Returns the stream's id, or 0 if the connection takes no more requests.
  std::int32_t submit(std::string_view method, std::string_view target, const Headers& headers,
                      std::string body, OnAnswer on_answer);
  /// Resets a stream, and never calls its OnAnswer.
  void cancel(std::int32_t id);

  /// Appends what is ready to be sent.
  void collect_output(std::string& output);
  /// Takes bytes from the server, and hands over the answers that they complete. It returns false
  /// if the connection is of no more use.
  bool receive(std::string_view input);

 private:
  struct Callbacks;
  struct Stream {
    std::string request_body;
    std::size_t sent = 0;
    Answer answer{};
    OnAnswer on_answer;
  };

  const Location server_;
  std::map<std::int32_t, Stream> streams_;
  std::vector<Stream> closed_;
  const std::unique_ptr<nghttp2_session, void (*)(nghttp2_session*)> nghttp2_;
};

}  // namespace quintet::http
