// A service profile in JSON, as REST and subscriber files both have it.
#pragma once

#include <boost/json/object.hpp>

#include "auc/provisioning.hpp"
#include "storage/json_fields.hpp"

namespace quintet::storage {

/// Reads ambr, apns and ifc. A null sets one to its default.
void read_service(Fields& fields, auc::SubscriberFields& given);

/// Those three.
boost::json::object to_json(const auc::ServiceProfile& service);

/// In the usual form.
std::string address_text(ByteView address);
/// Whether `text` is an address of the size of `address`, which is then filled.
bool parse_address(const std::string& text, std::span<std::uint8_t> address);

}  // namespace quintet::storage
