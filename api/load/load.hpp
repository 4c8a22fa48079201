// Loads a server as many cards would, and checks every answer.
#pragma once

#include "api/load/report.hpp"
#include "api/net/endpoint.hpp"
#include "api/net/tls_files.hpp"
#include "auc/aka/vector.hpp"
#include "auc/crypto/ecies.hpp"
#include "auc/subscriber/subscriber.hpp"

namespace quintet::load {

enum class Via { rest, bulk, packed, digest, s6a, cx, gsup, nudm, sip };

constexpr bool is_in_bulk(Via via) {
  return via == Via::bulk || via == Via::packed;
}

/// The home network's public key, with which the cards conceal their identities.
struct Concealment {
  std::uint8_t key_id;
  auc::EciesProfile profile;
  std::string public_key;
};

struct Settings {
  Via via = Via::rest;
  net::Endpoint target;
  std::size_t connections = 1;
  /// The run ends at whichever of these two comes first.
  std::uint64_t count = UINT64_MAX;
  std::optional<Clock::duration> duration;
  /// With 0, a request is sent whenever a connection can take one.
  std::uint64_t rate = 0;
  Clock::duration timeout{};

  // These are for HTTP.
  std::string host;
  std::string authority;
  std::string path_prefix;
  std::optional<net::TlsFiles> tls;
  std::string token;
  /// The type and network of REST's vectors, and the same as the members of a JSON object and as
  /// a query.
  auc::VectorRequest request;
  std::string request_members;
  std::string request_query;
  std::string algorithm;
  std::optional<Concealment> concealment;

  /// If this is empty, it is each SIM's home domain, or over Diameter the server's own realm.
  std::string realm;
};

/// Calls `progress` a few times a second. It throws if it cannot connect.
Report run(const Settings& settings, const std::vector<auc::Subscriber>& subscribers,
           const std::function<void(const Report&)>& progress);

}  // namespace quintet::load

template <>
inline constexpr auto quintet::auc::names<quintet::load::Via> = name_list("rest", "bulk", "packed",
                                                                          "digest", "s6a", "cx",
                                                                          "gsup", "nudm", "sip");
