// Gathers the values of one subscriber from any kind of file, applies its product's rules, and
// passes the resulting rows on.
#pragma once

#include <unordered_map>

#include "storage/sim_files/dropped.hpp"
#include "storage/sim_files/products.hpp"

namespace quintet::sims {

/// A range of IMSIs may have at most this many.
constexpr std::uint64_t max_range = 1'000'000;

class RowBuilder {
 public:
  explicit RowBuilder(Sink& sink) : sink_(sink) {}

  // A reader calls these three for each subscriber.
  void start(Place place, const Product* product, std::optional<Radix> sqn_radix = {});
  /// Takes a cell of any column, whether or not that has a field. It copies the text.
  void take(const Column& column, Cell cell);
  void finish();

  Place place() const { return row_.place; }
  Cell cell(Field field) const { return row_[field]; }
  std::string_view text(Field field) const { return row_[field].text; }
  bool has(Field field) const { return !text(field).empty(); }
  void put(Field field, std::string_view text);
  void set_sqn_radix(Radix radix) { row_.sqn_radix = radix; }

  /// The row's first fault is reported when it is finished, unless the row is skipped.
  void reject(std::string_view column, std::string detail);
  void skip(std::string_view who, std::string_view reason);
  /// `text` must be a literal.
  void note_once(std::string_view text);

 private:
  void drop(const Column& column, std::string_view text);
  void add_range();

  Sink& sink_;
  const Product* product_ = nullptr;
  Row row_;
  PerField<std::string> texts_;
  PerField<std::string> sources_;  // The column that each text came from.
  std::vector<Dropped> dropped_;
  std::unordered_map<std::string, Hint> hints_;
  std::set<const char*> noted_;
  std::optional<Fault> fault_;
  bool is_skipped_ = false;
};

}  // namespace quintet::sims
