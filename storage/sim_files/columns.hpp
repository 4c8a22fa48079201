// What people call their columns, and what their cells look like.
#pragma once

#include "storage/sim_files/row.hpp"

namespace quintet::sims {

struct Column {
  enum Trait {
    plain,
    encrypted,      ///< under a transport key
    op_or_opc,      ///< another column must say which
    transport_key,  ///< a value in it says that the row's keys are encrypted
    other_key,      ///< looks like K and is not, so it must never slip into K's place
  };

  std::string name;
  std::optional<Field> field;  ///< none if it is ignored
  Trait trait = plain;
  std::optional<Radix> radix;  ///< if its name says

  /// Case, punctuation and a remark in brackets do not matter.
  static Column named(std::string_view name);
};

/// The letters and digits of `name`, in lower case.
std::string bare_name(std::string_view name);

/// `text` without a spreadsheet's way of forcing it to be text: ="..." or a leading apostrophe.
Cell unforced(std::string_view text);

/// Whether it is empty, or a word that a database or a script writes for no value.
bool is_nothing(std::string_view text);

/// Whether a line above the rows, such as "Transport Key: 01", says that the keys are encrypted.
bool declares_transport_key(std::string_view line);

/// Whether it has a run of hex digits that is as long as a key, or nearly.
bool holds_key(std::string_view text);

/// Whether it is a number, perhaps one that a spreadsheet has damaged, and long enough.
bool resembles_imsi(std::string_view text);

/// Such as 1.01E+12 or 1,01E+12.
bool is_in_exponent_form(std::string_view text);

/// Whether it is a key of decimal digits, of which a spreadsheet has kept the first 15.
bool is_rounded(std::string_view key);

}  // namespace quintet::sims
