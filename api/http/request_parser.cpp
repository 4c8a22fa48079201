#include "api/http/request_parser.hpp"

#include <boost/beast/http/basic_parser.hpp>

#include "api/net/connection.hpp"

namespace quintet::http {
namespace {

namespace beast = boost::beast;
using auc::invalid;
using beast::error_code;
using Text = beast::string_view;

// Rejects an incomplete head that can never become valid. Otherwise the session would wait for the
// rest of it until the deadline.
auc::Result<> check_unfinished_head(std::string_view input) {
  constexpr char tls_handshake = 0x16;
  if (input.starts_with(tls_handshake)) {
    return invalid("this port speaks plain HTTP, not TLS");
  }
  if (!input.empty() && input != "\r" && !auc::is_letter(input.front())) {
    return invalid("this is not an HTTP request");
  }
  for (std::size_t i = 1; i < input.size(); ++i) {
    if (input[i] == '\n' && input[i - 1] != '\r') {
      return invalid("the lines of an HTTP request must end in CR LF");
    }
  }
  return {};
}

// A request through a proxy names the scheme and host too (RFC 9112 3.2.2).
std::string_view without_origin(std::string_view target) {
  const std::size_t scheme_end = target.starts_with('/') ? std::string::npos : target.find("://");
  if (scheme_end == std::string::npos) {
    return target;
  }
  return target.substr(std::min(target.find_first_of("/?", scheme_end + 3), target.size()));
}

}  // namespace

class RequestParser::Beast final : public beast::http::basic_parser<true> {
 public:
  explicit Beast(RequestParser& owner) : owner_(owner), request_(owner.request_) {
    header_limit(max_head_bytes);
    // The limit on the body depends on the route, so this class enforces it and Beast does not.
    body_limit(boost::none);
  }

 private:
  void on_request_impl(beast::http::verb /*verb*/, Text method, Text target, int version,
                       error_code& /*error*/) override {
    request_.method = method;
    request_.set_target(without_origin(target));
    owner_.framing_.is_http_1_0 = version == 10;
  }

  void on_field_impl(beast::http::field /*field*/, Text name, Text value,
                     error_code& error) override {
    if (is_header_done()) {
      // This field is a trailer, and trailers are ignored.
      return;
    }
    // A value outside `head_` was folded over several lines, because Beast joins such a value in a
    // buffer of its own. A server may refuse folding (RFC 9112 5.2).
    const std::string& head = owner_.head_;
    if (!value.empty() && (std::less()(value.data(), head.data()) ||
                           std::greater()(value.data(), head.data() + head.size()))) {
      error = beast::http::error::bad_obs_fold;
      return;
    }
    request_.headers.push_back({name, value});
  }

  std::size_t on_body_impl(Text body, error_code& /*error*/) override {
    request_.body.append(body.data(), body.size());
    return body.size();
  }
  void on_chunk_header_impl(std::uint64_t size, Text /*extensions*/, error_code& error) override {
    if (size > owner_.max_body_bytes_ - request_.body.size()) {
      error = beast::http::error::body_limit;
    }
  }
  std::size_t on_chunk_body_impl(std::uint64_t /*left*/, Text body, error_code& error) override {
    return on_body_impl(body, error);
  }

  void on_response_impl(int /*status*/, Text /*reason*/, int /*version*/,
                        error_code& /*error*/) override {}
  void on_header_impl(error_code& /*error*/) override {}
  // Reserves the whole body at once, because growing it in steps would need twice its memory. Pages
  // that are never touched cost nothing.
  void on_body_init_impl(const boost::optional<std::uint64_t>& length,
                         error_code& /*error*/) override {
    request_.body.reserve(std::min<std::uint64_t>(length.value_or(0), owner_.max_body_bytes_));
  }

  void on_finish_impl(error_code& /*error*/) override {}

  RequestParser& owner_;
  Request& request_;
};

RequestParser::RequestParser() : beast_(std::make_unique<std::optional<Beast>>()) {
  reset();
}

RequestParser::~RequestParser() = default;

void RequestParser::reset() {
  request_.method = {};
  request_.headers.clear();
  net::recycle(request_.body);
  framing_ = {};
  beast_->emplace(*this);
}

bool RequestParser::has_head() const {
  return (*beast_)->is_header_done();
}

bool RequestParser::is_done() const {
  return (*beast_)->is_done();
}

auc::Result<std::size_t> RequestParser::read_head(std::string_view input) {
  constexpr std::string_view blank_line = "\r\n\r\n";
  std::size_t skipped = 0;
  for (; input.starts_with("\r\n"); skipped += 2) {  // RFC 9112 2.2
    input.remove_prefix(2);
  }
  const std::size_t end = input.substr(0, max_head_bytes).find(blank_line);
  if (end == std::string::npos) {
    if (input.size() >= max_head_bytes) {
      return auc::fail(head_too_large());
    }
    return check_unfinished_head(input).map([&] { return skipped; });
  }

  head_ = input.substr(0, end + blank_line.size());
  error_code error;
  (*beast_)->put(boost::asio::buffer(head_.data(), head_.size()), error);
  if (error) {
    return invalid("this is not a valid HTTP/1.1 request: {}", error.message());
  }
  return read_framing().map([&] { return skipped + head_.size(); });
}

auc::Result<> RequestParser::read_framing() {
  const Beast& beast = **beast_;
  // Any other use of Transfer-Encoding could smuggle a request past a proxy (RFC 9112 6.1).
  if (const auto coding = request_.header("Transfer-Encoding");
      coding && (!auc::equal_ignoring_case(*coding, "chunked") || !beast.chunked() ||
                 request_.header("Content-Length") || framing_.is_http_1_0)) {
    return invalid("Transfer-Encoding may only be chunked, in HTTP/1.1 and without Content-Length");
  }
  framing_.has_body = !beast.is_done();
  if (!beast.chunked()) {
    framing_.body_bytes = beast.content_length().value_or(0);
  }
  framing_.expects_continue =
      !framing_.is_http_1_0 &&
      auc::equal_ignoring_case(request_.header("Expect").value_or(""), "100-continue");
  framing_.keep_alive = beast.keep_alive();
  return {};
}

auc::Result<std::size_t> RequestParser::read_body(std::string_view input, std::size_t max_bytes) {
  max_body_bytes_ = max_bytes;
  std::size_t used = 0;
  while (used < input.size() && !is_done()) {
    error_code error;
    used += (*beast_)->put(boost::asio::buffer(input.substr(used)), error);
    if (error == beast::http::error::body_limit) {
      return auc::fail(body_too_large(max_bytes));
    }
    if (error == beast::http::error::need_more) {
      if (input.size() - used > max_head_bytes) {
        return fail(auc::Code::too_large, "a chunk's header or trailer is over {} bytes",
                    max_head_bytes);
      }
      break;
    }
    if (error) {
      return invalid("the chunked body is not valid: {}", error.message());
    }
  }
  return used;
}

}  // namespace quintet::http
