#pragma once

#include <boost/json/object.hpp>

#include "api/rest/codec/json_body.hpp"
#include "auc/emulator/rule.hpp"

namespace quintet::rest {

auc::Result<auc::Rule> read_rule(Json json);
boost::json::object to_json(const auc::Rule& rule, std::uint64_t hits);

}  // namespace quintet::rest
