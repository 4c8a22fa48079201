// Reads the subscribers of an SQL dump. They are the rows of each table that has an IMSI and a key.
// A first pass gathers what other tables say about each IMSI, such as its APNs.
#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/sim_files/dropped.hpp"
#include "storage/sim_files/foreign_values.hpp"
#include "storage/sim_files/formats/formats.hpp"
#include "storage/sim_files/formats/sql_scanner.hpp"
#include "storage/sim_files/layout.hpp"
#include "storage/sim_files/unicode.hpp"

namespace quintet::sims {
namespace {

// A dump of only the data may not name the columns. These are the tables that we then know.
constexpr auto known_tables = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"users",
     "imsi msisdn imei imei_sv ms_ps_status rau_tau_timer ue_ambr_ul ue_ambr_dl "
     "access_restriction mme_cap mmeidentity_idmmeidentity key RFSP-Index urrp_mme sqn rand OPc"},
    {"pdn",
     "id apn pdn_type pdn_ipv4 pdn_ipv6 aggregate_ambr_ul aggregate_ambr_dl pgw_id users_imsi "
     "qci priority_level pre_emp_cap pre_emp_vul LIPA-Permissions"},
    {"AuthenticationSubscription",
     "ueid authenticationMethod encPermanentKey protectionParameterId sequenceNumber "
     "authenticationManagementField algorithmId encOpcKey encTopcKey vectorGenerationInHss "
     "n5gcAuthMethod rgAuthenticationInd supi"},
    {"impi",
     "id id_imsu identity k auth_scheme default_auth_scheme amf op sqn ip line_identifier "
     "zh_uicc_type zh_key_life_time zh_default_auth_scheme"},
    {"impi",
     "id id_imsu identity k auth_scheme default_auth_scheme amf op opc sqn ip line_identifier "
     "zh_uicc_type zh_key_life_time zh_default_auth_scheme"},
});

std::vector<std::string> known_columns(std::string_view table, std::size_t count) {
  for (const auto& [name, columns] : known_tables) {
    if (std::vector<std::string> names = auc::split(columns, ' ');
        auc::equal_ignoring_case(name, table) && names.size() == count) {
      return names;
    }
  }
  return std::vector<std::string>(count);
}

std::string text_in(const sql::Value& value) {
  if (value.kind == sql::Value::hex) {
    return value.text.empty() ? "" : "0x" + value.text;
  }
  if (is_utf8(value.text)) {
    return std::string(trim_padding(value.text));
  }
  std::string text;  // MySQL's default character set was Latin-1.
  for (const std::uint8_t byte : auc::bytes_of(value.text)) {
    if (byte >= 0x80) {
      text += static_cast<char>(0xc0 | byte >> 6);
    }
    text += static_cast<char>(byte < 0x80 ? byte : 0x80 | (byte & 0x3f));
  }
  return text;
}

// Returns the hex digits of a binary value of `size` bytes, or nothing if it is damaged. An editor
// replaces each byte that it cannot read with U+FFFD or a question mark.
std::optional<std::string> hex_in(const sql::Value& value, std::size_t size, bool is_binary) {
  const std::string& text = value.text;
  const bool looks_hex = std::ranges::all_of(
      auc::bare_hex(text), [](char c) { return auc::is_hex_digit(c) || c == ' '; });
  if (value.kind != sql::Value::string || (looks_hex && (text.size() != size || !is_binary))) {
    return text;
  }
  const bool is_whole = text.size() == size && text.find("\ufffd") == std::string::npos &&
                        (std::ranges::count(text, '?') < 3 ||
                         std::ranges::any_of(text, [](char c) { return (c & 0x80) != 0; }));
  return is_whole ? std::optional(auc::to_hex(auc::bytes_of(text))) : std::nullopt;
}

constexpr std::size_t max_related_cells = 32;

bool is_card_setting(std::optional<Field> field) {
  return field > Field::k && field <= Field::milenage_c;
}

// What the tables without keys say about one IMSI.
struct Related {
  std::vector<std::pair<Column, std::string>> cells;
  ApnList apns;
};

// Works out the layout of each table's rows, for the two passes below.
class TableVisitor : public sql::Visitor {
 public:
  TableVisitor(const Options& options, Sink& sink) : options_(options), sink_(sink) {}

  void start_rows(const std::string& table, const std::vector<std::string>& columns) final {
    if (table != table_ || columns != names_) {
      table_ = table;
      names_ = columns;
      layout_.reset();
    }
  }

  void take_row(const std::vector<sql::Value>& values, std::size_t line) final {
    const bool is_new = !layout_ || (names_.empty() && values.size() != layout_->columns.size());
    if (is_new) {
      layout_ = Layout::of_names(names_.empty() ? known_columns(table_, values.size()) : names_,
                                 options_, table_);
    }
    const bool is_fhoss = layout_->product != nullptr && layout_->product->format == Format::fhoss;
    const bool has_cards = layout_->has(Field::k) && (layout_->has(Field::imsi) || is_fhoss);
    take(values, line, has_cards && !is_waived(table_, options_), is_new);
  }

 protected:
  virtual void take(const std::vector<sql::Value>& values, std::size_t line, bool has_cards,
                    bool is_new_layout) = 0;

  const Options& options_;
  Sink& sink_;
  std::string table_;
  std::vector<std::string> names_;
  std::optional<Layout> layout_;
};

class RelatedTables final : public TableVisitor {
 public:
  using TableVisitor::TableVisitor;

  std::unordered_map<std::string, Related> by_imsi;
  std::unordered_map<std::string, std::string> imsi_by_auc_id;  ///< PyHSS links its tables so.
  std::set<std::string> with_cards;

 private:
  void take_change(const std::string& table, std::size_t line) override {
    if (with_cards.contains(table)) {
      refuse(
          "line {}: this statement changes the table {} in a way that only a database can "
          "follow; load the file into one, and dump it again",
          line, auc::quote(table));
    }
  }

  void take(const std::vector<sql::Value>& values, std::size_t /*line*/, bool has_cards,
            bool is_new_layout) override {
    if (has_cards) {
      with_cards.insert(table_);
      return;
    }
    const std::vector<Column>& columns = layout_->columns;
    if (is_new_layout) {
      hints_.clear();
      std::ranges::transform(columns, std::back_inserter(hints_), hint_in, &Column::name);
    }
    const std::size_t at = std::min(layout_->position_of(Field::imsi), position_of("users_imsi"));
    if (at >= columns.size() || values.size() != columns.size() || is_waived(table_, options_)) {
      return sink_.ignore("table " + table_);
    }
    Related& related = by_imsi[std::string(without_imsi_prefix(text_in(values[at])))];
    if (const std::size_t link = position_of("auc_id"); link < values.size()) {
      imsi_by_auc_id[text_in(values[link])] = text_in(values[at]);
    }
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const std::string text = text_in(values[i]);
      if (i != at && !text.empty() && !take_cell(related, columns[i], text, values)) {
        sink_.ignore(table_ + '.' + columns[i].name);
        if (!columns[i].field && may_matter(hints_[i], text) &&
            related.cells.size() < max_related_cells) {
          related.cells.emplace_back(columns[i], text);
        }
      }
    }
    related.apns.end_apn();
  }

  std::size_t position_of(std::string_view name) const {
    return std::ranges::find(layout_->columns, name, &Column::name) - layout_->columns.begin();
  }

  // Returns false for a cell that Quintet has no use for.
  bool take_cell(Related& related, const Column& column, const std::string& text,
                 const std::vector<sql::Value>& values) {
    if (column.trait == Column::waived) {
      return false;
    }
    if (position_of("apn") < values.size()) {
      return related.apns.set(column.name, text);
    }
    if (column.name == "dnnConfigurations") {
      const std::size_t slice = position_of("singleNssai");
      return take_dnns(related.apns, text, slice < values.size() ? text_in(values[slice]) : "");
    }
    const std::array fields{Field::enabled, Field::msisdn, Field::ambr_ul, Field::ambr_dl,
                            Field::network_access_mode};
    if ((std::ranges::count(fields, column.field) == 0 && !is_card_setting(column.field)) ||
        related.cells.size() == max_related_cells) {
      return column.name == "singleNssai";
    }
    related.cells.emplace_back(Column{table_ + '.' + column.name, column.field, column.trait},
                               text);
    return true;
  }

  // Reads the session data of TS 29.503 6.1.6.2.8, which OAI keeps as JSON.
  bool take_dnns(ApnList& apns, const std::string& text, const std::string& slice) {
    boost::system::error_code ignored;
    const boost::json::value dnns = boost::json::parse(text, ignored);
    if (!dnns.is_object()) {
      return false;
    }
    for (const boost::json::key_value_pair& dnn : dnns.get_object()) {
      apns.set("name", dnn.key());
      set_leaves(apns, boost::json::parse(slice, ignored), "singleNssai");
      set_leaves(apns, dnn.value(), "");
      apns.end_apn();
    }
    return true;
  }

  void set_leaves(ApnList& apns, const boost::json::value& value, const std::string& path) {
    if (value.is_object()) {
      for (const boost::json::key_value_pair& member : value.get_object()) {
        set_leaves(apns, member.value(), path + '.' + std::string(member.key().substr(0, 40)));
      }
    } else if (value.is_array()) {
      for (const boost::json::value& item : value.get_array()) {
        set_leaves(apns, item, path);
      }
    } else if (!value.is_null() &&
               !apns.set(path,
                         value.is_string() ? std::string(value.get_string()) : serialize(value))) {
      sink_.ignore("dnnConfigurations" + path);
    }
  }

  std::vector<Hint> hints_;  // There is one for each column.
};

class CardTables final : public TableVisitor {
 public:
  CardTables(const Options& options, Sink& sink, const RelatedTables& related)
      : TableVisitor(options, sink), row_(sink), related_(related) {}

 private:
  void take_change(const std::string& /*table*/, std::size_t /*line*/) override {}

  void take(const std::vector<sql::Value>& values, std::size_t line, bool has_cards,
            bool is_new_layout) override {
    if (!has_cards) {
      return;
    }
    if (is_new_layout) {
      layout_->report_columns(sink_, line);
    }
    if (values.size() != layout_->columns.size()) {
      return sink_.reject(
          {{line},
           "",
           fmt::format("has {} values for {} columns", values.size(), layout_->columns.size())});
    }
    row_.start({line}, layout_->product);
    for (std::size_t i = 0; i < values.size(); ++i) {
      take_cell(layout_->columns[i], values[i]);
    }
    if (const auto related = related_.by_imsi.find(std::string(row_.text(Field::imsi)));
        related != related_.by_imsi.end()) {
      take_related(related->second);
    }
    row_.finish();
  }

  void take_cell(const Column& column, const sql::Value& value) {
    if (const auto link = column.name == "auc_id" ? related_.imsi_by_auc_id.find(text_in(value))
                                                  : related_.imsi_by_auc_id.end();
        link != related_.imsi_by_auc_id.end()) {
      return row_.take({"subscriber.imsi", Field::imsi}, {link->second, true});
    }
    const bool is_key = column.field >= Field::k && column.field <= Field::op;
    if (!is_key && column.field != Field::amf) {
      return row_.take(column, {text_in(value), value.kind != sql::Value::number});
    }
    const std::size_t size = is_key ? 16 : 2;
    const bool is_binary = layout_->product != nullptr && layout_->product->has_binary_keys;
    if (const std::optional<std::string> hex = hex_in(value, size, is_binary)) {
      return row_.take(column, {*hex, true});
    }
    if (column.field == Field::k && is_binary && layout_->product->format == Format::fhoss &&
        value.text.size() != size &&
        std::ranges::all_of(value.text, [](char c) { return c >= ' ' && c <= '~' && c != '?'; })) {
      return row_.skip(row_.text(Field::impi), "its k is a password, and not a card's key");
    }
    row_.reject(column.name,
                fmt::format("this value of the table {} is damaged: it is not {} bytes, as happens "
                            "when a text editor saves a dump with binary strings. Make the dump "
                            "again, with mysqldump --hex-blob",
                            auc::quote(table_), size));
  }

  void take_related(const Related& related) {
    const auto take_unless_set = [&](const Column& column, const std::string& text) {
      const bool disables = column.field == Field::enabled && parse_flag(text) == false;
      if (disables) {
        row_.put(Field::enabled, "");
      }
      if (column.field && !row_.has(*column.field) && !text.empty()) {
        sink_.use(*column.field, column.name);
        row_.take(column, {text, true});
      }
    };
    for (const auto& [column, text] : related.cells) {
      take_unless_set(column, text);
      if (!column.field || is_card_setting(column.field)) {
        row_.take(column, {text, true});  // The row is refused if this changes it.
      }
    }
    take_unless_set({"(the table of APNs)", Field::apns}, related.apns.text());
  }

  RowBuilder row_;
  const RelatedTables& related_;
};

}  // namespace

bool is_sql(std::string_view file) {
  std::string_view head = file.substr(0, 1 << 20);
  if (auc::trim(head).starts_with('{')) {
    return false;
  }
  while (!head.empty()) {
    const std::size_t end = std::min(head.find_first_of("\r\n;"), head.size() - 1);
    const std::string_view statement = auc::trim(head.substr(0, end));
    for (const std::string_view start :
         {"create table ", "insert into ", "insert ignore ", "replace into ", "copy public."}) {
      if (auc::starts_with_ignoring_case(statement, start)) {
        return true;
      }
    }
    head.remove_prefix(end + 1);
  }
  return false;
}

void read_sql(std::string_view file, const Options& options, Sink& sink) {
  sink.format = Format::sql;
  RelatedTables related(options, sink);
  double ignored = 0;
  sql::scan(file, options, related, ignored);
  if (related.with_cards.empty()) {
    refuse(
        "the file is an SQL dump, but no table has rows with both an IMSI and a key. If one has "
        "them "
        "under other names, give --column imsi=NAME and --column k=NAME; if the dump does not name "
        "its columns, give their numbers. For OsmoHLR, import hlr.db itself");
  }
  CardTables cards(options, sink, related);
  sql::scan(file, options, cards, sink.progress);
}

}  // namespace quintet::sims
