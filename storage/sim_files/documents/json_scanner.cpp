#include "storage/sim_files/documents/json_scanner.hpp"

#include "auc/base/text.hpp"

namespace quintet::sims {

std::size_t LineCounter::line_of(const char* position) {
  const std::size_t at = position - text_.data();
  if (at < counted_) {
    *this = LineCounter(text_);
  }
  for (; counted_ < at; ++counted_) {
    const char c = text_[counted_];
    line_ += c == '\n' || (c == '\r' && !text_.substr(counted_).starts_with("\r\n")) ? 1 : 0;
  }
  return line_;
}

bool JsonScanner::skip_space() {
  while (at_ < text_.size() && auc::is_space(text_[at_])) {
    ++at_;
  }
  return at_ < text_.size();
}

bool JsonScanner::accept(char c) {
  const bool found = skip_space() && text_[at_] == c;
  at_ += found ? 1 : 0;
  return found;
}

std::size_t JsonScanner::line() {
  return lines_ != nullptr ? lines_->line_of(text_.data() + at_) : 1;
}

void JsonScanner::expected(std::string_view what) {
  if (!skip_space()) {
    refuse("the document ends too soon, so the file was cut short; export it again");
  }
  refuse("line {}: the document needs {} here", line(), what);
}

std::string_view JsonScanner::value() {
  skip_space();
  const std::size_t start = at_;
  std::size_t depth = 0;
  for (bool is_quoted = false; at_ < text_.size(); ++at_) {
    const char c = text_[at_];
    if (is_quoted) {
      at_ += c == '\\' ? 1 : 0;
      is_quoted = c != '"';
    } else if (c == '"') {
      is_quoted = true;
    } else if (c == '{' || c == '[') {
      ++depth;
    } else if (depth == 0 && (c == ',' || c == ':' || c == '}' || c == ']')) {
      return auc::trim(text_.substr(start, at_ - start));
    } else if ((c == '}' || c == ']') && --depth == 0) {
      return text_.substr(start, ++at_ - start);
    }
  }
  at_ = start;
  refuse(
      "line {}: a bracket or a quote from here on is never closed; if the file was cut short, "
      "export it again",
      line());
}

bool JsonScanner::has_next(char closer) {
  if (!std::exchange(is_open_, true)) {
    accept(closer == '}' ? '{' : '[');
    return !accept(closer);
  }
  if (accept(closer)) {
    return false;
  }
  if (!accept(',')) {
    expected(fmt::format("a comma or {}", closer));
  }
  return true;
}

std::optional<Member> JsonScanner::next_member() {
  if (!has_next('}')) {
    return std::nullopt;
  }
  const std::string_view name = value();
  if (name.size() < 2 || !name.starts_with('"') || !name.ends_with('"') || !accept(':')) {
    expected("a name and a colon");
  }
  return Member{name.substr(1, name.size() - 2), value()};
}

std::optional<std::string_view> JsonScanner::next_item() {
  return has_next(']') ? std::optional(value()) : std::nullopt;
}

std::vector<Member> members_of(std::string_view object, LineCounter* lines) {
  std::vector<Member> members;
  for (JsonScanner scanner(object, lines); const auto member = scanner.next_member();) {
    members.push_back(*member);
  }
  return members;
}

}  // namespace quintet::sims
