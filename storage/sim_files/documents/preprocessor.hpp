// Follows the directives of C's preprocessor, as far as Amarisoft's files need them.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace quintet::sims {

class Preprocessor {
 public:
  /// Takes a line that starts with #. One that is no directive is a comment. Returns false for a
  /// condition that is too complex to follow.
  bool take(std::string_view line);
  /// Whether the lines that follow count.
  bool is_active() const { return blocks_.empty() || blocks_.back() == Block::active; }
  /// Returns the value of a macro, or else `word`.
  std::string_view expand(std::string_view word) const;

 private:
  enum class Block : std::uint8_t { active, waiting, done };

  bool enter(std::string_view directive, std::string_view condition);

  std::vector<Block> blocks_;
  std::map<std::string, std::string, std::less<>> macros_;
};

}  // namespace quintet::sims
