// Prints a command's results, as text for people or as JSON.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include <boost/json/value.hpp>

#include "api/cli/parser/arguments.hpp"
#include "auc/base/text.hpp"

namespace quintet::cli {

using auc::printable;  // NOLINT(misc-unused-using-decls)

void print_json(const boost::json::value& json);

/// Prints `answer` as JSON if --json was given, and otherwise calls `for_people`.
void report(const Arguments& arguments, const boost::json::object& answer,
            const std::function<void()>& for_people);

/// Prints one line for each field.
void print_fields(const boost::json::object& object);

/// Prints one row for each object, under the headings `columns`.
void print_table(const boost::json::array& objects, const std::vector<std::string>& columns);

}  // namespace quintet::cli
