// The running server that a command talks to.
#pragma once

#include <boost/json/value.hpp>

#include "api/cli/command.hpp"

namespace quintet::cli {

/// The flags of every such command, --json among them.
std::vector<Flag> remote_flags();

/// An error that the server answered, in its words.
struct Refused : std::runtime_error {
  explicit Refused(boost::json::object answer)
      : runtime_error(answer.at("detail").as_string().c_str()), problem(std::move(answer)) {}

  boost::json::object problem;
};

/// Returns the answer, which is empty for a 204.
boost::json::object send(const Arguments& arguments, const std::string& method,
                         const std::string& target, std::string_view body,
                         const std::function<void(std::string_view)>& sink = {});
/// The same for JSON. With --json it prints a refusal before it throws.
boost::json::object call(const Arguments& arguments, const std::string& method,
                         const std::string& target, const boost::json::value& body = {});

/// A body's fields from those of these flags that were given: --ind-bits becomes ind_bits.
void copy_texts(const Arguments& from, std::initializer_list<const char*> flags,
                boost::json::object& to);
void copy_numbers(const Arguments& from, std::initializer_list<const char*> flags,
                  boost::json::object& to);

/// The argument IMSI, checked, and the path of its subscriber.
Flag imsi_argument();
std::string subscriber_path(const Arguments& arguments);

/// The values of a flag that may be repeated, or hold several with commas between.
boost::json::array split_list(const Arguments& arguments, const std::string& flag);

}  // namespace quintet::cli
