// The server's answers, printed for people.
#pragma once

#include <string>
#include <vector>

#include <boost/json/value.hpp>

#include "auc/text.hpp"

namespace quintet::cli {

using auc::printable;  // NOLINT(misc-unused-using-decls)

void print_json(const boost::json::value& json);

/// A line for each field.
void print_fields(const boost::json::object& object);

/// A row for each object, under the headings `columns`.
void print_table(const boost::json::array& objects, const std::vector<std::string>& columns);

}  // namespace quintet::cli
