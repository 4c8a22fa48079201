// What a subscriber may use once it is let in: APNs and rates (TS 29.272 7.3), and application
// servers (TS 29.228 annex B). With the defaults, data and VoLTE work.
#pragma once

#include <memory>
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

/// The numbers are stored.
enum class NetworkAccessMode : std::uint8_t { packet_and_circuit, only_packet, only_circuit };
template <>
inline constexpr auto names<NetworkAccessMode> = name_list("packet_and_circuit", "only_packet",
                                                           "only_circuit");

/// A kind of access that a subscriber may be barred from. Each number is that of its bit in
/// Access-Restriction-Data (TS 29.272 7.3.31).
enum class Access : std::uint8_t {
  utran,
  geran,
  gan,
  hspa_evolution,
  eutran,
  handover_to_non_3gpp,
  nb_iot,
  enhanced_coverage,
  nr_in_eps,
  unlicensed_in_eps,
  nr,
  lte_m
};
template <>
inline constexpr auto names<Access> = name_list("utran", "geran", "gan", "hspa_evolution", "eutran",
                                                "handover_to_non_3gpp", "nb_iot",
                                                "enhanced_coverage", "nr_in_eps",
                                                "unlicensed_in_eps", "nr", "lte_m");

/// The settings that any number of subscribers share by naming them.
struct NamedProfile {
  Result<> check() const;
  bool operator==(const NamedProfile&) const = default;

  Ambr ambr;
  /// IMS signalling has QCI 5 (GSMA IR.92).
  std::vector<Apn> apns{{.name = "internet"}, {.name = "ims", .qci = 5}};
  std::vector<Ifc> ifc;
};

/// A subscriber that names no profile has this one, which always exists.
constexpr std::string_view default_profile_name = "default";

/// What the default profile holds until it is edited.
const NamedProfile& built_in_profile();

/// One subscriber's settings. Those that it does not set itself come from its named profile.
class ServiceProfile {
 public:
  /// libosmocore accepts no more APNs than this over GSUP. One that is in several slices counts
  /// once.
  static constexpr std::size_t max_apn_names = 10;
  /// No phone is allowed more slices at once (TS 24.501 4.6.1).
  static constexpr std::size_t max_slices = 8;
  static constexpr std::size_t max_apns = 32;

  const Ambr& ambr() const { return own_ambr ? *own_ambr : inherited().ambr; }
  const std::vector<Ifc>& ifc() const { return own_ifc ? *own_ifc : inherited().ifc; }
  /// The first is the default APN.
  const std::vector<Apn>& apns() const { return own_apns ? *own_apns : inherited().apns; }
  /// Returns the first APN of each name, for the networks that have no slices.
  std::vector<Apn> distinct_apns() const;
  /// Returns the slices of the APNs. The first is the default.
  std::vector<Snssai> slices() const;
  /// Returns the slice's APN of this name, or else its APN *, or else null.
  const Apn* find_apn(const Snssai& slice, std::string_view name) const;
  /// Does the same for a network that has no slices.
  const Apn* find_apn(std::string_view name) const;

  std::string_view profile_name() const { return profile.empty() ? default_profile_name : profile; }
  /// A stored record has only the name of its profile. A service calls this through
  /// `Profiles::resolve`, and until then the built-in profile stands in.
  void inherit_from(std::shared_ptr<const NamedProfile> named) { named_ = std::move(named); }

  bool is_barred_from(Access access) const;
  std::uint32_t access_restriction_data() const;

  /// Whether an application server takes the subscriber's calls while it is not registered.
  bool serves_unregistered() const;

  Result<> check() const;
  /// Compares what is stored for the subscriber, and so not the contents of its named profile.
  bool operator==(const ServiceProfile& other) const;

  std::string profile;  ///< It is empty for the default profile.
  std::optional<Ambr> own_ambr;
  std::optional<std::vector<Apn>> own_apns;
  std::optional<std::vector<Ifc>> own_ifc;
  NetworkAccessMode network_access_mode = NetworkAccessMode::packet_and_circuit;
  std::vector<std::string> access_restrictions;  ///< Each is the name of an `Access`.

 private:
  const NamedProfile& inherited() const { return named_ ? *named_ : built_in_profile(); }
  Result<> check_apns() const;

  std::shared_ptr<const NamedProfile> named_;
};

}  // namespace quintet::auc
