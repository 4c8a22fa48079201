// Reads the subscribers of an SQL dump. They are the rows of each table that has an IMSI and a key.
#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/sim_files/formats/formats.hpp"
#include "storage/sim_files/formats/sql_related.hpp"

namespace quintet::sims {
namespace {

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

class CardTables final : public sql::TableVisitor {
 public:
  CardTables(const Options& options, Sink& sink, const sql::RelatedTables& related)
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
    sql::Cells related = related_.cells_of(row_.text(Field::imsi));
    if (layout_->is_of(Format::fhoss)) {
      related.emplace_back(Column{"impu.identity", Field::impu},
                           related_.impus_of(text_under("id", values)));
    }
    take_related(related);
    row_.finish();
  }

  void take_cell(const Column& column, const sql::Value& value) {
    if (const std::string imsi =
            column.name == "auc_id" ? related_.imsi_of_auc(text_in(value)) : "";
        !imsi.empty()) {
      return row_.take({"subscriber.imsi", Field::imsi}, {imsi, true});
    }
    const bool is_key = is_key_field(column.field);
    if (!is_key && column.field != Field::amf) {
      return row_.take(column, {text_in(value), value.kind != sql::Value::number});
    }
    const std::size_t size = is_key ? 16 : 2;
    const bool is_binary = layout_->product != nullptr && layout_->product->has_binary_keys;
    if (const std::optional<std::string> hex = hex_in(value, size, is_binary)) {
      return row_.take(column, {*hex, true});
    }
    if (column.field == Field::k && layout_->is_of(Format::fhoss) && value.text.size() != size &&
        std::ranges::all_of(value.text, [](char c) { return c >= ' ' && c <= '~' && c != '?'; })) {
      return row_.skip(row_.text(Field::impi), "its k is a password, and not a card's key");
    }
    row_.reject(column.name,
                fmt::format("this value of the table {} is damaged: it is not {} bytes, as happens "
                            "when a text editor saves a dump with binary strings. Make the dump "
                            "again, with mysqldump --hex-blob",
                            auc::quote(table_), size));
  }

  // The card's own table has the last word, except that any table can disable it.
  void take_related(const sql::Cells& cells) {
    for (const auto& [column, text] : cells) {
      if (column.field == Field::enabled && parse_flag(text) == false) {
        row_.put(Field::enabled, "");
      }
      if (column.field && !row_.has(*column.field) && !text.empty()) {
        sink_.use(*column.field, column.name);
        row_.take(column, {text, true});
      } else if (!column.field || is_card_setting(column.field)) {
        row_.take(column, {text, true});  // The row is refused if this changes it.
      }
    }
  }

  RowBuilder row_;
  const sql::RelatedTables& related_;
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
  sql::RelatedTables related(options, sink);
  double ignored = 0;
  sql::scan(file, options, related, ignored);
  if (!related.has_seen_cards()) {
    refuse(
        "the file is an SQL dump, but no table has rows with both an IMSI and a key. If one has "
        "them under other names, give --column imsi=NAME and --column k=NAME; if the dump does "
        "not name its columns, give their numbers. For OsmoHLR, import hlr.db itself");
  }
  CardTables cards(options, sink, related);
  sql::scan(file, options, cards, sink.progress);
}

}  // namespace quintet::sims
