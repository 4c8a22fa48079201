#include "api/sbi/routes/subscription_data.hpp"

#include "api/sbi/routes/common.hpp"
#include "auc/base/log.hpp"
#include "auc/base/throttle.hpp"
#include "storage/json/service_json.hpp"

namespace quintet::sbi {
namespace {

namespace json = boost::json;

// Open5GS's AMF refuses a DNN that is not listed, and knows no *. So * stands for the default APNs
// too, and comes last.
std::vector<std::string> dnns_in(const auc::ServiceProfile& service, const auc::Snssai& slice) {
  std::vector<std::string> names;
  for (const auc::Apn& apn : service.apns()) {
    if (apn.slice == slice && apn.name != "*") {
      names.push_back(apn.name);
    }
  }
  if (static auc::Throttle throttle; names.size() > max_dnns_in_a_slice && throttle.allows()) {
    log::warn("a subscriber has over {} APNs in slice {}, and an AMF is told of only so many",
              max_dnns_in_a_slice, slice.text());
  }
  if (const auc::Apn* const wildcard = service.find_apn(slice, "*")) {
    for (const auc::Apn& usual : auc::built_in_profile().apns) {
      if (service.find_apn(slice, usual.name) == wildcard) {
        names.push_back(usual.name);
      }
    }
    names.emplace_back("*");
  }
  names.resize(std::min(names.size(), max_dnns_in_a_slice));
  return names;
}

json::object session_types_of(auc::PdnType type) {
  constexpr auto names = auc::name_list("IPV4", "IPV6", "IPV4V6");
  const std::string_view own = names.at(static_cast<std::size_t>(type));
  return {
      {"defaultSessionType", own},
      {"allowedSessionTypes", type == auc::PdnType::ipv4v6 ? json::array(names.begin(), names.end())
                                                           : json::array(1, json::value(own))}};
}

// Appends an object with one member to the list `name`, which it makes if need be.
void append_to(json::object& parent, std::string_view name, std::string_view key,
               const std::string& value) {
  json::value& list = parent[name];
  (list.is_null() ? list.emplace_array() : list.get_array())
      .emplace_back(json::object_kind)
      .get_object()[key] = value;
}

json::object configuration_of(const auc::Apn& apn) {
  const json::object modes{{"defaultSscMode", "SSC_MODE_1"},
                           {"allowedSscModes", {"SSC_MODE_1", "SSC_MODE_2", "SSC_MODE_3"}}};
  json::object configuration{{"pduSessionTypes", session_types_of(apn.type)},
                             {"sscModes", modes},
                             {"5gQosProfile", qos_of(apn)},
                             {"sessionAmbr", to_json(apn.ambr)}};
  if (apn.ipv4) {
    append_to(configuration, "staticIpAddress", "ipv4Addr", storage::address_text(*apn.ipv4));
  }
  if (apn.ipv6) {
    append_to(configuration, "staticIpAddress", "ipv6Addr", storage::address_text(*apn.ipv6));
  }
  for (const std::string& route : apn.framed_routes) {
    const bool is_ipv6 = auc::is_ipv6_route(route);
    append_to(configuration, is_ipv6 ? "ipv6FrameRouteList" : "ipv4FrameRouteList",
              is_ipv6 ? "ipv6Prefix" : "ipv4Mask", route);
  }
  return configuration;
}

}  // namespace

json::object nssai_of(const auc::ServiceProfile& service) {
  json::object nssai;
  for (const auc::Snssai& slice : service.slices()) {
    json::value& list = nssai[nssai.empty() ? "defaultSingleNssais" : "singleNssais"];
    (list.is_null() ? list.emplace_array() : list.get_array()).push_back(to_json(slice));
  }
  return nssai;
}

json::object am_data_of(const auc::Profile& profile) {
  json::object data{{"subscribedUeAmbr", to_json(profile.service.ambr())},
                    {"nssai", nssai_of(profile.service)}};
  // Open5GS's AMF has room for no more, and does not check.
  constexpr std::size_t max_gpsis = 2;
  json::array gpsis;
  for (const std::string& msisdn : profile.msisdns()) {
    if (gpsis.size() < max_gpsis) {
      gpsis.emplace_back(fmt::format("msisdn-{}", auc::without_plus(msisdn)));
    }
  }
  json::array barred;
  for (const auto& [access, name] : rat_types) {
    if (profile.service.is_barred_from(access)) {
      barred.emplace_back(name);
    }
  }
  for (const auto& [name, list] : {std::pair{"gpsis", gpsis}, {"ratRestrictions", barred}}) {
    if (!list.empty()) {
      data[name] = list;
    }
  }
  return data;
}

json::object smf_selection_data_of(const auc::ServiceProfile& service) {
  json::object slices;
  for (const auc::Snssai& slice : service.slices()) {
    json::array& dnns = slices[slice.text()].emplace_object()["dnnInfos"].emplace_array();
    for (const std::string& name : dnns_in(service, slice)) {
      dnns.emplace_back(json::object_kind).get_object()["dnn"] = name;
    }
    dnns.front().get_object()["defaultDnnIndicator"] = true;
  }
  json::object data;
  data["subscribedSnssaiInfos"] = std::move(slices);
  return data;
}

json::array sm_data_of(const auc::ServiceProfile& service, const std::optional<auc::Snssai>& slice,
                       const std::string& dnn) {
  json::array items;
  for (const auc::Snssai& each : slice ? std::vector{*slice} : service.slices()) {
    // free5GC and OAI compare a DNN exactly, so the key is the name as it was asked for.
    json::object configurations;
    for (const std::string& name : dnn.empty() ? dnns_in(service, each) : std::vector{dnn}) {
      if (const auc::Apn* const apn = service.find_apn(each, name)) {
        configurations[name] = configuration_of(*apn);
      }
    }
    if (!configurations.empty()) {
      items.push_back(
          json::object{{"singleNssai", to_json(each)}, {"dnnConfigurations", configurations}});
    }
  }
  return items;
}

}  // namespace quintet::sbi
