#include "api/http_client/client.hpp"

#include <boost/asio/connect.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/url/encode.hpp>
#include <boost/url/parse.hpp>
#include <boost/url/rfc/unreserved_chars.hpp>
#include <fmt/core.h>

#include "api/http_client/http2_client.hpp"
#include "api/net/tls.hpp"
#include "auc/base/text.hpp"

namespace quintet::http {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
using Clock = std::chrono::steady_clock;
using boost::system::system_error;
using net::ErrorCode;

constexpr std::chrono::seconds connect_timeout{10};
constexpr std::chrono::seconds answer_timeout{120};
constexpr std::size_t slowest_bytes_per_second = 128 * 1024;
constexpr std::size_t max_answer_bytes = 256 << 20;

// A blocking connection, with or without TLS. Its methods throw system_error. Beast's own streams
// would do the same, but take several times as long to compile.
class Transport {
 public:
  Transport(const std::string& host, const std::string& port, Clock::duration timeout,
            const std::optional<std::vector<net::Subnet>>& allowed = {}) {
    std::vector<asio::ip::tcp::endpoint> endpoints;
    for (const auto& found : asio::ip::tcp::resolver(context_).resolve(host, port)) {
      if (!allowed || net::is_within(net::from_asio(found.endpoint()).address, *allowed)) {
        endpoints.push_back(found.endpoint());
      }
    }
    if (endpoints.empty()) {
      throw std::runtime_error(fmt::format("{} is not in --allow-peer", host));
    }
    expire_after(timeout);
    await([&](const Handler& done) {
      asio::async_connect(socket_, endpoints,
                          [done](ErrorCode error, const auto& /*endpoint*/) { done(error, 0); });
    });
    socket_.set_option(asio::ip::tcp::no_delay(true));  // The head and the body are two writes.
  }

  void expire_after(Clock::duration time) { deadline_ = Clock::now() + time; }

  void start_tls(const net::TlsFiles& files, const std::string& host, bool wants_http2 = false) {
    SSL* const ssl =
        tls_.emplace(socket_, settings_.emplace(net::client_tls(files))).native_handle();
    net::expect_host(ssl, host);
    if (wants_http2) {
      net::ask_for_http2(ssl);
    }
    try {
      await([&](const Handler& done) {
        tls_->async_handshake(asio::ssl::stream_base::client,
                              [done](ErrorCode error) { done(error, 0); });
      });
    } catch (const system_error&) {
      if (const long verdict = SSL_get_verify_result(ssl); verdict != X509_V_OK) {
        throw std::runtime_error(fmt::format("the certificate of {} is not trusted: {}; see {}",
                                             host, X509_verify_cert_error_string(verdict),
                                             files.ca_flag));
      }
      throw;
    }
  }

  void write(std::string_view bytes) {
    while (!bytes.empty()) {
      bytes.remove_prefix(await([&](const Handler& done) {
        with_stream([&](auto& stream) { stream.async_write_some(asio::buffer(bytes), done); });
      }));
    }
  }

  // Appends what has come to `input`, and returns false at the end of the stream.
  bool read_some(std::string& input) {
    std::array<char, 64 * 1024> part;
    const std::size_t size = await(
        [&](const Handler& done) {
          with_stream([&](auto& stream) { stream.async_read_some(asio::buffer(part), done); });
        },
        /*may_end=*/true);
    input.append(part.data(), size);
    return size > 0;
  }

 private:
  using Handler = std::function<void(ErrorCode, std::size_t)>;

  void with_stream(auto use) {
    if (tls_) {
      use(*tls_);
    } else {
      use(socket_);
    }
  }

  // Asio has deadlines only for asynchronous operations, so each one is started and then awaited.
  std::size_t await(const std::function<void(const Handler&)>& start, bool may_end = false) {
    ErrorCode result = asio::error::timed_out;
    std::size_t size = 0;
    start([&](ErrorCode error, std::size_t transferred) {
      result = error;
      size = transferred;
    });
    context_.restart();
    context_.run_until(deadline_);
    if (result && !(may_end && result == asio::error::eof)) {
      throw system_error(result);
    }
    return size;
  }

  asio::io_context context_;
  net::Socket socket_{context_};
  std::optional<asio::ssl::context> settings_;
  std::optional<asio::ssl::stream<net::Socket&>> tls_;
  Clock::time_point deadline_;
};

Answer read_answer(Transport& transport, const Outgoing& outgoing) {
  beast::http::response_parser<beast::http::string_body> parser;
  parser.skip(outgoing.method == "HEAD");
  parser.body_limit(outgoing.sink ? UINT64_MAX : max_answer_bytes);
  parser.eager(true);
  for (std::string input; !parser.is_done();) {
    ErrorCode error;
    if (transport.read_some(input)) {
      input.erase(0, parser.put(asio::buffer(std::as_const(input)), error));
    } else if (parser.got_some()) {
      parser.put_eof(error);
    } else {
      error = beast::http::error::end_of_stream;
    }
    if (error && error != beast::http::error::need_more) {
      throw system_error(error);
    }
    if (outgoing.sink && parser.is_header_done() && parser.get().result_int() == 200) {
      outgoing.sink(std::exchange(parser.get().body(), {}));
      transport.expire_after(answer_timeout);
    }
  }
  Answer answer{.status = parser.get().result_int(), .body = std::move(parser.get().body())};
  for (const auto& field : parser.get()) {
    answer.headers.emplace_back(field.name_string(), field.value());
  }
  return answer;
}

boost::urls::url_view parse_url(const std::string& text) {
  using boost::urls::scheme;
  const auto url = boost::urls::parse_uri(text);
  if (!url || url->encoded_host().empty() ||
      (url->scheme_id() != scheme::http && url->scheme_id() != scheme::https)) {
    throw std::invalid_argument("must be a URL such as http://127.0.0.1:8700");
  }
  return *url;
}

std::string request_head(const Outgoing& outgoing, boost::urls::url_view url) {
  std::string head =
      fmt::format("{} {} HTTP/1.1\r\nHost: {}\r\n", outgoing.method, locate(outgoing.url).target,
                  std::string(url.encoded_host_and_port()));
  for (const auto& [name, value] : outgoing.headers) {
    head += fmt::format("{}: {}\r\n", name, value);
  }
  // A method that usually has a body says so even when that is empty (RFC 9110 8.6).
  if (!outgoing.body.empty() || outgoing.method == "POST" || outgoing.method == "PUT") {
    head += fmt::format("Content-Length: {}\r\n", outgoing.body.size());
  }
  return head + "\r\n";
}

void send_request(Transport& transport, const Outgoing& outgoing, boost::urls::url_view url) {
  transport.expire_after(answer_timeout +
                         std::chrono::seconds(outgoing.body.size() / slowest_bytes_per_second));
  try {
    transport.write(request_head(outgoing, url));
    transport.write(outgoing.body);
  } catch (const system_error& fault) {
    // A server may refuse a large body without reading it, and its answer says why.
    if (fault.code() != asio::error::broken_pipe && fault.code() != asio::error::connection_reset) {
      throw;
    }
  }
}

std::runtime_error no_answer(boost::urls::url_view url, const system_error& fault) {
  return std::runtime_error(fmt::format("no answer from {}://{}: {}", std::string(url.scheme()),
                                        std::string(url.encoded_host_and_port()),
                                        fault.code().message()));
}

}  // namespace

std::vector<std::string> Answer::all(std::string_view name) const {
  std::vector<std::string> values;
  for (const auto& [key, value] : headers) {
    if (auc::equal_ignoring_case(key, name)) {
      values.push_back(value);
    }
  }
  return values;
}

Location locate(const std::string& url) {
  const boost::urls::url_view parts = parse_url(url);
  const bool is_secure = parts.scheme_id() == boost::urls::scheme::https;
  const std::string usual_port = is_secure ? ":443" : ":80";
  return {parts.host_address(),
          (parts.encoded_path().empty() ? "/" : "") + std::string(parts.encoded_target()),
          std::string(parts.encoded_host_and_port()) + (parts.has_port() ? "" : usual_port),
          is_secure};
}

Answer fetch(const Outgoing& outgoing, const net::TlsFiles& tls) {
  const boost::urls::url_view url = parse_url(outgoing.url);
  const bool secure = url.scheme_id() == boost::urls::scheme::https;
  const std::string host = url.host_address();
  const std::string port = url.has_port() ? url.port() : url.scheme();
  try {
    Transport transport(host, port, connect_timeout);
    if (secure) {
      transport.start_tls(tls, host);
    }
    send_request(transport, outgoing, url);
    return read_answer(transport, outgoing);
  } catch (const system_error& fault) {
    throw no_answer(url, fault);
  }
}

std::vector<Answer> fetch_together(std::span<const Outgoing> requests,
                                   const Http2Options& options) {
  const boost::urls::url_view url = parse_url(requests.front().url);
  const Location server = locate(requests.front().url);
  std::vector<Answer> answers(requests.size());
  std::size_t answered = 0;
  Http2Client client(server);
  for (std::size_t i = 0; i < requests.size(); ++i) {
    const Outgoing& each = requests[i];
    client.submit(each.method, locate(each.url).target, each.headers, std::string(each.body),
                  [&, i](Answer answer) {
                    answers[i] = std::move(answer);
                    ++answered;
                  });
  }
  try {
    Transport transport(server.host, url.has_port() ? url.port() : url.scheme(), options.timeout,
                        options.allowed);
    if (server.is_secure) {
      transport.start_tls(options.tls, server.host, /*wants_http2=*/true);
    }
    while (answered < requests.size()) {
      std::string output;
      std::string input;
      client.collect_output(output);
      transport.write(output);
      if (!transport.read_some(input) || !client.receive(input)) {
        throw system_error(make_error_code(boost::system::errc::protocol_error));
      }
    }
  } catch (const system_error& fault) {
    if (answered == 0) {
      throw no_answer(url, fault);
    }
  }
  return answers;
}

std::string percent_encode(std::string_view text) {
  return boost::urls::encode(text, boost::urls::unreserved_chars);
}

}  // namespace quintet::http
