#include "auc/digest/header.hpp"

#include <utility>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::auc::digest {
namespace {

constexpr std::size_t usual_header_bytes = 200;
constexpr std::size_t max_header_bytes = 8 * 1024;
constexpr std::size_t usual_parameters = 12;
constexpr std::size_t max_parameters = 64;

constexpr CharClass is_blank([](char c) { return c == ' ' || c == '\t'; });
constexpr CharClass is_token_char([](char c) {
  return is_letter(c) || is_digit(c) ||
         std::string_view("!#$%&'*+-.^_`|~").find(c) != std::string::npos;
});
constexpr CharClass is_token68_char([](char c) { return is_token_char(c) || c == '/'; });
// An unquoted value may hold more than a token may, because phones leave the quotes off URIs and
// base64.
constexpr CharClass is_bare_char([](char c) {
  return !is_control(c) && c != ' ' && c != ',' && c != '"';
});
// These characters need no escape between quotes.
constexpr CharClass is_plain([](char c) {
  return c != '"' && c != '\\' && (!is_control(c) || c == '\t');
});

// The header is a list, in which a word that no "=" follows starts another scheme.
class Parser {
 public:
  explicit Parser(std::string_view header)
      : text_(std::make_shared<std::string>(trim(header).substr(0, max_header_bytes + 1))),
        rest_(*text_) {}

  /// The first element of the result holds the parameters that come before any scheme.
  Result<std::vector<Parameters>> parse() {
    if (rest_.size() > max_header_bytes) {
      return invalid("it is longer than {} bytes", max_header_bytes);
    }
    std::vector<Parameters> all;
    all.reserve(2);
    all.push_back({text_});
    for (skip_separators(); !rest_.empty(); skip_separators()) {
      const std::string_view word = take_while(is_token_char);
      if (word.empty()) {
        return invalid("it has {} where a name should start", quote(rest_.substr(0, 1)));
      }
      skip_space();
      if (!take('=')) {
        all.push_back({text_, word});
        all.back().pairs.reserve(usual_parameters);
        skip_token68(word);
      } else if (const Result<> added = add(all.back(), word); !added) {
        return fail(added.error());
      }
    }
    return all;
  }

 private:
  std::string_view take_while(const CharClass& wanted) {
    const std::string_view taken = wanted.span(rest_);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  bool take(char c) {
    const bool found = rest_.starts_with(c);
    rest_.remove_prefix(found ? 1 : 0);
    return found;
  }

  // Skips a line break only if white space follows it, which makes it a folded line.
  bool take_fold() {
    const std::string_view start = rest_;
    take('\r');
    const bool found = take('\n') && !take_while(is_blank).empty();
    rest_ = found ? rest_ : start;
    return found;
  }

  void skip_space() {
    while (!take_while(is_blank).empty() || take_fold()) {
    }
  }

  void skip_separators() {
    do {
      skip_space();
    } while (take(','));
  }

  bool is_at_separator() const { return rest_.empty() || rest_.starts_with(','); }

  // Another scheme, such as Negotiate, may have one word of base64 in place of parameters.
  void skip_token68(std::string_view scheme) {
    const std::string_view start = rest_;
    take_while(is_token68_char);
    while (take('=')) {
    }
    skip_space();
    if (!is_at_separator() || equal_ignoring_case(scheme, "Digest")) {
      rest_ = start;
    }
  }

  // Removes the escapes in place, which is safe because the value can only shrink.
  Result<std::string_view> take_quoted(std::string_view name) {
    char* const begin = text_->data() + (rest_.data() - text_->data());
    char* end = begin + take_while(is_plain).size();
    while (!take('"')) {
      if (take_fold()) {
        *end++ = ' ';
      } else {
        take('\\');
        if (rest_.empty()) {
          return invalid("the quotes of {} are not closed", quote(name));
        }
        if (is_control(rest_.front()) && rest_.front() != '\t') {
          return invalid("{} holds a control character", quote(name));
        }
        *end++ = rest_.front();
        rest_.remove_prefix(1);
      }
    }
    return std::string_view(begin, end);
  }

  Result<> add(Parameters& parameters, std::string_view name) {
    if (parameters.find(name)) {
      return invalid("{} comes twice", quote(name));
    }
    if (parameters.pairs.size() == max_parameters) {
      return invalid("it has more than {} parameters", max_parameters);
    }
    skip_space();
    const Result<std::string_view> value = take('"') ? take_quoted(name) : take_while(is_bare_char);
    if (!value) {
      return fail(value.error());
    }
    parameters.pairs.emplace_back(name, *value);
    skip_space();
    return is_at_separator() ? Result<>() : invalid("no comma follows {}", quote(name));
  }

  std::shared_ptr<std::string> text_;
  std::string_view rest_;
};

}  // namespace

const std::string_view* Parameters::find(std::string_view name) const {
  for (const auto& [key, value] : pairs) {
    if (equal_ignoring_case(key, name)) {
      return &value;
    }
  }
  return nullptr;
}

std::string_view Parameters::operator[](std::string_view name) const {
  const std::string_view* const value = find(name);
  return value ? *value : std::string_view();
}

Result<std::vector<Parameters>> parse_challenges(std::string_view header) {
  Result<std::vector<Parameters>> all = Parser(header).parse();
  if (all && (all->size() == 1 || !all->front().pairs.empty())) {
    return invalid("it does not start with a scheme, such as Digest");
  }
  if (all) {
    all->erase(all->begin());
  }
  return all;
}

Result<Parameters> parse_credentials(std::string_view header) {
  return parse_challenges(header).and_then([](std::vector<Parameters> all) -> Result<Parameters> {
    if (!equal_ignoring_case(all.front().scheme, "Digest")) {
      return invalid("its scheme is not Digest");
    }
    if (all.size() > 1) {
      return invalid("{} has no value", quote(all[1].scheme));
    }
    return std::move(all.front());
  });
}

Result<Parameters> parse_authentication_info(std::string_view header) {
  // Some servers put the scheme in front, and then the parameters are that scheme's.
  return Parser(header).parse().map(
      [](std::vector<Parameters> all) { return std::move(all.back()); });
}

HeaderWriter& HeaderWriter::token(std::string_view name, std::string_view value) {
  if (!text_.empty()) {
    text_.append(is_first_ ? " " : ", ");
  }
  text_.reserve(usual_header_bytes);
  is_first_ = false;
  text_.append(name).append("=").append(value);
  return *this;
}

HeaderWriter& HeaderWriter::quoted(std::string_view name, std::string_view value) {
  token(name, "\"");
  while (!value.empty()) {
    const std::string_view plain = is_plain.span(value);
    text_.append(plain);
    value.remove_prefix(plain.size());
    if (!value.empty()) {
      text_ += is_control(value.front()) ? std::string(" ") : std::string{'\\', value.front()};
      value.remove_prefix(1);
    }
  }
  text_ += '"';
  return *this;
}

}  // namespace quintet::auc::digest
