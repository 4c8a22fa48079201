// Sends a command's REST requests to a running server.
#pragma once

#include <boost/json/value.hpp>

#include "api/cli/parser/command.hpp"

namespace quintet::cli {

/// Returns the flags that all commands which contact a server share, including --json.
std::vector<Flag> remote_flags();

/// Returns --token, or else the server's own admin token. `arguments` must have a data-dir.
std::string token_of(const Arguments& arguments);

/// An error response from the server. `what()` is the server's own message.
struct Refused : std::runtime_error {
  explicit Refused(boost::json::object answer)
      : runtime_error(answer.at("detail").as_string().c_str()), problem(std::move(answer)) {}

  /// Returns the path of the field that the error concerns, or an empty string.
  std::string_view field() const {
    const boost::json::value* const path = problem.if_contains("field");
    return path != nullptr && path->is_string() ? path->get_string().subview() : "";
  }

  boost::json::object problem;
};

/// Sends a request and returns the JSON answer, which is empty for a 204. Throws Refused if the
/// server answers with an error.
boost::json::object send(const Arguments& arguments, const std::string& method,
                         const std::string& target, std::string_view body,
                         const std::function<void(std::string_view)>& sink = {});
/// Like `send`, but with a JSON body. With --json, it prints the server's error before it throws.
boost::json::object call(const Arguments& arguments, const std::string& method,
                         const std::string& target, const boost::json::value& body = {});

/// Makes the request of an import or a bulk edit, and shows the server's progress on a terminal.
boost::json::object with_progress(const Arguments& arguments,
                                  const std::function<boost::json::object()>& request);

/// Fetches a subscriber, and patches it with the fields that `edit` returns for it. It starts again
/// if somebody else has changed the subscriber in between. It returns the answer to the patch.
using FieldsFor = std::function<boost::json::object(const boost::json::object& current)>;
boost::json::object fetch_and_patch(const Arguments& arguments, const std::string& query,
                                    const FieldsFor& edit);

/// Prints the `warnings` of an answer to stderr, if it has any.
void print_warnings(const boost::json::object& answer);

/// `imsi_argument` declares the positional argument IMSI. `subscriber_path` validates it and
/// returns the subscriber's REST path.
Flag imsi_argument();
std::string subscriber_path(const Arguments& arguments);

}  // namespace quintet::cli
