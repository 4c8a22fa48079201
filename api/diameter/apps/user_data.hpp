#pragma once

#include "auc/subscriber/service_profile.hpp"

namespace quintet::diameter {

/// Returns the XML for the User-Data AVP of Cx (TS 29.228 annex E).
std::string user_data(const std::string& impi, const std::vector<std::string>& impus,
                      const std::vector<auc::Ifc>& criteria);

}  // namespace quintet::diameter
