// How a request fails. A fault that a caller can cause is a value; exceptions are for start-up and
// for a broken disk or library.
#pragma once

#include <chrono>
#include <functional>
#include <string>

#include <fmt/core.h>
#include <tl/expected.hpp>

#include "auc/names.hpp"

namespace quintet::auc {

/// One code for each cause. Every interface maps these to its own protocol's errors.
enum class Code {
  invalid_request,
  unauthenticated,
  forbidden,
  subscriber_disabled,
  unknown_subscriber,
  not_found,
  method_not_allowed,
  conflict,
  sqn_exhausted,
  too_large,
  invalid_auts,
  unsupported_vector_type,
  rate_limited,
  unavailable,
};
template <>
inline constexpr auto names<Code> = name_list("invalid_request", "unauthenticated", "forbidden",
                                              "subscriber_disabled", "unknown_subscriber",
                                              "not_found", "method_not_allowed", "conflict",
                                              "sqn_exhausted", "too_large", "invalid_auts",
                                              "unsupported_vector_type", "rate_limited",
                                              "unavailable");

struct Error {
  Code code;
  std::string detail;                   ///< Names the field and the mend. Never holds a secret.
  std::chrono::seconds retry_after{1};  ///< for rate_limited and unavailable
  bool is_end_users = false;            ///< the caller only relays a flood, and is not to blame

  bool operator==(const Error&) const = default;
};

template <class T = void>
using Result = tl::expected<T, Error>;

template <class T = void>
using Done = std::function<void(Result<T>)>;

inline tl::unexpected<Error> fail(Error error) {
  return tl::unexpected(std::move(error));
}

template <class... Args>
tl::unexpected<Error> fail(Code code, fmt::format_string<Args...> detail, Args&&... args) {
  return fail({code, fmt::format(detail, std::forward<Args>(args)...)});
}

template <class... Args>
tl::unexpected<Error> invalid(fmt::format_string<Args...> detail, Args&&... args) {
  return fail(Code::invalid_request, detail, std::forward<Args>(args)...);
}

}  // namespace quintet::auc
