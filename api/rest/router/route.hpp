#pragma once

#include "api/rest/router/call.hpp"

namespace quintet::rest {

using Action = auc::Result<>(Call& call);
/// Returns the maximum size of a request's body, given its head. It also reserves the memory for
/// that body.
using BodyLimit = auc::Result<std::size_t>(Call& call);

/// A lengthy route runs as a low-priority task, however small its request is.
enum class Work { quick, lengthy };

struct Route {
  /// The method "*" matches any method.
  std::string_view method;
  /// The path has at most one {parameter}.
  std::string_view path;
  /// The lowest role that may call the route. A route without a role needs no token.
  std::optional<auc::Role> role;
  Action* action;
  std::span<const std::string_view> query;
  /// Only a route whose body is not JSON sets this. The others have the router's default limit.
  BodyLimit* body_limit = nullptr;
  Work work = Work::quick;
};

}  // namespace quintet::rest
