// The parts of a service profile in JSON. Each reader returns nothing if its field is absent.
#pragma once

#include <boost/json/value.hpp>

#include "auc/subscriber/service_profile.hpp"
#include "storage/json/object_reader.hpp"

namespace quintet::storage {

std::optional<auc::Ambr> read_ambr(ObjectReader& parent, std::string_view name);
std::optional<std::vector<auc::Apn>> read_apns(ObjectReader& parent, std::string_view name);
std::optional<std::vector<auc::Ifc>> read_criteria(ObjectReader& parent, std::string_view name);

/// Reads the fields `sst` and `sd`.
auc::Snssai read_snssai(ObjectReader& fields);

boost::json::value to_json(const auc::Ambr& ambr);
boost::json::value to_json(const std::vector<auc::Apn>& apns);
boost::json::value to_json(const std::vector<auc::Ifc>& criteria);

/// Writes an IPv4 or IPv6 address in its usual form.
std::string address_text(ByteView address);
/// Fills `address` if `text` is an address of that size, and otherwise returns false.
bool parse_address(const std::string& text, std::span<std::uint8_t> address);

inline constexpr auto profile_fields = auc::name_list("name", "ambr", "apns", "ifc");

/// Returns `profile` with the settings that `fields` has. A null gives the built-in value.
auc::NamedProfile read_profile(ObjectReader& fields, auc::NamedProfile profile);
boost::json::object to_json(std::string_view name, const auc::NamedProfile& profile);

}  // namespace quintet::storage
