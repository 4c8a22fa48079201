#include "api/cli/flags/request_body.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

void copy(const Arguments& from, std::initializer_list<const char*> flags, json::object& to,
          auto value_of) {
  for (const std::string flag : flags) {
    if (from.has(flag)) {
      std::string field = flag;
      std::ranges::replace(field, '-', '_');
      to[field] = value_of(flag);
    }
  }
}

}  // namespace

void copy_texts(const Arguments& from, std::initializer_list<const char*> flags, json::object& to) {
  copy(from, flags, to, [&](const std::string& flag) { return from.text(flag); });
}

void copy_numbers(const Arguments& from, std::initializer_list<const char*> flags,
                  json::object& to) {
  copy(from, flags, to, [&](const std::string& flag) { return from.number(flag); });
}

json::array split_list(const Arguments& arguments, const std::string& flag) {
  json::array items;
  for (const std::string& value : arguments.list(flag)) {
    for (const std::string& part : auc::split(value, ',')) {
      items.emplace_back(part);
    }
  }
  return items;
}

}  // namespace quintet::cli
