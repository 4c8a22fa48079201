#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "auc/base/budget.hpp"
#include "auc/base/completion.hpp"
#include "auc/base/text.hpp"

namespace quintet::http {

/// The string views are valid until the response is sent.
struct Request {
  struct Header {
    std::string_view name;
    std::string_view value;
  };

  std::string_view method;
  /// The path and the query are still percent-encoded. The query does not include the "?".
  std::string_view path;
  std::string_view query;
  std::vector<Header> headers;
  std::string body;

  void set_target(std::string_view target) {
    const std::size_t mark = target.find('?');
    path = target.substr(0, mark);
    query = mark == std::string::npos ? "" : target.substr(mark + 1);
  }

  /// Returns the value of the first header with this name, ignoring case.
  std::optional<std::string_view> header(std::string_view name) const {
    for (const Header& header : headers) {
      if (auc::equal_ignoring_case(header.name, name)) {
        return header.value;
      }
    }
    return std::nullopt;
  }
};

struct Response {
  unsigned status = 200;
  /// Complete header lines, each with its CR LF.
  std::string headers;
  std::string body;
  /// A body that lasts as long as the program, in place of `body`. It is sent without a whole copy.
  std::string_view static_body;
  /// The body's share of the client's buffer budget. It is held until the body has been sent.
  auc::Budget::Share body_share;
  /// How long to wait before reading the connection's next request.
  std::chrono::nanoseconds pause{};
  /// If this is set, the body is streamed and `body` is not used. Each call produces one part, and
  /// may complete on any thread. An empty part ends the body.
  std::function<void(auc::Done<std::string>)> parts;

  /// A control character becomes a space, so that no value can start another line.
  void add_header(std::string_view name, std::string_view value) {
    headers.append(name).append(": ");
    const auto start = static_cast<std::ptrdiff_t>(headers.size());
    headers.append(value);
    std::replace_if(headers.begin() + start, headers.end(), auc::is_control, ' ');
    headers.append("\r\n");
  }
};

}  // namespace quintet::http
