// Splits text into records as in RFC 4180, but accepts any separator, any line ending, and padding
// around cells.
#pragma once

#include "storage/sim_files/record.hpp"

namespace quintet::sims {

/// Removes the first line and its CR, LF or CRLF from `text`, and returns it without the ending.
std::string_view take_line(std::string_view& text);

class Splitter {
 public:
  /// If `separator` is a space, any run of spaces and tabs separates two cells.
  Splitter(std::string_view text, char separator, std::size_t first_line = 1)
      : text_(text), separator_(separator), line_(first_line) {}

  /// Returns null at the end of the text. The record is valid until the next call.
  const Record* next();
  double progress() const { return static_cast<double>(at_) / static_cast<double>(text_.size()); }

 private:
  bool is_at_line_end() const {
    return at_ == text_.size() || text_[at_] == '\n' || text_[at_] == '\r';
  }
  bool is_at_cell_end() const;
  void skip_padding();
  void read_cell(std::string& cell);
  void read_quoted(std::string& cell);

  std::string_view text_;
  char separator_;
  std::size_t line_;
  std::size_t at_ = 0;
  Record record_;
};

}  // namespace quintet::sims
