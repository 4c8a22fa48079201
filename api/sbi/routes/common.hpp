// The data types of TS 29.571, and the steps that several services share.
#pragma once

#include "api/sbi/call.hpp"
#include "auc/identity/plmn.hpp"

namespace quintet::sbi {

/// Reads imsi-<digits>, or the bare digits that OAI's older AMFs send. `field` names it in an
/// error.
auc::Result<auc::Imsi> parse_supi(std::string_view text, std::string_view field = "{supi}");
/// Reads the path's SUPI. It fails with the error of `body` instead, if that has one.
auc::Result<auc::Imsi> supi_in_path(const Call& call, const ObjectReader& body);
/// The values of RatType that a subscriber can be barred from (TS 29.571 5.4.3.2).
inline constexpr auto rat_types =
    std::to_array<std::pair<auc::Access, std::string_view>>({{auc::Access::nr, "NR"},
                                                             {auc::Access::eutran, "EUTRA"},
                                                             {auc::Access::nb_iot, "NBIOT"},
                                                             {auc::Access::lte_m, "LTE-M"}});

/// These two read what is stored, and record an error in `body`.
std::string read_word(ObjectReader& body, std::string_view name, std::size_t most);
std::string read_callback(ObjectReader& body, std::string_view name);

/// Returns the id of a resource that we keep no record of.
std::string new_id();
/// Returns the IMSI that an id of ours starts with, or else a placeholder.
auc::Imsi imsi_in_id(std::string_view id);

/// These two record an error in `fields`.
std::optional<auc::Plmn> read_plmn(ObjectReader& fields, std::string_view name);
std::optional<auc::Snssai> read_snssai(ObjectReader& fields, std::string_view name);
/// Reads an S-NSSAI that is a parameter of the query, if it is there.
auc::Result<std::optional<auc::Snssai>> snssai_in_query(const Call& call, std::string_view name);

boost::json::object to_json(const auc::Snssai& slice);
boost::json::object to_json(const auc::Ambr& ambr);
std::string bit_rate_text(std::uint64_t bits);

/// `owner` is an APN or a PCC rule.
boost::json::object qos_of(const auto& owner) {
  const boost::json::object arp{
      {"priorityLevel", owner.priority},
      {"preemptCap", owner.may_preempt ? "MAY_PREEMPT" : "NOT_PREEMPT"},
      {"preemptVuln", owner.preemptable ? "PREEMPTABLE" : "NOT_PREEMPTABLE"}};
  return {{"5qi", owner.qci}, {"arp", arp}};
}

auc::Error no_such_dnn(const auc::Snssai& slice, std::string_view dnn);

/// Calls `next(call, subscriber)` if a 5G core may serve the subscriber, and otherwise fails the
/// call.
auc::Result<> with_subscriber(Call& call, const auc::Result<auc::Imsi>& supi, auto next) {
  return supi.map([&](auc::Imsi imsi) {
    call.services.hss.check_attach(call.requester(), imsi, auc::Node::amf,
                                   auc::then(call, std::move(next)));
  });
}

}  // namespace quintet::sbi
