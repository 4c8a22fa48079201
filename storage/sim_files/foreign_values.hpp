// Converts values as other programs write them into the forms that the validator reads.
#pragma once

#include <boost/json/array.hpp>
#include <boost/json/object.hpp>

#include "storage/sim_files/row_builder.hpp"

namespace quintet::sims {

/// Converts keys in base64, the SQN in JSON, the APNs by name, the rates, and the access as 3GPP's
/// numbers.
void convert_foreign_values(RowBuilder& row);

inline bool is_base64_key(std::string_view text) {
  return text.size() == 24 && text.ends_with("==");
}

/// Puts `apn` first or last in `apns`, unless they have its name in its slice already. It keeps one
/// APN too many, so that the validator refuses the list.
void add_new_apn(boost::json::array& apns, boost::json::object apn, bool is_first = false);

/// Builds a list of APNs from values with other programs' names. It passes a value that it cannot
/// read on as it is, so that the validator refuses it.
class ApnList {
 public:
  /// Sets a value of the current APN. Returns false if no APN has anything of that name.
  bool set(std::string_view name, std::string_view text);
  /// Adds the current APN, unless the list has its name in its slice already.
  void end_apn();
  /// Returns the list in Quintet's own JSON, or an empty string if it is empty.
  std::string text() const;

 private:
  boost::json::array apns_;
  boost::json::object current_;
  bool is_default_ = false;
};

}  // namespace quintet::sims
