// What every reader makes of its file, and where it sends it.
#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "auc/subscriber/fields.hpp"

namespace quintet::sims {

/// The names of all that a file's column can hold. They are the subscriber's fields, and a few that
/// only files have.
inline constexpr auto column_names = [] {
  std::array<std::string_view, auc::field_table.size() + 5> names{"imsi"};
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
  names[count++] = "qci";
  names[count++] = "ip_alloc";
  return names;
}();

consteval std::size_t place_of(std::string_view name) {
  std::size_t place = 0;
  while (column_names.at(place) != name) {
    ++place;
  }
  return place;
}

/// A place in `column_names`. Only those that a reader treats specially need a name here.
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
  res_bytes = place_of("res_bytes"),
  milenage_r = place_of("milenage_r"),
  milenage_c = place_of("milenage_c"),
  enabled = place_of("enabled"),
  name = place_of("name"),
  msisdn = place_of("msisdn"),
  impi = place_of("impi"),
  ambr = place_of("ambr"),
  apns = place_of("apns"),
  qci = place_of("qci"),
  ip_alloc = place_of("ip_alloc"),
};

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
  vendor
};
enum class Radix { decimal, hex };

}  // namespace quintet::sims

namespace quintet::auc {
template <>
inline constexpr auto names<sims::Field> = sims::column_names;
template <>
inline constexpr auto names<sims::Format> = name_list("csv", "xlsx", "pysim", "srsran", "hostapd",
                                                      "json", "open5gs", "pyhss", "free5gc",
                                                      "osmo-hlr", "vendor");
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
  std::string_view text;  ///< empty if there is no value
  bool is_exact = false;  ///< marked as text, so no spreadsheet has taken it for a number
};

/// Both count from 1, and are 0 where they do not apply.
struct Place {
  std::size_t line = 0;
  std::size_t item = 0;  ///< in a JSON array, or the id in a database

  std::string text() const;
};

/// One subscriber as its file has it, not yet checked. The views last until the next row.
struct Row : PerField<Cell> {
  Place place;
  std::optional<Radix> sqn_radix;  ///< where the format fixes it
};

/// What is wrong with one row. It never holds a cell's value, which might be a key.
struct Fault {
  Place place;
  std::string column;  ///< empty if it is the row as a whole
  std::string detail;
  auc::Code code = auc::Code::invalid_request;

  std::string text() const;
};

/// Ends an import. A reader throws it for a fault that is not one row's.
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

/// How a reader has understood its file.
struct Reading {
  void use(Field field, std::string_view column);
  void ignore(std::string_view column);
  /// Something that the user should know. Each is kept once.
  void note(std::string text);
  /// Leaves out a subscriber that Quintet cannot serve.
  void skip(std::string_view imsi, std::string_view reason);

  Format format = Format::csv;
  PerField<std::string> columns;  ///< what the file calls each field that it has
  std::vector<std::string> ignored;
  std::vector<std::string> notes;
  std::size_t skipped = 0;
  std::set<Field> encrypted;       ///< by their columns' names
  bool has_transport_key = false;  ///< by its header
  bool is_encoding_guessed = false;
  double progress = 0;  ///< from 0 to 1
};

class Sink : public Reading {
 public:
  virtual ~Sink() = default;

  virtual void add(const Row& row) = 0;
  virtual void reject(Fault fault) = 0;
};

/// Looks at a file's rows until `look` returns false, and minds no fault.
class Preview final : public Sink {
 public:
  explicit Preview(std::function<bool(const Row&)> look) : look_(std::move(look)) {}
  void at(const std::function<void(Sink&)>& read);

 private:
  struct Enough : std::exception {};
  void add(const Row& row) override;
  void reject(Fault /*fault*/) override {}

  std::function<bool(const Row&)> look_;
};

}  // namespace quintet::sims
