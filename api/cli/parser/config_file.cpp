#include "api/cli/parser/config_file.hpp"

#include <algorithm>
#include <filesystem>
#include <set>
#include <sstream>

#include <toml++/toml.h>

#include "auc/base/hex.hpp"

namespace quintet::cli {
namespace {

std::optional<std::string> text_of(const toml::node& node) {
  if (node.is_boolean()) {
    return node.ref<bool>() ? "true" : "false";
  }
  if (node.is_integer()) {
    return std::to_string(node.ref<std::int64_t>());
  }
  return node.value_exact<std::string>();
}

std::string json_of(const toml::node& table) {
  std::ostringstream text;
  text << toml::json_formatter(table);
  return text.str();
}

toml::table parse(const std::string& path) {
  try {
    if (std::filesystem::is_directory(path)) {
      throw UsageError("{} is a directory, not a TOML file", path);
    }
    return toml::parse_file(path);
  } catch (const toml::parse_error& fault) {
    const auto line = fault.source().begin.line;
    throw UsageError("{}{}: {}", path, line > 0 ? fmt::format(", line {}", line) : "",
                     fault.description());
  }
}

}  // namespace

void read_config_file(const std::string& path, const std::vector<Flag>& flags,
                      Arguments& arguments) {
  std::set<std::string> seen;
  for (const auto& [key, node] : parse(path)) {
    const std::string source =
        fmt::format("{}, line {}: {}", path, key.source().begin.line, auc::quote(key.str()));
    std::string name(key.str());
    std::ranges::replace(name, '_', '-');
    if (name == "config" || std::ranges::count(flags, name, &Flag::name) == 0) {
      throw UsageError("{} is not a setting; the keys are the flags of `quintet serve --help`",
                       source);
    }
    if (!seen.insert(name).second) {
      throw UsageError("{} is set twice", source);
    }
    std::vector<std::string> values;
    const Flag& flag = *std::ranges::find(flags, name, &Flag::name);
    const auto add = [&](const toml::node& item) {
      const std::optional<std::string> value =
          flag.value == "JSON" && item.is_table() ? json_of(item) : text_of(item);
      if (!value) {
        throw UsageError("{} must be a string, a whole number, true or false", source);
      }
      values.push_back(*value);
    };
    if (node.is_array() && flag.kind == Flag::repeated) {
      std::for_each(node.as_array()->begin(), node.as_array()->end(), add);
    } else {
      add(node);
    }
    arguments.set_if_absent(name, values, source);
  }
}

}  // namespace quintet::cli
