#include "storage/postgres/url.hpp"

#include <memory>
#include <stdexcept>

#include <libpq-fe.h>

namespace quintet::storage::postgres {
namespace {

// An unescaped @ or / makes libpq take part of a password for a name, which its errors then show.
bool may_hold_password(std::string_view keyword, std::string_view value) {
  return keyword == "port" ? value.find_first_not_of("0123456789,") != std::string_view::npos
                           : keyword != "user" && !keyword.ends_with("password") &&
                                 value.find('@') != std::string_view::npos;
}

}  // namespace

Url Url::parse(std::string_view text) {
  if (!text.starts_with("postgresql://") && !text.starts_with("postgres://")) {
    throw std::invalid_argument("must start with postgresql://; leave it out for RocksDB");
  }
  Url url;
  url.text_ = text;
  const std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)> options(
      PQconninfoParse(url.expose(), nullptr), PQconninfoFree);
  bool is_valid = options != nullptr;
  for (const auto* each = options.get(); is_valid && each->keyword != nullptr; ++each) {
    is_valid = each->val == nullptr || !may_hold_password(each->keyword, each->val);
  }
  if (!is_valid) {
    throw std::invalid_argument(
        "must look like postgresql://user:password@host:5432/database?sslmode=require, with only "
        "libpq's parameters, and with any @, / or % of the password as %40, %2F or %25");
  }
  return url;
}

}  // namespace quintet::storage::postgres
