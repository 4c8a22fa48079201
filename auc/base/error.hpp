// How a request fails. A fault that a caller can cause is a value. Exceptions are for start-up, and
// for a broken disk or library.
#pragma once

#include <chrono>
#include <string>

#include <fmt/core.h>
#include <tl/expected.hpp>

#include "auc/base/names.hpp"

namespace quintet::auc {

/// The kind of error. Every interface maps these to its own protocol's errors.
enum class Code : std::uint8_t {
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
  precondition_failed,
};

template <>
inline constexpr auto names<Code> = name_list("invalid_request", "unauthenticated", "forbidden",
                                              "subscriber_disabled", "unknown_subscriber",
                                              "not_found", "method_not_allowed", "conflict",
                                              "sqn_exhausted", "too_large", "invalid_auts",
                                              "unsupported_vector_type", "rate_limited",
                                              "unavailable", "precondition_failed");

/// Tells apart errors that share a code, where a protocol has a result for each of them.
enum class Cause : std::uint8_t {
  none,
  wrong_identity,  ///< The public identity is not one of the subscriber's.
  wrong_scheme,    ///< The node asked for an authentication scheme that we do not have.
  no_apn,          ///< The subscriber has no packet service.
  other_scscf,     ///< Another S-CSCF serves the user.
  not_registered,  ///< The subscriber is not registered where the request needs it to be.
  missing_field,   ///< A field that is required is absent.
  no_password,     ///< The request is for plain Digest, and the subscriber has only a card.
  no_card,         ///< The request is for AKA, and the subscriber has only a password.
  no_circuit,      ///< The subscriber has no circuit-switched service.
  barred_access,   ///< The subscriber's access restrictions rule out this kind of radio.
  other_aaa,       ///< Another AAA server serves the user.
  // These say why a SUCI cannot be opened.
  unsupported_scheme,  ///< Its protection scheme is neither the null scheme nor profile A or B.
  unknown_home_key,    ///< No home-network key has its key id.
  wrong_profile,       ///< That key belongs to the other profile.
  wrong_public_key,    ///< Its tag is wrong.
  bad_scheme_output,   ///< Its output is malformed, or holds no MSIN.
  // A rule of the emulator causes these.
  rule,              ///< The request fails on purpose.
  rule_drops,        ///< The request must get no answer.
  rule_disconnects,  ///< The same, and its connection must be closed.
};

constexpr bool is_about_a_suci(Cause cause) {
  return cause >= Cause::unsupported_scheme && cause <= Cause::bad_scheme_output;
}

struct Error {
  Code code;
  /// Tells a person what is wrong and how to fix it. It never holds a secret.
  std::string detail;
  /// How long the caller should wait, after `rate_limited` or `unavailable`.
  std::chrono::seconds retry_after{1};
  /// True if an end user went over a limit. The caller only relays that user's requests.
  bool is_end_user_limit = false;
  Cause cause = Cause::none;
  /// Unless it is 0, a rule wants the protocol to answer with this number in place of its own.
  std::uint16_t result_code = 0;
  bool is_experimental = false;  ///< Whether Diameter must send that as an Experimental-Result.
  /// The path of the field that the error is about, such as `apns[1].qci`. It may be empty.
  std::string field;

  bool is_unanswered() const {
    return cause == Cause::rule_drops || cause == Cause::rule_disconnects;
  }
  bool operator==(const Error&) const = default;
};

template <class T = void>
using Result = tl::expected<T, Error>;

tl::unexpected<Error> fail(Error error);
tl::unexpected<Error> fail(Code code, Cause cause, std::string detail);

/// The templates below call these two, so that the code which makes an error is compiled only once.
tl::unexpected<Error> fail_formatted(Code code, fmt::string_view detail, fmt::format_args args);
tl::unexpected<Error> invalid_field_formatted(std::string_view field, fmt::string_view problem,
                                              fmt::format_args args);

template <class... Args>
tl::unexpected<Error> fail(Code code, fmt::format_string<Args...> detail, Args&&... args) {
  return fail_formatted(code, detail, fmt::make_format_args(args...));
}

template <class... Args>
tl::unexpected<Error> invalid(fmt::format_string<Args...> detail, Args&&... args) {
  return fail_formatted(Code::invalid_request, detail, fmt::make_format_args(args...));
}

/// Ends a long job whose result nobody would receive.
inline Error caller_has_hung_up() {
  return {Code::unavailable, "the caller has hung up"};
}

/// An error about one field. Its detail is the field's path, followed by `problem`.
Error field_error(Code code, std::string_view field, std::string_view problem);

template <class... Args>
tl::unexpected<Error> invalid_field(std::string_view field, fmt::format_string<Args...> problem,
                                    Args&&... args) {
  return invalid_field_formatted(field, problem, fmt::make_format_args(args...));
}

}  // namespace quintet::auc
