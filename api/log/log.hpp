// The log, on stderr. The layers below write to it through spdlog.
#pragma once

#include <string_view>

#include "auc/names.hpp"

namespace quintet::log {

enum class Level { debug, info, warning, error };
enum class Format { text, json };

/// While this lives, a thread of its own writes the log, so that a slow reader holds up no request.
/// A message is always one line. Past a rate, messages are counted and not written.
class Logging {
 public:
  Logging(Level level, Format format);
  Logging(const Logging&) = delete;
  Logging& operator=(const Logging&) = delete;
  ~Logging();
};

/// An administrative act.
struct Act {
  std::string_view client;
  std::string_view address;
  std::string_view action;  ///< such as subscriber.edit
  std::string_view words;   ///< completes the sentence "<client> ..."
};
/// Written at any level and any rate.
void audit(const Act& act);

/// In a text log it has its line to itself, for copying.
void command(std::string_view text);

}  // namespace quintet::log

template <>
inline constexpr auto quintet::auc::names<quintet::log::Level> = name_list("debug", "info",
                                                                           "warning", "error");
template <>
inline constexpr auto quintet::auc::names<quintet::log::Format> = name_list("text", "json");
