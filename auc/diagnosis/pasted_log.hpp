// Finds the values of an authentication in a piece of a log or of a SIP trace.
#pragma once

#include <string>
#include <vector>

namespace quintet::auc {

struct LoggedValue {
  /// It is rand, autn, res, auts, network-name, challenge, authorization or method.
  std::string_view name;
  std::string text;  ///< Bytes are in hex.
  std::size_t line;
};

/// Returns the values of the last authentication that has anything to check. It knows the logs of
/// UERANSIM, srsUE and Open5GS, and any other that has a value in hex after its name.
std::vector<LoggedValue> values_in_log(std::string_view log);

}  // namespace quintet::auc
