#include "api/sip/registration.hpp"

#include <boost/asio/ip/udp.hpp>

#include "api/net/asio_types.hpp"
#include "api/sip/response.hpp"
#include "auc/base/hex.hpp"
#include "auc/crypto/random.hpp"

namespace quintet::sip {
namespace {

namespace asio = boost::asio;
using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds t1{500};
constexpr std::chrono::milliseconds t2{4000};

std::string random_word() {
  return auc::to_hex(auc::random_value<Bytes<12>>());
}

}  // namespace

class Registration::Socket {
 public:
  explicit Socket(const net::Endpoint& server) {
    socket_.connect({net::to_asio(server).address(), server.port});
  }

  std::string local_address() const {
    const auto local = socket_.local_endpoint();
    return net::from_asio({local.address(), local.port()}).text();
  }

  void send(const std::string& message) { socket_.send(asio::buffer(message)); }

  /// Returns the next datagram, or an empty string if none arrives before the deadline.
  std::string receive(Clock::time_point deadline) {
    std::string message(UINT16_MAX, '\0');
    net::ErrorCode fault;
    socket_.async_receive(asio::buffer(message), [&](net::ErrorCode error, std::size_t size) {
      fault = error;
      message.resize(size);
    });
    context_.restart();
    context_.run_until(deadline);
    socket_.cancel();
    context_.run();
    if (fault && fault != asio::error::operation_aborted) {
      throw boost::system::system_error(fault);
    }
    return message;
  }

 private:
  asio::io_context context_;
  asio::ip::udp::socket socket_{context_};
};

Registration::Registration(Settings settings)
    : settings_(std::move(settings)),
      socket_(std::make_unique<Socket>(settings_.server)),
      call_id_(random_word()) {}

Registration::~Registration() = default;

std::string RegisterRequest::compose(const http::Headers& headers) const {
  const std::string& aor = address_of_record;
  const std::string& local = local_address;
  const std::size_t user_start = aor.find(':') + 1;
  const std::string user = aor.substr(user_start, aor.find('@') - user_start);
  const http::Headers own{{"Via", fmt::format("SIP/2.0/UDP {};branch={};rport", local, branch)},
                          {"Max-Forwards", "70"},
                          {"From", fmt::format("<{}>;tag={}", aor, call_id.substr(0, 8))},
                          {"To", fmt::format("<{}>", aor)},
                          {"Call-ID", call_id},
                          {"CSeq", fmt::format("{} REGISTER", cseq)},
                          {"Contact", fmt::format("<sip:{}@{}>", user, local)},
                          {"Expires", std::to_string(expires)},
                          {"Content-Length", "0"}};
  std::string message = fmt::format("REGISTER {} SIP/2.0\r\n", request_uri);
  for (const http::Headers* some : {&own, &headers}) {
    for (const auto& [name, value] : *some) {
      message += fmt::format("{}: {}\r\n", name, value);
    }
  }
  return message + "\r\n";
}

http::Answer Registration::send(const http::Headers& headers) {
  ++cseq_;
  const std::string branch = "z9hG4bK" + random_word();  // RFC 3261 8.1.1.7
  const std::string request = RegisterRequest{settings_.request_uri,
                                              settings_.address_of_record,
                                              socket_->local_address(),
                                              call_id_,
                                              branch,
                                              cseq_,
                                              settings_.expires}
                                  .compose(headers);
  const Clock::time_point deadline = Clock::now() + settings_.timeout;
  std::string cause = "timed out";
  try {
    for (auto wait = t1; Clock::now() < deadline; wait = std::min(2 * wait, t2)) {
      socket_->send(request);
      for (const auto again = std::min(Clock::now() + wait, deadline); Clock::now() < again;) {
        const std::string message = socket_->receive(again);
        const std::optional<http::Answer> answer = parse_response(message);
        if (answer && answer->status >= 200 && message.find(branch) != std::string::npos) {
          return *answer;
        }
      }
    }
  } catch (const boost::system::system_error& fault) {
    cause = fault.code().message();
  }
  throw std::runtime_error(fmt::format("no answer from {}: {}", settings_.server.text(), cause));
}

}  // namespace quintet::sip
