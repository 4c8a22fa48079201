#include "storage/sim_files/documents/preprocessor.hpp"

#include "auc/base/text.hpp"

namespace quintet::sims {
namespace {

bool is_identifier(std::string_view word) {
  return !word.empty() && std::ranges::all_of(word, [](char c) {
    return auc::is_letter(c) || auc::is_digit(c) || c == '_';
  });
}

// Splits off the first word.
std::string_view take_word(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find_first_of(" \t"));
  text = auc::trim(text.substr(word.size()));
  return word;
}

}  // namespace

std::string_view Preprocessor::expand(std::string_view word) const {
  const auto macro = macros_.find(word);
  return macro == macros_.end() ? word : macro->second;
}

bool Preprocessor::take(std::string_view line) {
  constexpr std::size_t max_macro_bytes = 100;
  std::string_view rest = auc::trim(line.substr(1, std::min(line.find("/*"), line.find("//")) - 1));
  const bool is_adjacent = line.size() > 1 && !auc::is_space(line[1]);
  const std::string_view directive = take_word(rest);
  if (directive == "if" || directive == "ifdef" || directive == "ifndef") {
    blocks_.push_back(is_active() ? Block::waiting : Block::done);
    const bool is_followed = enter(directive, rest);
    const bool is_comment =
        !is_followed && !is_adjacent && rest.find_first_of("=&|<>") == std::string::npos;
    if (is_comment) {
      blocks_.pop_back();  // It is a comment such as "# if you have another card".
    }
    return is_followed || is_comment;
  }
  if (!blocks_.empty() && (directive == "elif" || directive == "else")) {
    blocks_.back() = blocks_.back() == Block::waiting ? Block::waiting : Block::done;
    return enter("if", directive == "else" ? "1" : rest);
  }
  if (!blocks_.empty() && directive == "endif") {
    blocks_.pop_back();
  } else if (is_active() && directive == "define") {
    const std::string name(take_word(rest));
    macros_[name] = rest.substr(0, max_macro_bytes);
  } else if (is_active() && directive == "undef") {
    macros_.erase(std::string(rest));
  }
  return true;
}

bool Preprocessor::enter(std::string_view directive, std::string_view condition) {
  if (blocks_.back() == Block::done) {
    return true;
  }
  if (const std::size_t start = condition.starts_with('!') ? 1 : 0;
      directive == "if" && condition.substr(start).starts_with("defined")) {
    std::string name(condition.substr(start + 7));
    std::erase_if(name, [](char c) { return c == '(' || c == ')' || c == ' '; });
    return is_identifier(name) && enter(start == 0 ? "ifdef" : "ifndef", name);
  }
  // As in C, a name that is no macro counts as 0.
  const auto value_of = [&](std::string_view word) -> std::optional<std::uint64_t> {
    word = auc::trim(word);
    const std::string_view value = expand(word);
    const std::optional<std::uint64_t> number = auc::parse_number(value);
    return !number && value == word && is_identifier(word) ? 0 : number;
  };
  const std::size_t sign = std::min(condition.find("=="), condition.find("!="));
  const std::optional<std::uint64_t> left = value_of(condition.substr(0, sign));
  const std::optional<std::uint64_t> right =
      sign == std::string::npos ? 0 : value_of(condition.substr(sign + 2));
  bool holds = macros_.contains(condition) == (directive == "ifdef");
  if (directive == "if") {
    if (!left || !right) {
      return false;
    }
    holds = (left == right) == (sign != std::string::npos && condition[sign] == '=');
  }
  blocks_.back() = holds ? Block::active : Block::waiting;
  return true;
}

}  // namespace quintet::sims
