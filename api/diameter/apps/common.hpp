// Helpers that Cx and S6a share, for reading requests and choosing result codes.
#pragma once

#include "api/diameter/apps/cx_dictionary.hpp"
#include "api/diameter/codec/reader.hpp"
#include "auc/aka/vector.hpp"
#include "auc/base/error.hpp"
#include "auc/base/text.hpp"

namespace quintet::diameter {

/// Returns how many vectors `avp` asks for, which is 1 if it is absent.
inline unsigned count_in(const Reader& avps, const Avp& avp) {
  constexpr unsigned max_vectors = 32;  // A request for more gets this many.
  const std::uint32_t count = avps.number(avp).value_or(1);
  if (count == 0) {
    avps.reject(avp, "must be at least 1");
  }
  return std::min(count, max_vectors);
}

/// Reads an AVP that holds RAND and then AUTS.
inline std::optional<auc::SyncFailure> sync_failure_in(const Reader& avps, const Avp& avp) {
  const std::optional<std::string_view> bytes = avps.octets(avp);
  if (!bytes) {
    return std::nullopt;
  }
  return auc::SyncFailure{auc::first_bytes<16>(*bytes), auc::first_bytes<14>(bytes->substr(16))};
}

/// Returns the result code for an error that has no specific one in the application.
inline Status common_status_of(auc::Code code) {
  switch (code) {
    case auc::Code::unknown_subscriber:
      return status::user_unknown;
    case auc::Code::forbidden:
    case auc::Code::subscriber_disabled:
      return status::authorization_rejected;
    case auc::Code::rate_limited:
    case auc::Code::unavailable:
      return status::too_busy;
    default:
      return status::unable_to_comply;
  }
}

}  // namespace quintet::diameter
