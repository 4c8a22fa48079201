// Writes a SIM for the programs that stand at the phone's end.
#pragma once

#include "auc/subscriber/subscriber.hpp"

namespace quintet::sims {

/// This is the layout that pySim-prog reads with --read-csv.
constexpr std::string_view pysim_header = "name,iccid,mcc,mnc,imsi,ki,opc\n";
std::string pysim_row(const auc::Subscriber& subscriber);

std::string ueransim_file(const auc::Subscriber& subscriber);
std::string srsue_file(const auc::Subscriber& subscriber);
std::string packetrusher_file(const auc::Subscriber& subscriber);

/// sipp takes OP and not OPc, and ends a key at its first zero byte.
constexpr std::string_view sipp_header = "SEQUENTIAL\n";
std::string sipp_row(auc::Imsi imsi, const auc::Key& k, const auc::Key& op);
/// This scenario registers the SIM of each such row.
std::string sipp_scenario();

}  // namespace quintet::sims
