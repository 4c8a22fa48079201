#include "storage/sim_files/formats/sql_related.hpp"

#include "auc/base/text.hpp"
#include "storage/json/object_reader.hpp"
#include "storage/sim_files/formats/json_text.hpp"

namespace quintet::sims::sql {
namespace {

constexpr std::size_t max_related_cells = 32;
// A text that many cards may refer to is cut here, which is longer than any valid one.
constexpr std::size_t max_shared_text = 300;
constexpr std::size_t max_json_depth = 32;

template <class T>
const T& value_or_empty(const std::unordered_map<std::string, T>& all, const std::string& key) {
  static const T empty;
  const auto found = all.find(key);
  return found == all.end() ? empty : found->second;
}

}  // namespace

Cells RelatedTables::cells_of(std::string_view imsi) const {
  const auto found = by_imsi_.find(std::string(imsi));
  if (found == by_imsi_.end()) {
    return {};
  }
  Related related = found->second;
  for (const std::string& id : auc::split(related.apn_ids, ',')) {
    const std::string number(auc::trim(id));
    if (!number.empty() && !apn_by_id_.contains(number)) {
      sink_.ignore("(APNs that are not in the dump)");
    }
    for (const auto& [column, text] : value_or_empty(apn_by_id_, number)) {
      related.apns.set(column.name, text);
    }
    related.apns.end_apn();
  }
  related.cells.emplace_back(Column{"(the table of APNs)", Field::apns}, related.apns.text());
  return related.cells;
}

std::string RelatedTables::imsi_of_auc(const std::string& auc_id) const {
  return value_or_empty(imsi_by_auc_id_, auc_id);
}

std::string RelatedTables::impus_of(const std::string& impi_id) const {
  std::string impus;
  for (const std::string& id : value_or_empty(impu_ids_by_impi_id_, impi_id)) {
    if (const std::string& impu = value_or_empty(impu_by_id_, id); !impu.empty()) {
      impus.append(impus.empty() ? "" : " ").append(impu);
    }
  }
  return impus;
}

void RelatedTables::take_change(const std::string& table, std::size_t line) {
  if (with_cards_.contains(table)) {
    refuse(
        "line {}: this statement changes the table {} in a way that only a database can "
        "follow; load the file into one, and dump it again",
        line, auc::quote(table));
  }
}

void RelatedTables::take(const std::vector<Value>& values, std::size_t /*line*/, bool has_cards,
                         bool is_new_layout) {
  if (has_cards) {
    with_cards_.insert(table_);
    return;
  }
  const std::vector<Column>& columns = layout_->columns;
  if (is_new_layout) {
    hints_.clear();
    std::ranges::transform(columns, std::back_inserter(hints_), hint_in, &Column::name);
  }
  const bool is_readable = values.size() == columns.size() && !is_ignored(table_, options_);
  const std::size_t at = std::min(layout_->position_of(Field::imsi), position_of("users_imsi"));
  if (is_readable && at < columns.size()) {
    take_row_of(text_in(values[at]), at, values);
  } else if (!is_readable || !take_numbered_row(values)) {
    sink_.ignore("table " + table_);
  }
}

// Takes a row that others refer to by its number. Returns false if the table is of no such kind.
bool RelatedTables::take_numbered_row(const std::vector<Value>& values) {
  const auto text = [&](std::string_view name) {
    return text_under(name, values).substr(0, max_shared_text);
  };
  if (!text("apn_id").empty() && !text("apn").empty()) {
    Cells& cells = apn_by_id_[text("apn_id")] = {};
    ApnList probe;
    for (const Column& column : layout_->columns) {
      const std::string cell = text(column.name);
      if (!cell.empty() && column.trait != Column::ignored && probe.set(column.name, cell) &&
          cells.size() < max_related_cells) {
        cells.emplace_back(column, cell);
      } else if (!cell.empty() && column.name != "apn_id") {
        sink_.ignore(table_ + '.' + column.name);
      }
    }
  } else if (table_ == "impu" && !text("identity").empty()) {
    const bool is_barred = text("barring") == "1" || text("can_register") == "0";
    impu_by_id_[text("id")] = is_barred ? "" : text("identity");
    sink_.ignore(is_barred ? "impu (barred identities)" : "impu (all but the identity)");
  } else if (table_ == "impi_impu" && !text("id_impu").empty()) {
    if (std::vector<std::string>& ids = impu_ids_by_impi_id_[text("id_impi")];
        ids.size() < max_related_cells) {
      ids.push_back(text("id_impu"));
    } else {
      sink_.ignore("impi_impu (further identities)");
    }
  } else {
    return false;
  }
  return true;
}

void RelatedTables::take_row_of(const std::string& imsi, std::size_t imsi_at,
                                const std::vector<Value>& values) {
  const std::vector<Column>& columns = layout_->columns;
  Related& related = by_imsi_[std::string(without_imsi_prefix(imsi))];
  if (const std::string auc_id = text_under("auc_id", values); !auc_id.empty()) {
    imsi_by_auc_id_[auc_id] = imsi;
  }
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const std::string text = text_in(values[i]);
    if (i != imsi_at && !text.empty() && !take_cell(related, columns[i], text, values)) {
      sink_.ignore(table_ + '.' + columns[i].name);
      if (!columns[i].field && may_matter(hints_[i], text) &&
          related.cells.size() < max_related_cells) {
        related.cells.emplace_back(columns[i], text);
      }
    }
  }
  related.apns.end_apn();
}

// Returns false for a cell that Quintet has no use for.
bool RelatedTables::take_cell(Related& related, const Column& column, const std::string& text,
                              const std::vector<Value>& values) {
  if (column.trait == Column::ignored) {
    return false;
  }
  if (position_of("apn") < values.size()) {
    return related.apns.set(column.name, text);
  }
  if (column.name == "dnnConfigurations") {
    return take_dnns(related.apns, text, text_under("singleNssai", values));
  }
  if (column.name == "default_apn" || column.name == "apn_list") {
    const std::string ids =
        column.name == "default_apn" ? text + ',' + related.apn_ids : related.apn_ids + ',' + text;
    related.apn_ids = ids.substr(0, max_shared_text);
    return true;
  }
  if (is_among(column.field, {std::nullopt, Field::imsi, Field::k}) ||
      related.cells.size() == max_related_cells) {
    return column.name == "singleNssai";
  }
  related.cells.emplace_back(Column{table_ + '.' + column.name, column.field, column.trait}, text);
  return true;
}

// Reads the session data of TS 29.503 6.1.6.2.8, which OAI keeps as JSON.
bool RelatedTables::take_dnns(ApnList& apns, const std::string& text, const std::string& slice) {
  storage::limit_depth(dnn_parser_, max_json_depth);
  storage::limit_depth(slice_parser_, max_json_depth);
  simdjson::dom::object dnns;
  if (dnn_parser_.parse(text).get(dnns) != simdjson::SUCCESS) {
    return false;
  }
  const auto take_values = [&](simdjson::dom::element json, std::string path,
                               std::string_view under) {
    for_each_leaf(json, path, [&](const std::string& leaf, std::string_view value) {
      if (!apns.set(leaf, value)) {
        sink_.ignore(std::string(under) + leaf);
      }
    });
  };
  simdjson::dom::element snssai;
  const bool has_slice = slice_parser_.parse(slice).get(snssai) == simdjson::SUCCESS;
  for (const simdjson::dom::key_value_pair dnn : dnns) {
    apns.set("name", dnn.key);
    if (has_slice) {
      take_values(snssai, "singleNssai", "");
    }
    take_values(dnn.value, "", "dnnConfigurations.");
    apns.end_apn();
  }
  return true;
}

}  // namespace quintet::sims::sql
