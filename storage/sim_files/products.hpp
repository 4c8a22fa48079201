// Describes the files of other programs, as far as the usual names of columns do not. A product's
// rules hold in every kind of file: a table, a document or an SQL dump.
#pragma once

#include <span>

#include "storage/sim_files/columns.hpp"
#include "storage/sim_files/options.hpp"

namespace quintet::sims {

class RowBuilder;

/// All names here are normalised, as `normalised_name` does it.
struct Product {
  Format format;
  /// Groups of names, with bars between the groups. A file that has every name of one group is the
  /// product's. The name of the list that a document's subscriber is in counts too.
  std::string_view signature;
  /// Pairs of the form name=field.
  std::string_view names;
  std::optional<Radix> sqn_radix;
  /// Applies whatever a name cannot say to a row that is otherwise complete.
  void (*adjust)(RowBuilder& row) = nullptr;
  bool is_phone = false;
  /// A dump may have its keys as raw bytes, even if those look like hex digits.
  bool has_binary_keys = false;
};

/// A signature has this name for a subscriber that a document lists under its IMSI.
constexpr std::string_view listed_by_imsi = "listedbyimsi";

/// Returns the product that --format names, or else the one whose signature is among `names`, or
/// else null.
const Product* find_product(std::span<const std::string> names, const Options& options);

/// Decides what a column holds: by the user's options, or else by the product's names, or else by
/// `usual`. `number` counts from 1, and is 0 for a document's member.
Column column_for(Column usual, const Product* product, const Options& options,
                  std::size_t number = 0);

/// Whether --ignore-column names this column, or an object or a table that it is in.
bool is_ignored(std::string_view name, const Options& options);

}  // namespace quintet::sims
