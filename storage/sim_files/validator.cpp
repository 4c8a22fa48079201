#include "storage/sim_files/validator.hpp"

#include <fmt/format.h>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/json/field_json.hpp"
#include "storage/json/service_json.hpp"
#include "storage/sim_files/columns.hpp"
#include "storage/sim_files/transport_key.hpp"
#include "storage/sim_files/unicode.hpp"

namespace quintet::sims {
namespace {

constexpr std::string_view start_again =
    "start again from the original file, and keep this column as text";

std::string_view without_0x(std::string_view hex) {
  return hex.substr(auc::starts_with_ignoring_case(hex, "0x") ? 2 : 0);
}

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words = auc::split(text, ' ');
  std::erase(words, "");
  return words;
}

// Splits a list whose items are separated by spaces or commas.
std::vector<std::string> items_of(std::string_view text) {
  std::string spaced(text);
  std::ranges::replace(spaced, ',', ' ');
  return words_of(spaced);
}

}  // namespace

bool is_plainly_hex(std::string_view sqn) {
  return (sqn.size() == 12 && sqn.starts_with('0')) ||
         (std::ranges::all_of(without_0x(sqn), auc::is_hex_digit) &&
          std::ranges::any_of(sqn, auc::is_letter));
}

template <class... Args>
std::nullopt_t Validator::reject(Field field, fmt::format_string<Args...> complaint,
                                 Args&&... args) {
  is_faulty_ = true;
  sink_.reject(
      {row_->place, sink_.columns[field],
       fmt::format("{} {}", name_of(field), fmt::format(complaint, std::forward<Args>(args)...))});
  return std::nullopt;
}

bool Validator::has(Field field) {
  if (!text(field).empty() && is_in_exponent_form(text(field))) {
    reject(field,
           "was turned into a number like 1.01E+12 by a spreadsheet, which lost its digits; {}{}",
           start_again, field > Field::name ? ", or delete the column" : "");
    return false;
  }
  return !text(field).empty();
}

std::optional<Entry> Validator::check(const Row& row) {
  row_ = &row;
  is_faulty_ = false;
  std::optional<Entry> entry = Entry{row.place, imsi().value_or(auc::Imsi())};
  entry->is_from_phone = row.is_from_phone;
  auc::SubscriberFields& fields = entry->fields;
  fields.algorithm = algorithm();
  fields.constants = constants();
  keys(fields);
  fields.amf = amf();
  fields.sqn = sqn();
  plain_fields(fields);
  first_apn(*entry);
  if (!fields.profile && !options_.profile.empty()) {
    fields.profile = options_.profile;
  }
  if (is_faulty_) {
    entry.reset();
  }
  return entry;
}

std::optional<auc::Imsi> Validator::imsi() {
  if (text(Field::imsi).empty()) {
    return reject(Field::imsi, "is missing");
  }
  if (!has(Field::imsi)) {
    return std::nullopt;
  }
  std::string digits(text(Field::imsi));
  std::erase(digits, ' ');
  const std::optional<auc::Imsi> imsi = auc::Imsi::parse(digits);
  if (!imsi) {
    return reject(Field::imsi, "{}", auc::Imsi::rule);
  }
  // Detects an IMSI that has lost its leading zeros. A few networks have IMSIs of 14 digits, but no
  // MCC starts with 1, whereas the IMSIs of test networks start with 00.
  if (!digits.starts_with('0') &&
      (digits.size() < 14 || (digits.size() == 14 && digits.starts_with('1')))) {
    if (options_.pad_imsi) {
      ++padded_;
      return auc::Imsi::parse(fmt::format("{:0>15}", digits));
    }
    if (!(*row_)[Field::imsi].is_exact) {
      return reject(
          Field::imsi,
          "has {} digits, so a spreadsheet has probably dropped its leading zeros; --pad-imsi "
          "puts them back, and an apostrophe before it says that it is right",
          digits.size());
    }
  }
  short_ += digits.size() < auc::Imsi::max_digits ? 1 : 0;
  return imsi;
}

bool Validator::is_encrypted(Field field) const {
  const std::set<Field>& named = options_.encrypted.empty() ? sink_.encrypted : options_.encrypted;
  return named.empty() ? options_.transport_key || sink_.has_transport_key : named.contains(field);
}

std::optional<auc::Key> Validator::key(Field field) {
  if (!has(field)) {
    return std::nullopt;
  }
  const std::string digits = auc::bare_hex(text(field));
  const auc::Result<auc::Key> key = auc::Key::parse(digits);
  if (!(*row_)[field].is_exact && (is_rounded(digits) || auc::is_digits(digits, 1, 30))) {
    return reject(
        field, "must be 32 hex digits, but a spreadsheet seems to have taken it for a number; {}",
        start_again);
  }
  if (!key) {
    return reject(field, "{}", key.error().detail);
  }
  if (!is_encrypted(field)) {
    return *key;
  }
  if (!options_.transport_key) {
    refuse(
        "the keys are encrypted, as {} shows; ask the cards' vendor for the transport key, and "
        "give it in --transport-key",
        sink_.has_transport_key ? "the header's Transport Key"
                                : "the column " + auc::quote(sink_.columns[field]));
  }
  decrypted_.insert(field);
  return decrypt(*key, *options_.transport_key);
}

void Validator::keys(auc::SubscriberFields& fields) {
  fields.k = key(Field::k);
  fields.opc = key(Field::opc);
  fields.op = key(Field::op);
  if (!sink_.columns[Field::op_type].empty() && fields.op.has_value() != fields.opc.has_value()) {
    const std::string type = normalised_name(text(Field::op_type));
    if (type != "op" && type != "opc") {
      reject(Field::op_type,
             "must be op or opc; if the column is about something else, give --ignore-column");
    } else if ((type == "op") != fields.op.has_value()) {
      std::swap(fields.op, fields.opc);
    }
  }
  if (is_faulty_) {
    return;
  }
  if (!fields.k && (fields.op || fields.opc)) {
    reject(Field::k, "is missing");
  }
  if (fields.k && !fields.op && !fields.opc && options_.op &&
      uses_opc(fields.algorithm.value_or(auc::Algorithm::milenage))) {
    fields.op = options_.op;
    ++given_op_;
  }
  if (!fields.algorithm && fields.opc.value_or(fields.op.value_or(auc::Key())).size() == 32) {
    fields.algorithm = auc::Algorithm::tuak;  // Only TUAK has a 256-bit operator key.
  }
}

std::optional<auc::Algorithm> Validator::algorithm() {
  // PyHSS's column algo is ignored. It selects a COMP128 version for 2G, and the card also has
  // Milenage. free5GC's algorithmId may name the cipher for the key, which 128-EEA0 leaves in
  // clear.
  const std::string_view given = text(Field::algorithm);
  if (given.empty() || given == "128-EEA0" ||
      (sink_.columns[Field::algorithm] == "algo" && given.size() == 1 && given >= "1" &&
       given <= "3")) {
    return std::nullopt;
  }
  using enum auc::Algorithm;
  const std::string name = normalised_name(given);
  for (const auto& [word, algorithm] : {std::pair{"milenage", milenage},
                                        {"mil", milenage},
                                        {"tuak", tuak},
                                        {"xor", xor_3g},
                                        {"xor3g", xor_3g},
                                        {"xor2g", xor_2g},
                                        {"none", none}}) {
    if (name == word) {
      return algorithm;
    }
  }
  return reject(Field::algorithm, "must be milenage, tuak, xor or xor-2g");
}

template <class Enum>
std::optional<Enum> Validator::choice(Field field) {
  constexpr auto& names = auc::names<Enum>;
  for (const std::string_view name : names) {
    if (normalised_name(name) == normalised_name(text(field))) {
      return auc::from_name<Enum>(name);
    }
  }
  return reject(field, "must be {} or {}",
                auc::join(std::span(names).first(names.size() - 1), ", "), names.back());
}

std::optional<auc::Amf> Validator::amf() {
  if (!has(Field::amf)) {
    return options_.amf;
  }
  auc::Amf amf{};
  const std::string_view digits = without_0x(text(Field::amf));
  if (const auc::Result<> parsed = auc::parse_hex(digits == "0" ? "0000" : digits, amf); !parsed) {
    return reject(Field::amf, "{}{}", parsed.error().detail,
                  auc::is_digits(digits, 1, 3)
                      ? "; put back any leading zeros that a spreadsheet has dropped"
                      : "");
  }
  return amf;
}

std::optional<std::uint64_t> Validator::sqn() {
  if (!has(Field::sqn)) {
    return std::nullopt;
  }
  radix_ = options_.sqn_format ? options_.sqn_format : row_->sqn_radix;
  if (!radix_) {
    radix_ = detected_radix_ = detected_radix_ ? *detected_radix_ : detect_sqn_radix_();
  }
  const std::optional<std::uint64_t> value =
      auc::parse_number(radix_ == Radix::hex ? "0x" + std::string(without_0x(text(Field::sqn)))
                                             : std::string(text(Field::sqn)));
  return value ? value : reject(Field::sqn, "must be a whole number, in {}", name_of(*radix_));
}

std::optional<std::uint64_t> Validator::number(Field field) {
  if (!has(field)) {
    return std::nullopt;
  }
  const std::optional<std::uint64_t> value = auc::parse_number(text(field));
  return value ? value : reject(field, "must be a whole number");
}

std::optional<milenage::Constants> Validator::constants() {
  if (text(Field::milenage_r).empty() && text(Field::milenage_c).empty()) {
    return std::nullopt;
  }
  milenage::Constants constants;
  const auto read_five = [&](Field field, std::string_view what, auto read) {
    const std::vector<std::string> items = items_of(text(field));
    bool is_right = items.empty() || items.size() == 5;
    for (std::size_t i = 0; is_right && i < items.size(); ++i) {
      is_right = read(i, items[i]);
    }
    if (!is_right) {
      reject(field, "must be five {}, with spaces between", what);
    }
  };
  read_five(Field::milenage_r, "rotations from 0 to 127",
            [&](std::size_t i, const std::string& item) {
              const std::uint64_t bits = auc::parse_number(item).value_or(128);
              constants.r.at(i) = static_cast<std::uint8_t>(bits);
              return bits < 128;
            });
  read_five(Field::milenage_c, "constants of 32 hex digits",
            [&](std::size_t i, const std::string& item) {
              return auc::parse_hex(item, constants.c.at(i)).has_value();
            });
  return constants;
}

std::optional<bool> Validator::flag(Field field) {
  const std::optional<bool> value = parse_flag(text(field));
  return value ? value : reject(field, "must be true or false");
}

std::optional<std::string> Validator::digits(Field field) {
  if (!has(field)) {
    return std::nullopt;
  }
  std::string bare(text(field));
  std::erase_if(bare,
                [](char c) { return c == ' ' || c == '-' || c == '/' || c == '(' || c == ')'; });
  return bare;
}

void Validator::json_cell(Field field, auc::SubscriberFields& fields) {
  thread_local simdjson::dom::parser parser;
  const std::string_view name = name_of(field);
  storage::Json json;
  if (parser.parse(fmt::format(R"({{"{}":{}}})", name, text(field))).get(json) !=
      simdjson::SUCCESS) {
    reject(field, "must be JSON, as `quintet export` writes it");
    return;
  }
  storage::ObjectReader reader(json, {&name, 1});
  read_subscriber_fields(reader, fields);
  if (reader.error()) {
    reject(field, "is wrong: {}", reader.error()->detail);
  }
}

// Reads each field of `auc::field_table` by its type, except those that `check` reads specially.
void Validator::plain_fields(auc::SubscriberFields& fields) {
  static constexpr auto columns = [] {
    std::array<std::optional<Field>, auc::field_table.size()> all;
    std::ranges::transform(auc::field_table, all.begin(), auc::from_name<Field>,
                           &auc::FieldSpec::name);
    return all;
  }();
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!columns[i] || columns[i] == Field::sqn || text(*columns[i]).empty()) {
      continue;
    }
    const Field field = *columns[i];
    const auto read = [&]<class T>(const auc::Accessor<T>& accessor) {
      std::optional<T>& value = fields.*accessor.given;
      if constexpr (std::is_same_v<T, std::uint64_t>) {
        value = number(field);
      } else if constexpr (std::is_same_v<T, bool>) {
        value = flag(field);
      } else if constexpr (std::is_same_v<T, std::string>) {
        value = auc::field_table[i].is_digits ? digits(field) : std::string(text(field));
      } else if constexpr (std::is_same_v<T, std::vector<std::string>>) {
        value = words_of(text(field));
      } else if constexpr (auc::is_one_of<T, auc::Auth5g, auc::NetworkAccessMode>) {
        value = choice<T>(field);
      } else if constexpr (std::is_same_v<T, auc::Password>) {
        const auc::Result<auc::Password> password = auc::Password::parse(text(field));
        value = password ? std::optional(*password) : reject(field, "{}", password.error().detail);
      } else if constexpr (storage::is_nested_json<T>) {
        json_cell(field, fields);
      } else {
        // The columns of these types have readers of their own.
        static_assert(auc::is_one_of<T, auc::Key, auc::Algorithm, auc::Amf, milenage::Constants>);
      }
    };
    std::visit(read, auc::field_table[i].accessor);
  }
  if (sink_.is_encoding_guessed && looks_garbled(text(Field::name))) {
    reject(Field::name,
           "is neither UTF-8 nor Windows-1252; save the file as UTF-8, or name its --encoding");
  }
}

void Validator::first_apn(Entry& entry) {
  entry.qci = number(Field::qci);
  const std::string address(text(Field::ip_alloc));
  entry.has_ip_alloc = !address.empty();
  if (entry.has_ip_alloc && !auc::equal_ignoring_case(address, "dynamic") &&
      !storage::parse_address(address, entry.ipv4.emplace())) {
    reject(Field::ip_alloc, "must be dynamic, or an address such as 172.16.0.2");
  }
}

void Validator::finish() {
  if (detected_radix_) {
    sink_.note(
        fmt::format("SQN was read as {}, since {} has 0x, a letter or 12 zero-padded digits; "
                    "--sqn-format overrides that",
                    name_of(*detected_radix_), detected_radix_ == Radix::hex ? "one" : "none"));
  }
  if (padded_ > 0) {
    sink_.note(fmt::format("IMSIs padded to 15 digits: {}", padded_));
  }
  if (short_ > 0) {
    sink_.note(fmt::format("IMSIs taken with fewer than 15 digits: {}", short_));
  }
  if (options_.op) {
    sink_.note(fmt::format("rows with neither OP nor OPc, which got --op: {}", given_op_));
  }
  for (const Field field : decrypted_) {
    sink_.note(
        fmt::format("{} was decrypted; a wrong transport key cannot be told here, so try one card",
                    name_of(field)));
  }
}

}  // namespace quintet::sims
