// Decides whether a value that no field takes can be left out. It cannot if it may change how the
// card authenticates. That depends on the value too: a column Status may say "in the drawer".
#pragma once

#include "storage/sim_files/row.hpp"

namespace quintet::sims {

/// What the name of a column suggests that it holds.
enum class Hint : std::uint8_t {
  none,
  harmless,
  key,
  constant,
  algorithm,
  gsm_algorithm,
  encryption,
  on_if_true,
  off_if_true,
  sqn,
  amf,
};

Hint hint_in(std::string_view name);

struct Dropped {
  std::string name;
  Hint hint;
  std::string text;
};

/// A quick test that rules out most values, so that they need not be kept until the row is whole.
bool may_matter(Hint hint, std::string_view text);

/// Stops the import, or adds a note to its report, if the value matters to `row`.
void check_dropped(const Dropped& dropped, const Row& row, Sink& sink);

}  // namespace quintet::sims
