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

/// An S-NSSAI, which names a slice of a 5G network (TS 23.003 28.4.2).
struct Snssai {
  std::uint64_t sst = 1;
  std::optional<Bytes<3>> sd;

  /// Returns "1", or "1-000080" if it has an SD (TS 29.571 5.4.4.2).
  std::string text() const;
  bool operator==(const Snssai&) const = default;
};

/// The numbers are those of Diameter's Flow-Direction, less one.
enum class FlowDirection : std::uint8_t { downlink, uplink, bidirectional };
template <>
inline constexpr auto names<FlowDirection> = name_list("downlink", "uplink", "bidirectional");

struct Flow {
  FlowDirection direction = FlowDirection::bidirectional;
  /// A packet filter, such as "permit out udp from any to assigned" (TS 29.212 5.4.2).
  std::string description;

  bool operator==(const Flow&) const = default;
};

/// Gives some packets of a session a QoS of their own, from the session's start. A rule without
/// flows is a template for another program's policy server, and we only keep it.
struct PccRule {
  std::uint64_t qci = 1;
  std::uint64_t priority = 8;
  bool may_preempt = false;
  bool preemptable = true;
  std::optional<Ambr> mbr;  ///< The maximum bit rate.
  std::optional<Ambr> gbr;  ///< The guaranteed bit rate.
  std::vector<Flow> flows;

  bool operator==(const PccRule&) const = default;
};

/// 5G calls it a DNN.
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
  Snssai slice;
  /// The networks behind the phone, such as 10.1.0.0/24.
  std::vector<std::string> framed_routes;
  std::vector<PccRule> pcc_rules;

  bool operator==(const Apn&) const = default;
};

inline bool is_ipv6_route(std::string_view route) {
  return route.find(':') != std::string::npos;
}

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
  /// libosmocore accepts no more APNs than this over GSUP. One that is in several slices counts
  /// once.
  static constexpr std::size_t max_apn_names = 10;
  /// No phone is allowed more slices at once (TS 24.501 4.6.1).
  static constexpr std::size_t max_slices = 8;
  static constexpr std::size_t max_apns = 32;

  /// The first is the default APN.
  const std::vector<Apn>& apns() const;
  /// Returns the first APN of each name, for the networks that have no slices.
  std::vector<Apn> distinct_apns() const;
  /// Returns the slices of the APNs. The first is the default.
  std::vector<Snssai> slices() const;
  /// Returns the slice's APN of this name, or else its APN *, or else null.
  const Apn* find_apn(const Snssai& slice, std::string_view name) const;
  void set_apns(std::vector<Apn> apns);
  bool has_own_apns() const { return own_apns_.has_value(); }

  /// Whether an application server takes the subscriber's calls while it is not registered.
  bool serves_unregistered() const;

  Result<> check() const;
  bool operator==(const ServiceProfile&) const = default;

  Ambr ambr;
  std::vector<Ifc> ifc;

 private:
  Result<> check_apns() const;

  // It is not set for the default APNs, so that they take no memory.
  std::optional<std::vector<Apn>> own_apns_;
};

}  // namespace quintet::auc
