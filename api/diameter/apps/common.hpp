// Helpers that the applications share, for reading requests and choosing result codes.
#pragma once

#include "api/diameter/apps/cx_dictionary.hpp"
#include "api/diameter/codec/reader.hpp"
#include "api/diameter/codec/writer.hpp"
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

/// Writes quintets as Cx and SWx carry them. `write_secrets` writes the AVPs that follow RAND and
/// AUTN, given RES, CK and IK.
void write_auth_data_items(Writer& out, std::span<const auc::Vector> vectors,
                           std::string_view scheme, auto write_secrets) {
  out.number(avp::sip_number_auth_items, vectors.size());
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    const auc::Vector& vector = vectors[i];
    const ByteView keys = vector.keys.expose();
    out.group(avp::sip_auth_data_item, [&] {
      out.number(avp::sip_item_number, i + 1).text(avp::sip_authentication_scheme, scheme);
      out.bytes(avp::sip_authenticate, concat(vector.rand, vector.autn));
      write_secrets(out, vector.res(), keys.first(16), keys.last(16));
    });
  }
}

inline void write_res_and_keys(Writer& out, ByteView res, ByteView ck, ByteView ik) {
  out.bytes(avp::sip_authorization, res)
      .bytes(avp::confidentiality_key, ck)
      .bytes(avp::integrity_key, ik);
}

/// The values of Reason-Code (TS 29.229 6.3.17).
enum class ReasonCode { permanent_termination, new_server_assigned, server_change };

inline void write_deregistration_reason(Writer& out, ReasonCode code) {
  out.group(avp::deregistration_reason, [&] { out.number(avp::reason_code, code); });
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
