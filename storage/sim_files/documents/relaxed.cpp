// Rewrites a document token by token, and copies nothing until the first token that is not JSON.
// It does not check the order of the tokens, because the reader of the JSON does that.
#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/sim_files/columns.hpp"
#include "storage/sim_files/documents/json_scanner.hpp"
#include "storage/sim_files/documents/preprocessor.hpp"
#include "storage/sim_files/documents/to_json.hpp"

namespace quintet::sims {
namespace {

constexpr auc::CharClass word_characters([](char c) {
  return auc::is_letter(c) || auc::is_digit(c) ||
         std::string_view("_$.+-").find(c) != std::string::npos;
});

constexpr std::string_view print_it_whole =
    "use mongoexport, or print it with EJSON.stringify(db.subscribers.find().toArray())";

class RelaxedConverter {
 public:
  RelaxedConverter(std::string_view in, const Options& options, ReadSummary& reading)
      : in_(in), options_(options), reading_(reading) {}

  /// Returns nothing if the text is JSON already.
  std::optional<std::string> convert() {
    while (skip_space_and_comments()) {
      if (open_.empty()) {
        stop_if_unwanted(options_);
        outside();
      } else {
        token();
      }
    }
    if (!preprocessor_.is_active()) {
      refuse("line {}: this condition leaves out the rest of the file, because it has no #endif",
             line_of(last_active_directive_));
    }
    if (is_listing_cut_) {
      refuse("the shell has shown only the first documents, and says to type \"it\"; {}",
             print_it_whole);
    }
    if (copied_ == 0 && out_.text.empty()) {
      return std::nullopt;
    }
    replace(0, "");
    return std::move(out_.text);
  }

 private:
  // `call` is the bracket of a constructor such as Long(, and `member` stands for the braces that a
  // setting at the top of a configuration file lacks.
  enum class Bracket : std::uint8_t { list, object, call, member };

  std::string_view rest() const { return in_.substr(at_); }
  std::string_view rest_of_line() const { return rest().substr(0, rest().find_first_of("\r\n")); }

  std::size_t line() const { return line_of(at_); }
  // Counting is slow, so only a refusal does it.
  std::size_t line_of(std::size_t at) const { return LineCounter(in_).line_of(in_.data() + at); }

  // Puts `json` in place of the next `size` characters.
  void replace(std::size_t size, std::string_view json) {
    out_.append(in_.substr(copied_, at_ - copied_));
    out_.append(json);
    copied_ = at_ += size;
  }

  // Removes the next `size` characters, except for their line ends.
  void remove(std::size_t size) {
    std::string line_ends(rest().substr(0, size));
    size = line_ends.size();
    std::erase_if(line_ends, [](char c) { return c != '\n' && c != '\r'; });
    replace(size, line_ends);
  }

  // Returns false at the end of the text.
  bool skip_space_and_comments() {
    while (at_ < in_.size()) {
      const char c = in_[at_];
      if (auc::is_space(c)) {
        ++at_;
      } else if (c == '#') {
        last_active_directive_ = preprocessor_.is_active() ? at_ : last_active_directive_;
        if (!preprocessor_.take(rest_of_line())) {
          refuse("line {}: this condition is too complex to follow; make it #if 0 or #if 1",
                 line());
        }
        remove(rest_of_line().size());
      } else if (c == '/' && rest().starts_with("/*")) {
        const std::size_t end = rest().find("*/", 2);
        if (end == std::string::npos) {
          refuse("line {}: this comment is never closed, so the file may be cut short", line());
        }
        remove(end + 2);
      } else if (!preprocessor_.is_active() || (c == '/' && rest().starts_with("//"))) {
        remove(rest_of_line().size());
      } else {
        return true;
      }
    }
    return false;
  }

  // Takes what is not in any bracket: a value, a setting, or a line of the shell's own.
  void outside() {
    const char c = in_[at_];
    if (c == '{' || (c == '[' && !rest().starts_with("[direct"))) {
      is_listing_cut_ = false;
      return token();
    }
    if (c == ',' || c == ';') {
      return remove(1);
    }
    const std::string_view name = word_characters.span(rest());
    const std::string_view after = auc::trim(rest().substr(name.size(), 200));
    const std::string_view value = auc::trim(after.substr(after.empty() ? 0 : 1));
    if (!name.empty() && after.find_first_of(":=") == 0 && value.find_first_of("[{(") == 0) {
      open_.push_back(Bracket::member);
      return replace(0, "{");
    }
    if (name == "include") {
      note_include();
    } else if (rest().starts_with("Type \"it\"") || rest().starts_with("has more")) {
      is_listing_cut_ = true;
    } else if (holds_whole_key(rest_of_line()) && rest_of_line().find('>') == std::string::npos) {
      refuse("line {}: a key is outside of every bracket; check the brackets before it", line());
    } else if (c == '}' || c == ']') {
      refuse("line {}: this bracket closes nothing; check the brackets before it", line());
    }
    remove(rest_of_line().size());
  }

  // The id of a shell's log has 24 hex digits.
  static bool holds_whole_key(std::string_view text) {
    return holds_key(text) && text.find("Log ID") == std::string::npos;
  }

  void note_include() {
    reading_.note("the file includes another, which was not read; import that one too");
  }

  void token() {
    const char c = in_[at_];
    if (c == '}' || c == ']' || c == ')') {
      return close();
    }
    comma_.reset();
    if (c == ',' || c == ';') {
      comma_ = out_.text.size() + at_ - copied_;
      put(open_.back() == Bracket::call ? R"(,"$":)" : ",");
    } else if (c == '{' || c == '[' || c == '(') {
      open(c == '{' ? Bracket::object : Bracket::list);
      put(c == '{' ? "{" : "[");
    } else if (c == '"' || c == '\'' || c == '`') {
      string();
    } else if (word_characters(c)) {
      word();
    } else {
      put(c == '=' ? ":" : rest().substr(0, 1));
    }
  }

  // Puts `json` in place of the next character.
  void put(std::string_view json) {
    if (json.size() == 1 && json.front() == in_[at_]) {
      ++at_;
    } else {
      replace(1, json);
    }
  }

  void open(Bracket bracket) {
    if (open_.size() == max_depth) {
      refuse("line {}: the document has more than {} levels, or its brackets are never closed",
             line(), max_depth);
    }
    open_.push_back(bracket);
  }

  void close() {
    if (comma_) {
      replace(0, "");
      out_.text[*std::exchange(comma_, std::nullopt)] = ' ';
    }
    if (in_[at_] == ')') {
      put(open_.back() == Bracket::call ? "}" : "]");
    } else {
      ++at_;
    }
    open_.pop_back();
    if (!open_.empty() && open_.back() == Bracket::member) {
      replace(0, "}");
      open_.pop_back();
    }
  }

  void string() {
    const char quote = in_[at_];
    bool is_json = quote == '"';
    std::size_t end = at_ + 1;
    for (; end < in_.size() && in_[end] != quote; ++end) {
      if (in_[end] == '\\' && ++end < in_.size()) {
        is_json = is_json && in_[end] != '\'';
      }
    }
    if (end >= in_.size()) {
      refuse(
          "line {}: a quote from here on is never closed; if the file was cut short, export it "
          "again",
          line());
    }
    if (is_json) {
      at_ = end + 1;
      return;
    }
    std::string json = "\"";
    for (std::size_t i = at_ + 1; i < end; ++i) {
      const bool is_escaped = in_[i] == '\\';
      i += is_escaped ? 1 : 0;
      if (in_[i] == '"' || (is_escaped && in_[i] != '\'' && in_[i] != '`')) {
        json += '\\';
      }
      json += in_[i];
    }
    replace(end + 1 - at_, json + '"');
  }

  void word() {
    const std::string_view word = word_characters.span(rest());
    std::size_t after = at_ + word.size();
    while (after < in_.size() && auc::is_space(in_[after])) {
      ++after;
    }
    const char next = after < in_.size() ? in_[after] : ' ';
    if (next == ':' || next == '=') {
      replace(word.size(), fmt::format("\"{}\"", word));
    } else if (next == '(' && after == at_ + word.size()) {
      // Long('1') becomes {"$Long": "1"}, as in MongoDB's extended JSON.
      open(Bracket::call);
      const bool is_empty = in_.substr(after).starts_with("()");
      replace(word.size() + 1, fmt::format(R"({{"${}":{})", word, is_empty ? "null" : ""));
    } else if (word == "include" && next == '"') {
      note_include();
      replace(word.size(), R"("include":)");
    } else if (word == "new") {
      remove(word.size());
    } else if (word == "..." || ((word == "Object" || word == "Array") && next == ']')) {
      refuse("line {}: the shell has left a part of the documents out; {}", line(), print_it_whole);
    } else {
      value(word);
    }
  }

  void value(std::string_view word) {
    const std::string_view text = preprocessor_.expand(word);
    const bool is_json = text == "true" || text == "false" || text == "null" ||
                         (text.size() > 1 && text.starts_with('"') && text.ends_with('"'));
    const std::string json = is_json ? std::string(text) : number_or_string(text);
    if (json == word) {
      at_ += word.size();
    } else {
      replace(word.size(), word == "undefined" ? "null" : json);
    }
  }

  std::string_view in_;
  const Options& options_;
  ReadSummary& reading_;
  Preprocessor preprocessor_;
  JsonText out_;
  std::size_t at_ = 0;
  std::size_t copied_ = 0;  // The text before this position has been written.
  std::vector<Bracket> open_;
  std::optional<std::size_t> comma_;  // Where the last token is in the JSON, if that is a comma.
  std::size_t last_active_directive_ = 0;
  bool is_listing_cut_ = false;
};

}  // namespace

void relaxed_to_json(std::string& text, const Options& options, ReadSummary& reading) {
  if (std::optional<std::string> json = RelaxedConverter(text, options, reading).convert()) {
    text = std::move(*json);
  }
}

}  // namespace quintet::sims
