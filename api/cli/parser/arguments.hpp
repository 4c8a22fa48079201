#pragma once

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "auc/base/names.hpp"
#include "auc/base/text.hpp"

namespace quintet::cli {

class UsageError : public std::runtime_error {
 public:
  template <class... Args>
  explicit UsageError(fmt::format_string<Args...> message, Args&&... args)
      : std::runtime_error(fmt::format(message, std::forward<Args>(args)...)) {}
};

/// The values of a command's flags, by name, wherever they came from.
class Arguments {
 public:
  /// Sets a flag unless it already has a value other than its fallback, so the first source wins.
  /// `source` is the name that error messages use for the flag.
  void set_if_absent(const std::string& name, std::vector<std::string> values, std::string source);

  void set_fallback(const std::string& name, const std::string& value, std::string source) {
    given_.try_emplace(name, Given{{value}, std::move(source), true});
  }

  bool is_fallback(const std::string& name) const {
    return has(name) && given_.at(name).is_fallback;
  }
  bool has(const std::string& name) const { return given_.contains(name); }
  /// Returns the flag's last value, or an empty string if it was not given.
  std::string text(const std::string& name) const;
  std::vector<std::string> list(const std::string& name) const;

  // These throw UsageError.
  bool is_on(const std::string& name) const;
  std::uint64_t number(const std::string& name, std::uint64_t least = 0,
                       std::uint64_t most = UINT64_MAX) const;
  template <class Enum>
  Enum choice(const std::string& name) const {
    const std::optional<Enum> value = auc::from_name<Enum>(text(name));
    if (!value) {
      reject(name, fmt::format("must be one of: {}", auc::join(auc::names<Enum>, ", ")));
    }
    return *value;
  }
  /// Returns `reader(text(name))`. A std::invalid_argument from `reader` becomes a UsageError.
  auto read(const std::string& name, auto reader) const {
    try {
      return reader(text(name));
    } catch (const std::invalid_argument& fault) {
      reject(name, fault.what());
    }
  }
  /// Like `read`, but for each comma-separated part of each of the flag's values.
  auto read_each(const std::string& name, auto reader) const {
    return read(name, [&](const std::string& /*last*/) {
      std::vector<decltype(reader(""))> values;
      for (const std::string& value : list(name)) {
        std::ranges::transform(auc::split(value, ','), std::back_inserter(values), reader);
      }
      return values;
    });
  }
  /// `complaint` completes the sentence "<flag> ...".
  [[noreturn]] void reject(const std::string& name, std::string_view complaint) const;

 private:
  struct Given {
    std::vector<std::string> values;
    std::string source;
    bool is_fallback = false;
  };
  std::map<std::string, Given> given_;
};

/// Returns the name of a flag's environment variable, such as QUINTET_DATA_DIR for data-dir.
std::string variable_name(std::string_view flag);
/// Returns the value of a flag's environment variable, or nothing if it is unset or empty.
std::optional<std::string> variable_value(std::string_view flag);

/// Returns the file's content without surrounding whitespace. Throws std::runtime_error.
std::string read_secret_file(const std::string& path);

}  // namespace quintet::cli
