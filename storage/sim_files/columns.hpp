// Recognises the names that people give to columns, and the kinds of value that a cell can hold.
#pragma once

#include "storage/sim_files/row.hpp"

namespace quintet::sims {

struct Column {
  enum Trait {
    plain,
    encrypted,      ///< The key is encrypted under a transport key.
    op_or_opc,      ///< Another column must say whether this one holds OP or OPc.
    transport_key,  ///< A value in this column means that the keys are encrypted.
    other_key,      ///< Another key, such as KIC, which must never be mistaken for K.
    ignored,        ///< The user has said to leave it out.
    barred_if_1,    ///< It is Subscriber-Status (TS 29.272 7.3.29), and not a flag.
    true_if_opc,    ///< It is a flag in place of the words op and opc.
  };

  std::string name;
  std::optional<Field> field;  ///< Empty if the column is ignored.
  Trait trait = plain;
  std::optional<Radix> radix;  ///< Set if the name of an SQN column says hex or decimal.

  /// Recognises a column by its name, regardless of case, punctuation and a remark in brackets.
  static Column named(std::string_view name);
};

/// Returns the field that has this name, or else the one that a column of this name would hold.
std::optional<Field> field_named(std::string_view name);

/// Returns only the letters and digits of `name`, in lower case.
std::string normalised_name(std::string_view name);

/// Removes the marker by which a spreadsheet forces a value to be text: ="..." or a leading
/// apostrophe. The cell's `is_exact` says whether there was one.
Cell strip_text_marker(std::string_view text);

/// Whether a cell with this text needs that apostrophe. Without it a spreadsheet would run the text
/// as a formula, or an import would change it.
bool needs_text_marker(std::string_view text);

/// A name can hold what no text file should, such as NUL. A marked cell has such a character as
/// _x0000_, as a workbook has it (ECMA-376 part 1, 22.9.2.19).
std::string escape_controls(std::string_view name);
std::string unescape_controls(std::string_view cell);

/// Returns true if `text` is empty, or is a word such as NULL that stands for no value.
bool is_null_value(std::string_view text);

/// Removes the ".0" that pandas and MongoDB add to an integer. A number of more than 15 digits
/// keeps it, because such a number has lost digits.
std::string_view without_fraction(std::string_view text);

/// Removes the "imsi-" of a SUPI, or Magma's "IMSI".
std::string_view without_imsi_prefix(std::string_view text);

/// Reads words such as true, 0, off and INACTIVE.
std::optional<bool> parse_flag(std::string_view text);

/// Returns true for a header line that says the keys are encrypted, such as "Transport Key: 01".
bool declares_transport_key(std::string_view line);

/// Returns true if `text` has a run of hex digits that is nearly as long as a key, or longer.
bool holds_key(std::string_view text);

/// Returns true if `text` has about as many digits as an IMSI, or is a number that a spreadsheet
/// has put into exponent form.
bool resembles_imsi(std::string_view text);

/// Returns true for a number such as 1.01E+12 or 1,01E+12.
bool is_in_exponent_form(std::string_view text);

/// Returns true if `key` has only decimal digits and a spreadsheet seems to have rounded it to its
/// first 15.
bool is_rounded(std::string_view key);

}  // namespace quintet::sims
