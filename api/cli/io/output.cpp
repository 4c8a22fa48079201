#include "api/cli/io/output.hpp"

#include <boost/json/serialize.hpp>
#include <fmt/format.h>

#include "auc/base/text.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

std::string cell(const json::value& value) {
  if (const json::array* const items = value.if_array()) {
    std::vector<std::string> cells;
    std::ranges::transform(*items, std::back_inserter(cells), cell);
    return auc::join(cells, " ");
  }
  if (value.is_string()) {
    return printable(value.get_string().subview());
  }
  return value.is_null() ? "-" : serialize(value);
}

void print_rows(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i + 1 < row.size(); ++i) {
      widths[i] = std::max(widths[i], row[i].size() + 2);
    }
  }
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      line += fmt::format("{:{}}", row[i], widths[i]);
    }
    fmt::print("{}\n", line);
  }
}

}  // namespace

void print_json(const json::value& json) {
  fmt::print("{}\n", serialize(json));
}

void report(const Arguments& arguments, const json::object& answer,
            const std::function<void()>& for_people) {
  if (arguments.is_on("json")) {
    print_json(answer);
  } else {
    for_people();
  }
}

void print_fields(const json::object& object) {
  std::vector<std::vector<std::string>> rows;
  for (const json::key_value_pair& field : object) {
    rows.push_back({printable(field.key()), cell(field.value())});
  }
  if (!rows.empty()) {
    print_rows(rows);
  }
}

void print_table(const json::array& objects, const std::vector<std::string>& columns) {
  std::vector<std::vector<std::string>> rows{columns};
  for (const json::value& object : objects) {
    std::ranges::transform(
        columns, std::back_inserter(rows.emplace_back()), [&](const std::string& column) {
          return object.as_object().contains(column) ? cell(object.at(column)) : "";
        });
  }
  print_rows(rows);
}

}  // namespace quintet::cli
