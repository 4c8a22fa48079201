#pragma once

#include <algorithm>
#include <string_view>

#include <fmt/core.h>
#include <unistd.h>

namespace quintet::cli {

/// Draws a progress bar on stderr, if that is a terminal. The destructor erases it.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { std::fputs(is_drawn_ ? "\r\x1b[K" : "", stderr); }

  bool is_shown() const { return is_shown_; }

  void show(std::string_view label, double fraction) {
    constexpr int width = 40;
    if (is_shown_) {
      fraction = std::clamp(fraction, 0.0, 1.0);
      const std::string done(static_cast<std::size_t>(width * fraction), '#');
      fmt::print(stderr, "\r{:9} [{:-<{}}] {:3.0f}%", label, done, width, 100 * fraction);
      is_drawn_ = true;
    }
  }

 private:
  bool is_shown_ = isatty(STDERR_FILENO) != 0;
  bool is_drawn_ = false;
};

}  // namespace quintet::cli
