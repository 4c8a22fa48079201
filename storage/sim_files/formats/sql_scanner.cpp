#include "storage/sim_files/formats/sql_scanner.hpp"

#include "auc/base/text.hpp"
#include "storage/sim_files/documents/json_scanner.hpp"
#include "storage/sim_files/splitter.hpp"

namespace quintet::sims::sql {
namespace {

constexpr std::size_t max_tables = 10'000;

constexpr auc::CharClass sql_word_characters([](char c) {
  return auc::is_letter(c) || auc::is_digit(c) || c == '_' || c == '$' || (c & 0x80) != 0;
});

char unescaped(char c) {
  constexpr std::string_view letters = "0bnrtZ";
  constexpr std::array<char, 6> bytes{'\0', '\b', '\n', '\r', '\t', '\x1a'};
  const std::size_t at = letters.find(c);
  return at == std::string::npos ? c : bytes.at(at);
}

struct Token {
  enum Kind : std::uint8_t { end, word, name, string, sign };

  bool is(std::string_view keyword) const {
    return (kind == word || kind == sign) && auc::equal_ignoring_case(text, keyword);
  }
  bool is_any(std::initializer_list<std::string_view> keywords) const {
    return std::ranges::any_of(keywords, [&](std::string_view keyword) { return is(keyword); });
  }

  Kind kind = end;
  std::string text;
  std::size_t start = 0;
};

class DumpScanner {
 public:
  DumpScanner(std::string_view dump, const Options& options, Visitor& visitor, double& progress)
      : dump_(dump), lines_(dump), options_(options), visitor_(visitor), progress_(progress) {
    // Only MySQL gives a backslash a meaning in a string.
    const std::string_view head = dump.substr(0, 1000);
    has_escapes_ = head.find("PostgreSQL") == std::string::npos && !head.starts_with("PRAGMA") &&
                   !head.starts_with("BEGIN TRANSACTION");
  }

  void run() {
    for (advance(); token_.kind != Token::end;) {
      stop_if_unwanted(options_);
      if (accept("create")) {
        create_table();
      } else if (accept("insert") || accept("replace")) {
        insert();
      } else if (accept("copy")) {
        copy();
      } else if (accept("update") || (accept("delete") && accept("from"))) {
        visitor_.take_change(table_name(), line());
      }
      skip_statement();
    }
  }

 private:
  std::size_t line() { return lines_.line_of(dump_.data() + token_.start); }

  void skip_space_and_comments() {
    while (at_ < dump_.size()) {
      const std::string_view rest = dump_.substr(at_);
      if (auc::is_space(rest.front())) {
        ++at_;
      } else if (rest.starts_with("--") || rest.front() == '#' || rest.front() == '\\') {
        at_ += std::min(rest.find_first_of("\r\n"), rest.size());
      } else if (rest.starts_with("/*")) {
        const std::size_t end = rest.find("*/", 2);
        if (end == std::string::npos) {
          refuse("line {}: this comment is never closed, so the dump may be cut short",
                 lines_.line_of(rest.data()));
        }
        at_ += end + 2;
      } else {
        return;
      }
    }
  }

  void advance() {
    skip_space_and_comments();
    token_.start = at_;
    token_.text.clear();
    if (at_ == dump_.size()) {
      token_.kind = Token::end;
    } else if (const char c = dump_[at_]; c == '\'' || c == '"' || c == '`') {
      token_.kind = c == '\'' ? Token::string : Token::name;
      read_quoted(c);
    } else {
      token_.kind = sql_word_characters(c) ? Token::word : Token::sign;
      token_.text = token_.kind == Token::word ? sql_word_characters.span(dump_.substr(at_))
                                               : dump_.substr(at_, 1);
      at_ += token_.text.size();
    }
  }

  void read_quoted(char quote) {
    for (++at_; at_ < dump_.size(); ++at_) {
      const char c = dump_[at_];
      const bool has_next = at_ + 1 < dump_.size();
      if (c == '\\' && has_escapes_ && quote != '`' && has_next) {
        token_.text += unescaped(dump_[++at_]);
      } else if (c != quote) {
        token_.text += c;
      } else if (has_next && dump_[at_ + 1] == quote) {
        token_.text += dump_[++at_];
      } else {
        ++at_;
        return;
      }
    }
    refuse(
        "line {}: a quote from here on is never closed; if the dump was cut short, make it again",
        line());
  }

  bool accept(std::string_view keyword) {
    const bool found = token_.is(keyword);
    if (found) {
      advance();
    }
    return found;
  }

  [[noreturn]] void expected(std::string_view what) {
    if (token_.kind == Token::end) {
      refuse("the dump ends inside a statement, so it was cut short; make it again");
    }
    refuse("line {}: the SQL needs {} here", line(), what);
  }

  // A statement may lack its semicolon, so one that has rows ends it too.
  void skip_statement() {
    while (token_.kind != Token::end && !accept(";") && !token_.is_any({"insert", "create"})) {
      advance();
    }
  }

  // Returns the last part of a name such as oai_db.users.
  std::string table_name() {
    std::string name;
    do {
      name = token_.text;
      advance();
    } while (accept("."));
    return name;
  }

  // Skips to the comma or the bracket that ends an item of a list, and returns what it has skipped.
  std::string rest_of_item() {
    std::string text;
    for (std::size_t depth = 0; depth > 0 || !token_.is_any({",", ")"}); advance()) {
      if (token_.kind == Token::end) {
        expected("a bracket");
      }
      depth += token_.is("(") ? 1 : 0;
      depth -= token_.is(")") ? 1 : 0;
      text += token_.text;
    }
    return text;
  }

  // Calls `read_item` for each item in brackets.
  void list(const std::function<void()>& read_item) {
    if (!accept("(")) {
      expected("a bracket");
    }
    std::size_t count = 0;
    do {
      if (++count > max_columns) {
        refuse("line {}: a table has more than {} columns", line(), max_columns);
      }
      read_item();
    } while (accept(","));
    if (!accept(")")) {
      expected("a comma or a bracket");
    }
  }

  void create_table() {
    if (!accept("table")) {
      return;
    }
    while (token_.is_any({"if", "not", "exists"})) {
      advance();
    }
    const std::string table = table_name();
    if (!token_.is("(")) {
      return;
    }
    std::vector<std::string> columns;
    list([&] {
      const Token first = token_;
      advance();
      // A column may be called key, and its type then follows.
      const bool is_index =
          first.is_any(
              {"primary", "unique", "constraint", "index", "foreign", "check", "fulltext"}) ||
          (first.is("key") && !token_.is_any({"bytea", "blob", "text", "char", "character",
                                              "varchar", "binary", "varbinary"}));
      if (!is_index) {
        columns.push_back(first.text);
      }
      rest_of_item();
    });
    if (tables_.size() < max_tables) {
      tables_[auc::lower_case(table)] = std::move(columns);
    }
  }

  // Reads a table's name and any list of columns, and announces rows for them.
  std::string start_rows() {
    std::string table = table_name();
    std::vector<std::string> columns;
    if (token_.is("(")) {
      list([&] { columns.push_back(rest_of_item()); });
    }
    const auto created = tables_.find(auc::lower_case(table));
    visitor_.start_rows(table,
                        columns.empty() && created != tables_.end() ? created->second : columns);
    return table;
  }

  void take_row(std::size_t line) {
    stop_if_unwanted(options_);
    progress_ = static_cast<double>(at_) / static_cast<double>(dump_.size());
    visitor_.take_row(values_, line);
  }

  void insert() {
    while (token_.is_any({"low_priority", "delayed", "ignore", "or", "replace"})) {
      advance();
    }
    if (!accept("into")) {
      return;
    }
    const std::string table = start_rows();
    if (!accept("values") && !accept("value")) {
      return visitor_.take_change(table, line());
    }
    // The comma before a row that is commented out may have stayed, and the one after it may be
    // lost.
    do {
      const std::size_t first_line = line();
      values_.clear();
      list([&] { values_.push_back(value()); });
      take_row(first_line);
    } while ((accept(",") && !token_.is_any({";", "insert"})) || token_.is("("));
  }

  Value value() {
    if (token_.kind == Token::word && token_.text.starts_with('_')) {
      advance();  // It names a character set, such as _binary.
    }
    const bool is_unhex = accept("unhex") && accept("(");
    const bool is_hex = is_unhex || accept("x");
    Value value{Value::number, token_.text};
    if (token_.kind == Token::string || token_.kind == Token::name) {
      value.kind = is_hex ? Value::hex : Value::string;
    } else if (token_.is("null")) {
      value = {};
    } else if (auc::starts_with_ignoring_case(token_.text, "0x")) {
      value = {Value::hex, token_.text.substr(2)};
    } else {
      return {Value::number, rest_of_item()};
    }
    advance();
    if (is_unhex) {
      accept(")");
    }
    if (token_.is(":")) {
      rest_of_item();  // It is one of PostgreSQL's casts.
    }
    return without_bytea_prefix(std::move(value));
  }

  Value without_bytea_prefix(Value value) const {
    return !has_escapes_ && value.text.starts_with("\\x") ? Value{Value::hex, value.text.substr(2)}
                                                          : value;
  }

  // pg_dump writes a line for each row, with tabs between the values.
  void copy() {
    start_rows();
    if (!accept("from") || !accept("stdin")) {
      return;
    }
    std::string_view rest = dump_.substr(at_);
    take_line(rest);
    for (std::string_view row = take_line(rest); row != "\\."; row = take_line(rest)) {
      if (rest.empty()) {
        refuse("the dump ends inside a table, so it was cut short; make it again");
      }
      values_.clear();
      for (const std::string& cell : auc::split(row.substr(0, 1 << 20), '\t')) {
        Value value{cell == "\\N" ? Value::null : Value::string};
        for (std::size_t i = 0; value.kind != Value::null && i < cell.size(); ++i) {
          value.text += cell[i] == '\\' && i + 1 < cell.size() ? unescaped(cell[++i]) : cell[i];
        }
        values_.push_back(value.text.starts_with("\\x") ? Value{Value::hex, value.text.substr(2)}
                                                        : value);
      }
      at_ = dump_.size() - rest.size();
      take_row(lines_.line_of(row.data()));
    }
    at_ = dump_.size() - rest.size();
  }

  std::string_view dump_;
  LineCounter lines_;
  const Options& options_;
  Visitor& visitor_;
  double& progress_;
  bool has_escapes_ = true;
  std::size_t at_ = 0;
  Token token_;
  std::vector<Value> values_;
  std::map<std::string, std::vector<std::string>> tables_;
};

}  // namespace

void scan(std::string_view dump, const Options& options, Visitor& visitor, double& progress) {
  DumpScanner(dump, options, visitor, progress).run();
}

}  // namespace quintet::sims::sql
