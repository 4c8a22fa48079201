// The first pass over an SQL dump. It gathers what the tables without keys say about each card.
#pragma once

#include <simdjson.h>

#include "storage/sim_files/foreign_values.hpp"
#include "storage/sim_files/formats/sql_tables.hpp"

namespace quintet::sims::sql {

using Cells = std::vector<std::pair<Column, std::string>>;

class RelatedTables final : public TableVisitor {
 public:
  using TableVisitor::TableVisitor;

  bool has_seen_cards() const { return !with_cards_.empty(); }
  /// Returns the cells of other tables that have this IMSI, and its APNs as one more.
  Cells cells_of(std::string_view imsi) const;
  /// PyHSS may have a card's IMSI only in another table. Returns "" if it is not there.
  std::string imsi_of_auc(const std::string& auc_id) const;
  /// Returns FHoSS's public identities for a row of its table `impi`, with spaces between them.
  std::string impus_of(const std::string& impi_id) const;

 private:
  struct Related {
    Cells cells;
    ApnList apns;
    std::string apn_ids;  // PyHSS lists them with commas.
  };

  void take_change(const std::string& table, std::size_t line) override;
  void take(const std::vector<Value>& values, std::size_t line, bool has_cards,
            bool is_new_layout) override;
  bool take_numbered_row(const std::vector<Value>& values);
  void take_row_of(const std::string& imsi, std::size_t imsi_at, const std::vector<Value>& values);
  bool take_cell(Related& related, const Column& column, const std::string& text,
                 const std::vector<Value>& values);
  bool take_dnns(ApnList& apns, const std::string& text, const std::string& slice);

  template <class T>
  using ByText = std::unordered_map<std::string, T>;
  ByText<Related> by_imsi_;
  ByText<std::string> imsi_by_auc_id_;
  ByText<Cells> apn_by_id_;
  ByText<std::string> impu_by_id_;
  ByText<std::vector<std::string>> impu_ids_by_impi_id_;
  std::set<std::string> with_cards_;
  std::vector<Hint> hints_;  // There is one for each column.
  simdjson::dom::parser dnn_parser_;
  simdjson::dom::parser slice_parser_;
};

}  // namespace quintet::sims::sql
