// A minimal SIP user agent, which can only REGISTER over UDP (RFC 3261 10.2 and 17.1.2).
#pragma once

#include <chrono>
#include <memory>

#include "api/http_client/client.hpp"
#include "api/net/endpoint.hpp"

namespace quintet::sip {

struct RegisterRequest {
  std::string request_uri;
  std::string address_of_record;
  std::string local_address;
  std::string call_id;
  std::string branch;
  unsigned cseq;
  unsigned expires;

  std::string compose(const http::Headers& headers) const;
};

class Registration {
 public:
  struct Settings {
    net::Endpoint server;
    std::string request_uri;
    std::string address_of_record;
    unsigned expires;
    std::chrono::seconds timeout;
  };

  explicit Registration(Settings settings);
  ~Registration();

  /// Sends the next REGISTER, with these headers too, and returns its final response. Throws
  /// std::runtime_error if none comes.
  http::Answer send(const http::Headers& headers);

 private:
  class Socket;

  const Settings settings_;
  const std::unique_ptr<Socket> socket_;
  const std::string call_id_;
  unsigned cseq_ = 0;
};

}  // namespace quintet::sip
