// A subscriber's profile in the data sets of Nudm_SDM (TS 29.503 6.1.6.2).
#pragma once

#include <boost/json/value.hpp>

#include "auc/subscriber/subscriber.hpp"

namespace quintet::sbi {

/// Open5GS takes no more, and its AMF in version 2.7.6 overruns its memory if it gets more.
constexpr std::size_t max_dnns_in_a_slice = 4;

/// The subscriber must have an APN.
boost::json::object nssai_of(const auc::ServiceProfile& service);
boost::json::object am_data_of(const auc::Profile& profile);
boost::json::object smf_selection_data_of(const auc::ServiceProfile& service);

/// Returns an item for each slice that has an APN which fits. An empty `dnn` fits all.
boost::json::array sm_data_of(const auc::ServiceProfile& service,
                              const std::optional<auc::Snssai>& slice, const std::string& dnn);

}  // namespace quintet::sbi
