#include "api/http/client.hpp"

#include <boost/asio/ssl/stream.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/span_body.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <boost/url/encode.hpp>
#include <boost/url/parse.hpp>
#include <boost/url/rfc/unreserved_chars.hpp>
#include <fmt/core.h>

#include "api/net/tls.hpp"
#include "auc/text.hpp"

namespace quintet::http {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
using Message = beast::http::request<beast::http::span_body<const char>>;
using TlsStream = asio::ssl::stream<beast::tcp_stream&>;

constexpr std::chrono::seconds connect_timeout{10};
constexpr std::chrono::seconds answer_timeout{120};
constexpr std::size_t slowest_bytes_per_second = 128 * 1024;
constexpr std::size_t max_answer_bytes = 256 << 20;

// Beast's deadlines work on asynchronous operations only, so each one is started and then awaited.
void await(asio::io_context& context, auto start) {
  beast::error_code result;
  start([&](beast::error_code error, auto&&... /*value*/) { result = error; });
  context.restart();
  context.run();
  if (result) {
    throw beast::system_error(result);
  }
}

void shake_hands(asio::io_context& context, TlsStream& stream, const std::string& host) {
  SSL* const ssl = stream.native_handle();
  if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(ssl), host.c_str()) != 1) {
    SSL_set1_host(ssl, host.c_str());
    SSL_set_tlsext_host_name(ssl, host.c_str());
  }
  try {
    await(context, [&](auto done) { stream.async_handshake(TlsStream::client, done); });
  } catch (const beast::system_error&) {
    if (const long verdict = SSL_get_verify_result(ssl); verdict != X509_V_OK) {
      throw std::runtime_error(
          fmt::format("the certificate of {} is not trusted: {}; see --server-ca", host,
                      X509_verify_cert_error_string(verdict)));
    }
    throw;
  }
}

Answer exchange(asio::io_context& context, auto& stream, const Message& message,
                const std::function<void(std::string_view)>& sink) {
  beast::get_lowest_layer(stream).expires_after(
      answer_timeout + std::chrono::seconds(message.body().size() / slowest_bytes_per_second));
  try {
    await(context, [&](auto done) { beast::http::async_write(stream, message, done); });
  } catch (const beast::system_error& fault) {
    // A server may refuse a large body without reading it, and its answer says why.
    if (fault.code() != asio::error::broken_pipe && fault.code() != asio::error::connection_reset) {
      throw;
    }
  }
  beast::flat_buffer buffer;
  beast::http::response_parser<beast::http::string_body> parser;
  parser.skip(message.method() == beast::http::verb::head);
  parser.body_limit(sink ? UINT64_MAX : max_answer_bytes);
  buffer.reserve(64 * 1024);
  while (!parser.is_done()) {
    await(context, [&](auto done) { beast::http::async_read_some(stream, buffer, parser, done); });
    if (sink && parser.get().result_int() == 200) {
      sink(std::exchange(parser.get().body(), {}));
      beast::get_lowest_layer(stream).expires_after(answer_timeout);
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

Message make_message(const Outgoing& outgoing, boost::urls::url_view url) {
  Message message;
  message.method_string(outgoing.method);
  message.target(locate(outgoing.url).target);
  message.set(beast::http::field::host, url.encoded_host_and_port());
  for (const auto& [name, value] : outgoing.headers) {
    message.set(name, value);
  }
  message.body() = {outgoing.body.data(), outgoing.body.size()};
  message.prepare_payload();
  return message;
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
  return {parts.host_address(),
          (parts.encoded_path().empty() ? "/" : "") + std::string(parts.encoded_target())};
}

Answer fetch(const Outgoing& outgoing, const net::TlsFiles& tls) {
  const boost::urls::url_view url = parse_url(outgoing.url);
  const bool secure = url.scheme_id() == boost::urls::scheme::https;
  const std::string host = url.host_address();
  const std::string port = url.has_port() ? url.port() : url.scheme();
  const Message message = make_message(outgoing, url);

  try {
    asio::io_context context;
    beast::tcp_stream plain(context);
    const auto endpoints = asio::ip::tcp::resolver(context).resolve(host, port);
    plain.expires_after(connect_timeout);
    await(context, [&](auto done) { plain.async_connect(endpoints, done); });
    if (!secure) {
      return exchange(context, plain, message, outgoing.sink);
    }
    asio::ssl::context settings = net::client_tls(tls);
    TlsStream stream(plain, settings);
    shake_hands(context, stream, host);
    return exchange(context, stream, message, outgoing.sink);
  } catch (const beast::system_error& fault) {
    throw std::runtime_error(fmt::format("no answer from {}://{}: {}", std::string(url.scheme()),
                                         std::string(url.encoded_host_and_port()),
                                         fault.code().message()));
  }
}

std::string percent_encode(std::string_view text) {
  return boost::urls::encode(text, boost::urls::unreserved_chars);
}

}  // namespace quintet::http
