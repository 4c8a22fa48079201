// Walks the structure of JSON text without parsing its values. So a large document needs little
// memory, and each subscriber can be parsed by itself, with its line number.
#pragma once

#include "storage/sim_files/row.hpp"

namespace quintet::sims {

/// Both are pieces of the text. The name is without its quotes.
struct Member {
  std::string_view name;
  std::string_view value;
};

/// Gives the line of each position in a text. It is fast if the positions come in order.
class LineCounter {
 public:
  explicit LineCounter(std::string_view text) : text_(text) {}
  std::size_t line_of(const char* position);

 private:
  std::string_view text_;
  std::size_t counted_ = 0;
  std::size_t line_ = 1;
};

/// Its functions throw Refusal if the text is not JSON, or ends too soon.
class JsonScanner {
 public:
  /// `lines` is for the whole document that `text` is a piece of.
  explicit JsonScanner(std::string_view text, LineCounter* lines = nullptr)
      : text_(text), lines_(lines) {}

  /// Returns false at the end of the text.
  bool skip_space();
  bool accept(char c);
  /// Skips one value and returns its text. It only matches brackets and quotes.
  std::string_view value();

  /// The first call takes the bracket that opens an object. Returns nothing once that has closed.
  std::optional<Member> next_member();
  /// Does the same for a list.
  std::optional<std::string_view> next_item();

  [[noreturn]] void expected(std::string_view what);

 private:
  bool has_next(char closer);
  std::size_t line();

  std::string_view text_;
  LineCounter* lines_;
  std::size_t at_ = 0;
  bool is_open_ = false;
};

std::vector<Member> members_of(std::string_view object, LineCounter* lines = nullptr);

}  // namespace quintet::sims
