// The running server that a command talks to.
#pragma once

#include <boost/json/value.hpp>

#include "api/cli/parser/command.hpp"

namespace quintet::cli {

/// The flags of every such command, --json among them.
std::vector<Flag> remote_flags();

/// An error that the server answered, in its words.
struct Refused : std::runtime_error {
  explicit Refused(boost::json::object answer)
      : runtime_error(answer.at("detail").as_string().c_str()), problem(std::move(answer)) {}

  /// The path of the field that it is about. It may be empty.
  std::string_view field() const {
    const boost::json::value* const path = problem.if_contains("field");
    return path != nullptr && path->is_string() ? path->get_string().subview() : "";
  }

  boost::json::object problem;
};

/// Returns the answer, which is empty for a 204.
boost::json::object send(const Arguments& arguments, const std::string& method,
                         const std::string& target, std::string_view body,
                         const std::function<void(std::string_view)>& sink = {});
/// The same for JSON. With --json it prints a refusal before it throws.
boost::json::object call(const Arguments& arguments, const std::string& method,
                         const std::string& target, const boost::json::value& body = {});

/// The argument IMSI, checked, and the path of its subscriber.
Flag imsi_argument();
std::string subscriber_path(const Arguments& arguments);

}  // namespace quintet::cli
