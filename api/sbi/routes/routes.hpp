// The table of the SBI's routes.
#pragma once

#include "api/sbi/call.hpp"

namespace quintet::sbi {

// Each line has a source file of its own.
Route::Action generate_auth_data, generate_av, confirm_authentication;
Route::Action register_amf, get_amf_registration, update_amf_registration, register_smf;
Route::Action get_data_sets, get_data_set, subscribe, unsubscribe;
Route::Action create_am_policy, create_sm_policy, update_policy, get_policy_data;
/// Ends something that we have kept no record of. Open5GS's SMF never frees a session unless this
/// succeeds, so it does for any id.
Route::Action release;

// A route insists on the mandatory fields that it needs, and on those that every core sends.
inline constexpr auto in_auth_data = auc::name_list("servingNetworkName", "ausfInstanceId");
inline constexpr auto in_av = auc::name_list("hssAuthType", "numOfRequestedVectors");
inline constexpr auto in_auth_event =
    auc::name_list("nfInstanceId", "success", "timeStamp", "authType", "servingNetworkName");
inline constexpr auto in_amf =
    auc::name_list("amfInstanceId", "deregCallbackUri", "guami", "ratType");
inline constexpr auto in_amf_update = auc::name_list("guami");
inline constexpr auto in_smf = auc::name_list("smfInstanceId", "pduSessionId", "singleNssai");
inline constexpr auto in_subscription = auc::name_list("nfInstanceId");
inline constexpr auto in_am_policy = auc::name_list("supi");
inline constexpr auto in_sm_policy = auc::name_list("supi", "pduSessionId", "dnn", "sliceInfo");

// clang-format off
inline constexpr std::array routes{
  Route{Service::ueau, "POST",   "*/security-information/generate-auth-data", "generate-auth-data", generate_auth_data, in_auth_data},
  Route{Service::ueau, "POST",   "*/hss-security-information/*/generate-av",  "generate-av",        generate_av, in_av},
  Route{Service::ueau, "POST",   "*/auth-events",                       "auth-events",       confirm_authentication, in_auth_event},
  Route{Service::ueau, "PUT",    "*/auth-events/*",                     "auth-events",       release},
  // Open5GS leaves out the event's id.
  Route{Service::ueau, "PUT",    "*/auth-events",                       "auth-events",       release},
  Route{Service::uecm, "PUT",    "*/registrations/amf-3gpp-access",     "amf-3gpp-access",   register_amf, in_amf},
  Route{Service::uecm, "GET",    "*/registrations/amf-3gpp-access",     "amf-3gpp-access",   get_amf_registration},
  Route{Service::uecm, "PATCH",  "*/registrations/amf-3gpp-access",     "amf-3gpp-access",   update_amf_registration, in_amf_update},
  Route{Service::uecm, "PUT",    "*/registrations/smf-registrations/*", "smf-registrations", register_smf, in_smf},
  Route{Service::uecm, "DELETE", "*/registrations/smf-registrations/*", "smf-registrations", release},
  Route{Service::sdm,  "POST",   "*/sdm-subscriptions",                 "sdm-subscriptions", subscribe, in_subscription},
  Route{Service::sdm,  "DELETE", "*/sdm-subscriptions/*",               "sdm-subscriptions", unsubscribe},
  Route{Service::sdm,  "GET",    "*",                                   "sdm",               get_data_sets},
  Route{Service::sdm,  "GET",    "*/*",                                 "sdm",               get_data_set},
  Route{Service::am_policy,   "POST",   "policies",                     "am-policy",         create_am_policy, in_am_policy},
  Route{Service::am_policy,   "POST",   "policies/*/update",            "am-policy",         update_policy},
  Route{Service::am_policy,   "DELETE", "policies/*",                   "am-policy",         release},
  Route{Service::sm_policy,   "POST",   "sm-policies",                  "sm-policy",         create_sm_policy, in_sm_policy},
  Route{Service::sm_policy,   "POST",   "sm-policies/*/update",         "sm-policy",         update_policy},
  Route{Service::sm_policy,   "POST",   "sm-policies/*/delete",         "sm-policy",         release},
  Route{Service::policy_data, "GET",    "policy-data/ues/*/sm-data",    "sm-policy",         get_policy_data},
};
// clang-format on

}  // namespace quintet::sbi
