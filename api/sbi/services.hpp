// The services of the 5G service-based interface (SBI) that we can offer.
#pragma once

#include <vector>

#include "auc/base/names.hpp"

namespace quintet::sbi {

enum class Service { ueau, uecm, sdm, am_policy, sm_policy, policy_data };

struct ServiceTraits {
  std::string_view name;
  std::string_view nf_type;  ///< The network function that has it.
  std::string_view version;
};

constexpr ServiceTraits traits_of(Service service) {
  switch (service) {
    case Service::ueau:
      return {"nudm-ueau", "UDM", "v1"};
    case Service::uecm:
      return {"nudm-uecm", "UDM", "v1"};
    case Service::sdm:
      return {"nudm-sdm", "UDM", "v2"};
    case Service::am_policy:
      return {"npcf-am-policy-control", "PCF", "v1"};
    case Service::sm_policy:
      return {"npcf-smpolicycontrol", "PCF", "v1"};
    case Service::policy_data:
      return {"nudr-dr", "UDR", "v1"};
  }
  return {};
}

/// Only a core that keeps its own PCF needs the last service, and it is no whole UDR.
inline std::vector<Service> usual_services() {
  return {Service::ueau, Service::uecm, Service::sdm, Service::am_policy, Service::sm_policy};
}

}  // namespace quintet::sbi

template <>
inline constexpr auto quintet::auc::names<quintet::sbi::Service> =
    names_from_traits<quintet::sbi::Service>();
