#include "storage/sim_files/row_builder.hpp"

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/sim_files/foreign_values.hpp"

namespace quintet::sims {
namespace {

constexpr std::size_t max_remembered_hints = 1000;

// Adds one to a number that is written in lower-case hex digits.
void increment_hex(std::string& digits) {
  const std::size_t at = digits.find_last_not_of('f');
  std::fill(digits.begin() + static_cast<std::ptrdiff_t>(at + 1), digits.end(), '0');
  if (at != std::string::npos) {
    digits[at] = digits[at] == '9' ? 'a' : static_cast<char>(digits[at] + 1);
  }
}

}  // namespace

void RowBuilder::start(Place place, const Product* product, std::optional<Radix> sqn_radix) {
  product_ = product;
  row_ = {.place = place, .sqn_radix = sqn_radix};
  dropped_.clear();
  fault_.reset();
  is_skipped_ = false;
  if (product != nullptr) {
    row_.sqn_radix = product->sqn_radix ? product->sqn_radix : sqn_radix;
    row_.is_from_phone = product->is_phone;
  }
}

void RowBuilder::take(const Column& column, Cell cell) {
  if (cell.text.empty()) {
    return;
  }
  if (!column.field) {
    return drop(column, cell.text);
  }
  const Field field = *column.field;
  if (field == Field::imsi || field == Field::last_imsi) {
    cell.text = without_imsi_prefix(cell.text);
  } else if (column.trait == Column::barred_if_1 && (cell.text == "0" || cell.text == "1")) {
    cell.text = cell.text == "1" ? "false" : "";
  } else if (column.trait == Column::true_if_opc && parse_flag(cell.text).has_value()) {
    const bool is_opc = parse_flag(cell.text) == true;
    cell.text = is_opc ? "opc" : "op";
    note_once(is_opc ? "" : "where the flag for OPc is false, the operator's key was taken for OP");
  }
  if (has(field)) {
    if (!cell.text.empty() && !auc::equal_ignoring_case(text(field), cell.text)) {
      reject(column.name,
             fmt::format("{0} is given twice, with different values: {1} and {2} both mean it; "
                         "choose one, as with --column {0}={1}",
                         name_of(field), auc::quote(sources_[field]), auc::quote(column.name)));
    }
    return;
  }
  row_[field] = {texts_[field] = cell.text, cell.is_exact};
  sources_[field] = column.name;
  row_.sqn_radix = column.radix ? column.radix : row_.sqn_radix;
}

void RowBuilder::drop(const Column& column, std::string_view text) {
  if (column.trait == Column::transport_key) {
    sink_.has_transport_key = true;
  }
  if (column.trait != Column::plain) {
    return;
  }
  if (hints_.size() == max_remembered_hints) {
    hints_.clear();
  }
  const auto [known, is_new] = hints_.try_emplace(column.name);
  if (is_new) {
    known->second = hint_in(column.name);
  }
  if (may_matter(known->second, text)) {
    dropped_.push_back({column.name, known->second, std::string(text)});
  }
}

void RowBuilder::put(Field field, std::string_view text) {
  // `text` may be a part of the old value.
  row_[field] = {texts_[field] = std::string(text), true};
}

void RowBuilder::reject(std::string_view column, std::string detail) {
  if (!fault_) {
    fault_ = {row_.place, auc::redact(column), std::move(detail)};
  }
}

void RowBuilder::skip(std::string_view who, std::string_view reason) {
  if (!std::exchange(is_skipped_, true)) {
    sink_.skip(who, reason);
  }
}

void RowBuilder::note_once(std::string_view text) {
  if (!text.empty() && noted_.insert(text.data()).second) {
    sink_.note(std::string(text));
  }
}

void RowBuilder::finish() {
  if (product_ != nullptr && product_->adjust != nullptr) {
    product_->adjust(*this);
  }
  if (is_skipped_) {
    return;
  }
  convert_foreign_values(*this);
  if (!fault_) {
    for (const Dropped& dropped : dropped_) {
      check_dropped(dropped, row_, sink_);
    }
    if (has(Field::last_imsi) || has(Field::count)) {
      add_range();
    } else {
      sink_.add(row_);
    }
  }
  if (fault_) {
    sink_.reject(std::move(*fault_));
  }
}

// The cards up to a last IMSI share one K. With a count, K rises with the IMSI, as in Amarisoft.
void RowBuilder::add_range() {
  const std::size_t digits = text(Field::imsi).size();
  if (!auc::Imsi::parse(text(Field::imsi))) {
    return sink_.add(row_);  // The validator says what is wrong with it.
  }
  const std::uint64_t first = auc::parse_number(text(Field::imsi)).value_or(0);
  const Field end = has(Field::count) ? Field::count : Field::last_imsi;
  const std::uint64_t given = auc::parse_number(text(end)).value_or(0);
  const std::uint64_t count = end == Field::count ? given : given - first + 1;
  if (end == Field::last_imsi && (given < first || text(end).size() != digits)) {
    return reject(sources_[end], "the last IMSI must be as long as the first, and not below it");
  }
  if (count < 1 || count > max_range || std::to_string(first + count - 1).size() > digits) {
    return reject(sources_[end], fmt::format("a range must have from 1 to {} IMSIs", max_range));
  }
  std::string k = auc::lower_case(auc::bare_hex(text(Field::k)));
  std::erase(k, ' ');
  sink_.add(row_);
  for (std::uint64_t i = 1; i < count; ++i) {
    for (const Field field : {Field::msisdn, Field::iccid, Field::impi, Field::impu}) {
      if (has(field)) {
        note_once("only the first card of a range has its number and its IMS identities");
        put(field, "");
      }
    }
    put(Field::imsi, fmt::format("{:0{}}", first + i, digits));
    if (end == Field::count) {
      increment_hex(k);
      put(Field::k, k);
    }
    sink_.add(row_);
  }
}

}  // namespace quintet::sims
