#include "storage/sim_files/splitter.hpp"

#include <algorithm>

#include "storage/sim_files/columns.hpp"
#include "storage/sim_files/unicode.hpp"

namespace quintet::sims {
namespace {

constexpr std::size_t max_cell_bytes = 32 * 1024;  // Spreadsheets have the same limit.
// The largest service profile is longer than that as JSON.
constexpr std::size_t max_json_cell_bytes = 1 << 20;

}  // namespace

std::string_view take_line(std::string_view& text) {
  const std::string_view line(
      text.begin(), std::ranges::find_if(text, [](char c) { return c == '\r' || c == '\n'; }));
  text.remove_prefix(line.size());
  text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
  return line;
}

bool Splitter::is_at_cell_end() const {
  return is_at_line_end() || text_[at_] == separator_ || (separator_ == ' ' && text_[at_] == '\t');
}

void Splitter::skip_padding() {
  while (at_ < text_.size() && (text_[at_] == ' ' || (text_[at_] == '\t' && separator_ != '\t'))) {
    ++at_;
  }
}

const Record* Splitter::next() {
  if (at_ == text_.size()) {
    return nullptr;
  }
  skip_padding();
  record_.line = line_++;
  record_.is_comment = text_.substr(at_).starts_with('#');
  record_.split_error = {};
  if (record_.is_comment && separator_ == ' ') {
    ++at_;  // The # is skipped so that it does not count as a column.
    skip_padding();
  }

  std::size_t count = 0;
  for (bool more = true; more && record_.split_error.empty();) {
    record_.cells.resize(std::max(record_.cells.size(), ++count));
    read_cell(record_.cells[count - 1]);
    skip_padding();
    more = !is_at_line_end() && (separator_ != ' ' || text_[at_] != '#');
    at_ += more && separator_ != ' ' ? 1 : 0;
    if (more && count == max_columns) {
      record_.split_error = "has more columns than any spreadsheet";
    }
  }
  record_.cells.resize(count);
  std::string_view rest = text_.substr(at_);
  take_line(rest);
  at_ = text_.size() - rest.size();
  return &record_;
}

void Splitter::read_cell(std::string& cell) {
  skip_padding();
  const std::string_view rest = text_.substr(at_);
  // Like a quoted cell, a cell of the form ="..." may contain the separator.
  const bool is_formula = rest.starts_with("=\"");
  if (is_formula || rest.starts_with('"')) {
    at_ += is_formula ? 1 : 0;
    read_quoted(cell);
    if (is_formula) {
      cell = "=\"" + cell + '"';
    } else if (!cell.starts_with('\'')) {  // A cell that is marked as text keeps its spaces.
      cell = std::string(trim_padding(cell));
    }
    return;
  }
  const std::size_t start = at_;
  while (!is_at_cell_end()) {
    ++at_;
  }
  cell = trim_padding(text_.substr(start, std::min(at_ - start, max_cell_bytes)));
  if (at_ - start > max_cell_bytes) {
    record_.split_error = "has a cell of more than 32 KiB";
  }
}

void Splitter::read_quoted(std::string& cell) {
  const bool is_json = text_.substr(at_ + 1).starts_with("[{");
  std::string_view rest = text_.substr(at_ + 1, is_json ? max_json_cell_bytes : max_cell_bytes);
  rest = record_.is_comment ? take_line(rest) : rest;
  cell.clear();
  std::size_t size = 0;
  for (bool is_doubled = true; is_doubled;) {
    const std::size_t quote = rest.find('"', size);
    if (quote == std::string::npos) {
      record_.split_error = "has a quote that is never closed; close it, or take it out";
      return;
    }
    is_doubled = rest.substr(quote).starts_with("\"\"");
    cell += rest.substr(size, quote - size + (is_doubled ? 1 : 0));
    size = quote + (is_doubled ? 2 : 1);
  }
  at_ += 1 + size;

  std::string_view inside = rest.substr(0, size);
  for (take_line(inside); !inside.empty(); ++line_) {
    if (holds_key(take_line(inside))) {
      record_.split_error = "has a quote that swallows the rows after it; close it, or take it out";
    }
  }
  if (separator_ != ' ') {
    skip_padding();
  }
  if (!is_at_cell_end()) {
    record_.split_error = "has text after a closing quote; double any quote that is inside a cell";
  }
}

}  // namespace quintet::sims
