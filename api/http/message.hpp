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

/// The views last until the next request on the connection.
struct Request {
  struct Header {
    std::string_view name;
    std::string_view value;
  };

  std::string_view method;
  std::string_view path;   ///< still percent-encoded
  std::string_view query;  ///< likewise, without the "?"
  std::vector<Header> headers;
  std::string body;

  /// The first of that name.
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
  std::string headers;  ///< whole lines
  std::string body;
  auc::Budget::Share room;           ///< kept until the peer has taken the body
  std::chrono::nanoseconds pause{};  ///< before the connection's next request is read
  /// In place of `body`, gives one part for each call, from any thread. An empty part is the end.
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
