#pragma once

#include "api/rest/router/call.hpp"

namespace quintet::rest {

using Action = auc::Result<>(Call& call);
/// How large a body may be, judged by the request's head. It finds the room for it too.
using BodyLimit = auc::Result<std::size_t>(Call& call);

/// Lengthy work takes its turn, however short the request that asks for it.
enum class Work { quick, lengthy };

struct Route {
  std::string_view method;  ///< or * for any
  std::string_view path;    ///< with at most one {parameter}
  /// The least that may call it. Without one, it needs no token.
  std::optional<auc::Role> role;
  Action* action;
  std::span<const std::string_view> query;
  BodyLimit* body_limit = nullptr;  ///< where the body is not JSON
  Work work = Work::quick;
};

}  // namespace quintet::rest
