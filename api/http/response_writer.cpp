#include "api/http/response_writer.hpp"

#include <ctime>

#include <boost/beast/http/status.hpp>
#include <fmt/format.h>

#include "auc/base/time_text.hpp"

namespace quintet::http {
namespace {

std::string_view date_line() {
  thread_local std::time_t made_at = 0;
  thread_local std::string line;
  if (const std::time_t now = std::time(nullptr); now != made_at) {
    made_at = now;
    line = "Date: " + auc::http_date(now) + "\r\n";
  }
  return line;
}

void append_number(std::string& out, std::size_t number) {
  const fmt::format_int digits(number);
  out.append(digits.data(), digits.size());
}

}  // namespace

std::string_view reason_phrase(unsigned status) {
  namespace beast = boost::beast::http;
  return beast::obsolete_reason(static_cast<beast::status>(status));
}

void write_headers(std::string& out, const Response& response) {
  out.append(date_line()).append(response.headers);
  if (response.status != 204 && !response.parts) {  // RFC 9110 8.6
    out.append("Content-Length: ");
    append_number(out, response.body.size() + response.static_body.size());
    out.append("\r\n");
  }
}

void write_head(std::string& out, const Response& response, std::string_view connection) {
  out.append(start_of_head);
  append_number(out, response.status);
  out.append(" ").append(reason_phrase(response.status)).append("\r\n");
  if (!connection.empty()) {
    out.append("Connection: ").append(connection).append("\r\n");
  }
  write_headers(out, response);
  out.append("\r\n");
}

}  // namespace quintet::http
