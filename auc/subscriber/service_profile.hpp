// What a subscriber may use once it is let in: APNs and rates (TS 29.272 7.3), and application
// servers (TS 29.228 annex B). With the defaults, data and VoLTE work.
#pragma once

#include <vector>

#include "auc/base/error.hpp"
#include "milenage/types.hpp"

namespace quintet::auc {

/// The most bytes in a name, an identity or any other text of a subscriber.
constexpr std::size_t max_text_bytes = 255;

/// An aggregate maximum bit rate, in bits a second.
struct Ambr {
  /// Diameter can carry no more, because it has 32 bits of kbit/s.
  static constexpr std::uint64_t most = std::uint64_t{UINT32_MAX} * 1000;

  std::uint64_t uplink = 1'000'000'000;
  std::uint64_t downlink = 1'000'000'000;

  bool operator==(const Ambr&) const = default;
};

/// The numbers are those of Diameter's PDN-Type.
enum class PdnType : std::uint8_t { ipv4, ipv6, ipv4v6 };
template <>
inline constexpr auto names<PdnType> = name_list("ipv4", "ipv6", "ipv4v6");

struct Apn {
  std::string name;  ///< The name * matches any APN.
  PdnType type = PdnType::ipv4v6;
  std::uint64_t qci = 9;
  // These three are the allocation and retention priority (ARP).
  std::uint64_t priority = 8;
  bool may_preempt = false;
  bool preemptable = true;
  Ambr ambr;
  std::optional<Bytes<4>> ipv4;
  std::optional<Bytes<16>> ipv6;

  bool operator==(const Apn&) const = default;
};

/// DefaultHandling and SessionCase have the same numbers as in User-Data.
enum class DefaultHandling : std::uint8_t { proceed, terminate };
template <>
inline constexpr auto names<DefaultHandling> = name_list("continue", "terminate");
enum class SessionCase : std::uint8_t {
  originating,
  terminating_registered,
  terminating_unregistered,
  originating_unregistered
};
template <>
inline constexpr auto names<SessionCase> = name_list("originating", "terminating_registered",
                                                     "terminating_unregistered",
                                                     "originating_unregistered");

/// A service point trigger.
struct Condition {
  enum class Kind : std::uint8_t { request_uri, method, header, session_case, sdp_line };

  Kind kind = Kind::method;
  std::string value;
  std::string content;  ///< The content of a header or of an SDP line.
  bool negated = false;

  bool operator==(const Condition&) const = default;
};
template <>
inline constexpr auto names<Condition::Kind> = name_list("request_uri", "method", "header",
                                                         "session_case", "sdp_line");

/// An initial filter criterion.
struct Ifc {
  std::uint64_t priority = 0;
  std::string server;
  DefaultHandling default_handling = DefaultHandling::proceed;
  /// It applies if all the conditions of any one list hold, or if there is no list.
  std::vector<std::vector<Condition>> when;

  bool operator==(const Ifc&) const = default;
};

class ServiceProfile {
 public:
  /// libosmocore accepts no more APNs than this over GSUP.
  static constexpr std::size_t max_apns = 10;

  /// The first is the default APN.
  const std::vector<Apn>& apns() const;
  void set_apns(std::vector<Apn> apns);
  bool has_own_apns() const { return own_apns_.has_value(); }

  /// Whether an application server takes the subscriber's calls while it is not registered.
  bool serves_unregistered() const;

  Result<> check() const;
  bool operator==(const ServiceProfile&) const = default;

  Ambr ambr;
  std::vector<Ifc> ifc;

 private:
  // It is not set for the default APNs, so that they take no memory.
  std::optional<std::vector<Apn>> own_apns_;
};

}  // namespace quintet::auc
