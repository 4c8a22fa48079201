#include "storage/sim_files/formats/json_objects.hpp"

#include "auc/base/text.hpp"

namespace quintet::sims {
namespace {

class Scanner {
 public:
  Scanner(std::string_view text, const TakeObject& take, const TakeObject& take_profile)
      : text_(text), take_(take), take_profile_(take_profile) {}

  void scan() {
    for (bool is_first = true; skip_space(); is_first = false) {
      if (text_[at_] == '[') {
        array();
      } else if (!is_first || !wrapper()) {
        object(0);
      }
      accept(',');
    }
  }

 private:
  // Returns false at the end of the text.
  bool skip_space() {
    while (at_ < text_.size() && auc::is_space(text_[at_])) {
      ++at_;
    }
    return at_ < text_.size();
  }

  bool is_at(char c) { return skip_space() && text_[at_] == c; }

  bool accept(char c) {
    const bool found = is_at(c);
    at_ += found ? 1 : 0;
    return found;
  }

  // Returns the line number of the current position. The count resumes where the last call stopped,
  // so each byte is examined once.
  std::size_t line() {
    for (; counted_ < at_; ++counted_) {
      const char c = text_[counted_];
      line_ += c == '\n' || (c == '\r' && !text_.substr(counted_).starts_with("\r\n")) ? 1 : 0;
    }
    return line_;
  }

  [[noreturn]] void expected(std::string_view what) {
    if (!skip_space()) {
      refuse("the JSON ends too soon, so the file was cut short; export it again");
    }
    refuse("line {}: the JSON needs {} here", line(), what);
  }

  // Skips one value and returns its text. This only matches brackets and quotes, and does not
  // validate the JSON between them.
  std::string_view value() {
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

  void object(std::size_t item) {
    if (!is_at('{')) {
      expected("an object, one for each subscriber,");
    }
    const Place place{line(), item};
    take_(value(), place);
  }

  void array() {
    accept('[');
    for (std::size_t item = 1; !accept(']'); ++item) {
      if (item > 1 && !accept(',')) {
        expected("a comma or ]");
      }
      object(item);
    }
  }

  // Reads an object that wraps a list named "subscribers" or "data". If the object has no such
  // list, this returns false and leaves the position unchanged.
  bool wrapper() {
    const std::size_t start = at_;
    bool found = false;
    std::string_view profiles;
    for (bool more = accept('{'); more; more = accept(',')) {
      const std::string name = auc::lower_case(value().substr(0, 20));
      const bool is_list = name == R"("subscribers")" || name == R"("data")";
      const bool has_list = accept(':') && is_at('[');
      if (has_list && is_list) {
        if (!std::exchange(found, true) && !profiles.empty()) {
          Scanner(profiles, take_profile_, take_profile_).scan();
        }
        array();
      } else if (has_list && name == R"("profiles")") {
        if (found) {
          refuse("line {}: the profiles must come before the subscribers", line());
        }
        profiles = value();
      } else {
        value();
      }
    }
    if (!found) {
      at_ = start;
    } else if (!accept('}')) {
      expected("a comma or }");
    }
    return found;
  }

  std::string_view text_;
  const TakeObject& take_;
  const TakeObject& take_profile_;
  std::size_t at_ = 0;
  std::size_t counted_ = 0;
  std::size_t line_ = 1;
};

}  // namespace

void for_each_object(std::string_view text, const TakeObject& take,
                     const TakeObject& take_profile) {
  Scanner(text, take, take_profile).scan();
}

}  // namespace quintet::sims
