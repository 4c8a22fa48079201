// A subscriber's IMS identities: the stored ones, or those that follow from its IMSI and MSISDN.
#pragma once

#include "auc/subscriber.hpp"

namespace quintet::auc {

std::string impi_of(const Subscriber& subscriber);
std::vector<std::string> impu_of(const Subscriber& subscriber);

}  // namespace quintet::auc
