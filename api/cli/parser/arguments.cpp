#include "api/cli/parser/arguments.hpp"

#include <cstdlib>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/base/files.hpp"

namespace quintet::cli {

void Arguments::set_if_absent(const std::string& name, std::vector<std::string> values,
                              std::string source) {
  if (!has(name) || is_fallback(name)) {
    given_[name] = {std::move(values), std::move(source)};
  }
}

std::vector<std::string> Arguments::list(const std::string& name) const {
  return has(name) ? given_.at(name).values : std::vector<std::string>();
}

std::string Arguments::text(const std::string& name) const {
  const std::vector<std::string> values = list(name);
  return values.empty() ? "" : values.back();
}

bool Arguments::is_on(const std::string& name) const {
  const auto is_among = [value = text(name)](std::initializer_list<std::string_view> words) {
    return std::ranges::any_of(words,
                               [&](auto word) { return auc::equal_ignoring_case(value, word); });
  };
  if (!has(name) || is_among({"false", "0", "no", "off"})) {
    return false;
  }
  if (!is_among({"true", "1", "yes", "on"})) {
    reject(name, "must be true or false");
  }
  return true;
}

std::uint64_t Arguments::number(const std::string& name, std::uint64_t least,
                                std::uint64_t most) const {
  const std::optional<std::uint64_t> value = auc::parse_number(text(name));
  if (!value || *value < least || *value > most) {
    reject(name, fmt::format("must be a whole number{}, in decimal or in hex after 0x",
                             most == UINT64_MAX ? "" : fmt::format(" from {} to {}", least, most)));
  }
  return *value;
}

void Arguments::reject(const std::string& name, std::string_view complaint) const {
  throw UsageError("{} {}", has(name) ? given_.at(name).source : "--" + name, complaint);
}

std::string variable_name(std::string_view flag) {
  std::string name = "QUINTET_";
  for (const char c : flag) {
    name += c == '-' ? '_' : static_cast<char>(std::toupper(c));
  }
  return name;
}

std::optional<std::string> variable_value(std::string_view flag) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing here sets a variable
  const char* const value = std::getenv(variable_name(flag).c_str());
  return value && *value != '\0' ? std::optional(value) : std::nullopt;
}

std::string read_secret_file(const std::string& path) {
  const std::optional<std::string> content =
      storage::read_small_file(path == "-" ? "/dev/stdin" : path);
  if (!content) {
    throw std::runtime_error(fmt::format("there is no file {}", auc::redact(path)));
  }
  return std::string(auc::trim(*content));
}

}  // namespace quintet::cli
