// The AVPs and results of SWx (TS 29.273 8.2). Its commands are those of Cx.
#pragma once

#include "api/diameter/apps/cx_dictionary.hpp"

namespace quintet::diameter {

constexpr std::uint32_t swx_application = 16'777'265;

namespace avp {

constexpr Avp non_3gpp_user_data{"Non-3GPP-User-Data", 1500, tgpp, group};
constexpr Avp non_3gpp_ip_access{"Non-3GPP-IP-Access", 1501, tgpp, number};
constexpr Avp non_3gpp_ip_access_apn{"Non-3GPP-IP-Access-APN", 1502, tgpp, number};
constexpr Avp anid{"ANID", 1504, tgpp, text};

}  // namespace avp

namespace status {

// TS 29.273 10.3
constexpr Status user_no_non_3gpp_subscription{5450, tgpp};

}  // namespace status

}  // namespace quintet::diameter
