#include "storage/sim_files/formats/sql_tables.hpp"

#include "auc/base/text.hpp"
#include "storage/sim_files/products.hpp"
#include "storage/sim_files/unicode.hpp"

namespace quintet::sims::sql {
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
    {"impi_impu", "id id_impi id_impu user_state"},
    {"impu",
     "id identity type barring user_state id_sp id_implicit_set id_charging_info wildcard_psi "
     "display_name psi_activation can_register"},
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

}  // namespace

std::string text_in(const Value& value) {
  if (value.kind == Value::hex) {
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

void TableVisitor::start_rows(const std::string& table, const std::vector<std::string>& columns) {
  if (table != table_ || columns != names_) {
    table_ = table;
    names_ = columns;
    layout_.reset();
  }
}

void TableVisitor::take_row(const std::vector<Value>& values, std::size_t line) {
  const bool is_new = !layout_ || (names_.empty() && values.size() != layout_->columns.size());
  if (is_new) {
    layout_ = Layout::of_names(names_.empty() ? known_columns(table_, values.size()) : names_,
                               options_, table_);
  }
  const bool has_cards =
      layout_->has(Field::k) && (layout_->has(Field::imsi) || layout_->is_of(Format::fhoss));
  take(values, line, has_cards && !is_ignored(table_, options_), is_new);
}

std::size_t TableVisitor::position_of(std::string_view name) const {
  return std::ranges::find(layout_->columns, name, &Column::name) - layout_->columns.begin();
}

std::string TableVisitor::text_under(std::string_view name,
                                     const std::vector<Value>& values) const {
  const std::size_t at = position_of(name);
  return at < std::min(values.size(), layout_->columns.size()) ? text_in(values[at]) : "";
}

}  // namespace quintet::sims::sql
