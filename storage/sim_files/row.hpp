// Defines the rows that every file reader produces, and the sink that receives them.
#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "auc/subscriber/fields.hpp"

namespace quintet::sims {

/// The names of everything that a column can hold: the subscriber's fields, and a few values that
/// only files have.
inline constexpr auto column_names = [] {
  std::array<std::string_view, auc::field_table.size() + 14> names{"imsi"};
  std::size_t count = 1;
  for (const auc::FieldSpec& field : auc::field_table) {
    if (field.name == "milenage") {
      names[count++] = "milenage_r";
      names[count++] = "milenage_c";
    } else {
      names[count++] = field.name;
    }
    if (field.name == "op") {
      names[count++] = "op_type";
    }
  }
  for (const std::string_view name : {"qci", "ip_alloc", "ambr_ul", "ambr_dl", "sst", "sd",
                                      "last_imsi", "count", "mcc", "mnc", "msin"}) {
    names[count++] = name;
  }
  return names;
}();

consteval std::size_t place_of(std::string_view name) {
  std::size_t place = 0;
  while (column_names.at(place) != name) {
    ++place;
  }
  return place;
}

/// An index into `column_names`. Only fields that a reader treats specially need an enumerator.
enum class Field : std::size_t {
  imsi = place_of("imsi"),
  k = place_of("k"),
  opc = place_of("opc"),
  op = place_of("op"),
  op_type = place_of("op_type"),
  algorithm = place_of("algorithm"),
  amf = place_of("amf"),
  sqn = place_of("sqn"),
  ind_bits = place_of("ind_bits"),
  delta = place_of("delta"),
  res_bytes = place_of("res_bytes"),
  keccak_iterations = place_of("keccak_iterations"),
  milenage_r = place_of("milenage_r"),
  milenage_c = place_of("milenage_c"),
  enabled = place_of("enabled"),
  name = place_of("name"),
  msisdn = place_of("msisdn"),
  iccid = place_of("iccid"),
  impi = place_of("impi"),
  impu = place_of("impu"),
  ambr = place_of("ambr"),
  apns = place_of("apns"),
  auth_5g = place_of("auth_5g"),
  password = place_of("password"),
  other_msisdns = place_of("other_msisdns"),
  network_access_mode = place_of("network_access_mode"),
  access_restrictions = place_of("access_restrictions"),
  qci = place_of("qci"),
  ip_alloc = place_of("ip_alloc"),
  ambr_ul = place_of("ambr_ul"),
  ambr_dl = place_of("ambr_dl"),
  // A column has one of the rest only by its product's rules, or by --column.
  sst = place_of("sst"),
  sd = place_of("sd"),
  last_imsi = place_of("last_imsi"),
  count = place_of("count"),
  mcc = place_of("mcc"),
  mnc = place_of("mnc"),
  msin = place_of("msin"),
};

inline bool is_among(auto value, std::initializer_list<decltype(value)> set) {
  return std::ranges::find(set, value) != set.end();
}

inline bool is_key_field(std::optional<Field> field) {
  return is_among(field, {Field::k, Field::opc, Field::op});
}

/// Whether the field decides how a card authenticates, and may be the same for many cards.
inline bool is_card_setting(std::optional<Field> field) {
  return is_among(field,
                  {Field::opc, Field::op, Field::op_type, Field::algorithm, Field::milenage_r,
                   Field::milenage_c, Field::amf, Field::sqn, Field::ind_bits, Field::delta,
                   Field::res_bytes, Field::keccak_iterations});
}

enum class Format {
  csv,
  xlsx,
  pysim,
  srsran,
  hostapd,
  json,
  open5gs,
  pyhss,
  free5gc,
  osmo_hlr,
  vendor,
  sql,
  yaml,
  ini,
  oai,
  fhoss,
  magma,
  amarisoft,
  aether,
  ueransim,
  packetrusher,
  srsue,
  yate,
  sipp
};
enum class Radix { decimal, hex };

}  // namespace quintet::sims

namespace quintet::auc {
template <>
inline constexpr auto names<sims::Field> = sims::column_names;
template <>
inline constexpr auto names<sims::Format> = name_list("csv", "xlsx", "pysim", "srsran", "hostapd",
                                                      "json", "open5gs", "pyhss", "free5gc",
                                                      "osmo-hlr", "vendor", "sql", "yaml", "ini",
                                                      "oai", "fhoss", "magma", "amarisoft",
                                                      "aether", "ueransim", "packetrusher", "srsue",
                                                      "yate", "sipp");
template <>
inline constexpr auto names<sims::Radix> = name_list("decimal", "hex");
}  // namespace quintet::auc

namespace quintet::sims {

using auc::name_of;

/// A value for each field.
template <class T>
struct PerField {
  T& operator[](Field field) { return values[static_cast<std::size_t>(field)]; }
  const T& operator[](Field field) const { return values[static_cast<std::size_t>(field)]; }

  std::array<T, auc::names<Field>.size()> values{};
};

struct Cell {
  std::string_view text;  ///< Empty if there is no value.
  bool is_exact = false;  ///< It was marked as text, so no spreadsheet has altered it as a number.
};

/// The position of a row in its file. Both numbers count from 1, and are 0 if they do not apply.
struct Place {
  std::size_t line = 0;
  std::size_t item = 0;  ///< The position in a JSON array, or the row's id in a database.

  std::string text() const;
};

/// One subscriber as the file has it, before validation. The cells are views that are valid only
/// until the next row is read.
struct Row : PerField<Cell> {
  Place place;
  std::optional<Radix> sqn_radix;  ///< Set if the format or the column's name determines it.
  /// A phone's own file has the APNs that it asks for, and not all that it may use.
  bool is_from_phone = false;
};

/// Describes what is wrong with one row. It never quotes a cell's value, which might be a key.
struct Fault {
  Place place;
  std::string column;  ///< Empty if the fault concerns the whole row.
  std::string detail;
  auc::Code code = auc::Code::invalid_request;

  std::string text() const;
};

/// The exception that ends an import. A reader throws it for an error that concerns the whole file.
struct Refusal : std::exception {
  explicit Refusal(auc::Error cause, std::vector<Fault> rows = {})
      : error(std::move(cause)), faults(std::move(rows)) {}

  auc::Error error;
  std::vector<Fault> faults;
};

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> detail, Args&&... args) {
  throw Refusal(auc::invalid(detail, std::forward<Args>(args)...).value());
}

/// Records how a reader has interpreted its file, for the import's report.
struct ReadSummary {
  void use(Field field, std::string_view column);
  void ignore(std::string_view column);
  /// Adds a remark for the user to the report. Duplicates are dropped.
  void note(std::string text);
  /// Leaves out a subscriber that Quintet cannot serve.
  void skip(std::string_view imsi, std::string_view reason);

  Format format = Format::csv;
  PerField<std::string> columns;  ///< The file's own name for each field that it has.
  std::vector<std::string> ignored;
  std::vector<std::string> notes;
  std::size_t skipped = 0;
  std::set<Field> encrypted;       ///< The fields whose column names say that they are encrypted.
  bool has_transport_key = false;  ///< The file itself says that it has a transport key.
  bool is_encoding_guessed = false;
  double progress = 0;  ///< from 0 to 1
};

class Sink : public ReadSummary {
 public:
  virtual ~Sink() = default;

  virtual void add(const Row& row) = 0;
  virtual void reject(Fault fault) = 0;
  /// Takes a fault that every row is likely to have, so that the import should end at once.
  virtual void stop(Fault /*fault*/) {}
  /// Takes a named profile that the file defines before its rows.
  virtual void add_profile(const std::string& /*name*/, const auc::NamedProfile& /*profile*/) {}
};

/// A sink that passes each row to `look` until that returns false. It ignores all errors.
class Preview final : public Sink {
 public:
  explicit Preview(std::function<bool(const Row&)> look) : look_(std::move(look)) {}
  void run(const std::function<void(Sink&)>& read);

 private:
  struct StopReading : std::exception {};
  void add(const Row& row) override;
  void reject(Fault /*fault*/) override {}

  std::function<bool(const Row&)> look_;
};

}  // namespace quintet::sims
