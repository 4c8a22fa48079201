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
  /// The first source to give a flag wins. `source` is what an error calls the flag.
  void offer(const std::string& name, std::vector<std::string> values, std::string source);

  bool has(const std::string& name) const { return given_.contains(name); }
  /// Empty if it was not given.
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
      reject(name, fmt::format("must be one of: {}", fmt::join(auc::names<Enum>, ", ")));
    }
    return *value;
  }
  /// What `reader` makes of the text. Its std::invalid_argument is a complaint.
  auto read(const std::string& name, auto reader) const {
    try {
      return reader(text(name));
    } catch (const std::invalid_argument& fault) {
      reject(name, fault.what());
    }
  }
  /// The same for each value, and each part of one between commas.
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
  };
  std::map<std::string, Given> given_;
};

/// QUINTET_DATA_DIR for data-dir.
std::string variable_name(std::string_view flag);
/// That variable's value, unless it is unset or empty.
std::optional<std::string> variable_for(std::string_view flag);

/// Its one line, without the space around it. Throws std::runtime_error.
std::string read_secret_file(const std::string& path);

}  // namespace quintet::cli
