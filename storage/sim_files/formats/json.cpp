// Reads Quintet's own JSON and that of Open5GS, PyHSS and free5GC. Each member is identified by its
// dotted path, such as "security.k".
#include <unordered_map>

#include <simdjson.h>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/json/field_json.hpp"
#include "storage/json/service_json.hpp"
#include "storage/sim_files/columns.hpp"
#include "storage/sim_files/formats/formats.hpp"
#include "storage/sim_files/formats/json_objects.hpp"
#include "storage/sim_files/formats/open5gs.hpp"
#include "storage/sim_files/unicode.hpp"

namespace quintet::sims {
namespace {

using Json = simdjson::dom::element;

constexpr std::size_t max_object_bytes = 1 << 20;
constexpr std::size_t max_path_bytes = 100;
constexpr std::size_t max_paths = 1000;

struct Path {
  std::string_view name;
  std::optional<Field> field;
  Format format = Format::json;  ///< The format that this path identifies.
  bool is_encrypted = false;
};

// A path that is not listed here is looked up like the name of a CSV column.
constexpr std::array<Path, 18> paths{{
    {"security.k", Field::k, Format::open5gs},
    {"security.opc", Field::opc, Format::open5gs},
    {"security.op", Field::op, Format::open5gs},
    {"security.amf", Field::amf, Format::open5gs},
    {"security.sqn", Field::sqn, Format::open5gs},
    {"auc_id", std::nullopt, Format::pyhss},
    {"subscriber_status", Field::enabled},
    {"access_restriction_data", Field::access_restrictions},
    {"encTopcKey", Field::opc, Format::free5gc},
    {"ueId", Field::imsi, Format::free5gc},
    // Despite its name, this key is not encrypted.
    {"encPermanentKey", Field::k, Format::free5gc},
    {"encOpcKey", Field::opc, Format::free5gc},
    {"permanentKey.permanentKeyValue", Field::k, Format::free5gc},
    {"opc.opcValue", Field::opc, Format::free5gc},
    {"milenage.op.opValue", Field::op, Format::free5gc},
    {"sequenceNumber", Field::sqn, Format::free5gc},
    {"sequenceNumber.sqn", Field::sqn, Format::free5gc},
    {"sequenceNumber.indLength", Field::ind_bits, Format::free5gc},
}};

Path meaning_of(std::string_view name) {
  // free5GC's web console puts this prefix before its paths.
  constexpr std::string_view web_console = "AuthenticationSubscription.";
  name.remove_prefix(auc::starts_with_ignoring_case(name, web_console) ? web_console.size() : 0);
  for (const Path& path : paths) {
    if (auc::equal_ignoring_case(path.name, name)) {
      return path;
    }
  }
  const Column column = Column::named(name);
  return {.field = column.trait == Column::op_or_opc ? std::nullopt : column.field,
          .is_encrypted = column.trait == Column::encrypted};
}

// Appends a JSON value as text. The items of a list are separated by spaces.
void append_text(std::string& text, Json json) {
  std::string_view string;
  simdjson::dom::array items;
  if (json.get(string) == simdjson::SUCCESS) {
    text += string;
  } else if (json.get(items) == simdjson::SUCCESS) {
    for (const Json item : items) {
      append_text(text += text.empty() ? "" : " ", item);
    }
  } else if (!json.is_null()) {
    text += simdjson::minify(json);
  }
}

// Reads {"low": ..., "high": ...}, which is how MongoDB's Node.js driver prints a 64-bit number.
std::optional<std::uint64_t> long_in(Json json) {
  std::int64_t low = 0;
  std::uint64_t high = 0;
  if (json["low"].get(low) != simdjson::SUCCESS || json["high"].get(high) != simdjson::SUCCESS) {
    return std::nullopt;
  }
  return high << 32 | static_cast<std::uint32_t>(low);
}

// Names the bits of Access-Restriction-Data. What is left over stays a number, which is refused.
std::string restrictions_in(const std::string& number) {
  const std::uint64_t bits = auc::parse_number(number).value_or(UINT64_MAX);
  std::string names;
  for (std::size_t bit = 0; bit < auc::names<auc::Access>.size(); ++bit) {
    if ((bits >> bit & 1) != 0) {
      names.append(auc::names<auc::Access>[bit]).append(" ");
    }
  }
  return bits >> auc::names<auc::Access>.size() == 0 ? names : number;
}

void read_named_profile(std::string_view text, Place place, Sink& sink) {
  simdjson::dom::parser parser;
  Json json;
  if (text.size() > max_object_bytes ||
      parser.parse(text.data(), text.size()).get(json) != simdjson::SUCCESS) {
    refuse("profile {} of the file is not valid JSON", place.item);
  }
  storage::ObjectReader fields(json, storage::profile_fields);
  const std::string name(fields.text("name").value_or(""));
  if (const std::string problem = name.empty() ? "is required" : auc::check_profile_name(name);
      !problem.empty()) {
    fields.reject("name", problem);
  }
  const auc::NamedProfile profile = read_profile(fields, {});
  if (const auc::Result<> valid = fields.error() ? auc::fail(*fields.error()) : profile.check();
      !valid) {
    refuse("profile {} of the file: {}", place.item, valid.error().detail);
  }
  sink.add_profile(name, profile);
}

class SubscriberReader {
 public:
  explicit SubscriberReader(Sink& sink) : sink_(sink) {}

  void read(std::string_view text, Place place) {
    Json json;
    if (text.size() > max_object_bytes) {
      return sink_.reject({place, "", "the object is over 1 MiB, so it is not one subscriber"});
    }
    if (parser_.parse(text.data(), text.size()).get(json) != simdjson::SUCCESS) {
      return sink_.reject({place, "",
                           "the object is not valid JSON; check its commas and quotes, put "
                           "an IMSI in quotes, and use mongoexport, not the mongo shell"});
    }
    row_ = {.place = place};
    is_faulty_ = false;
    is_open5gs_ = json["security"].is_object();
    visit(json, false);
    if (sink_.format == Format::pyhss) {
      check_pyhss();
    }
    if (!is_faulty_) {
      sink_.add(row_);
    }
  }

 private:
  // Passes a part of the service profile to the validator whole, as JSON text. Returns false if the
  // current path is not such a part.
  bool take_service(Json json) {
    if (path_ == "slice") {
      set({.field = Field::apns}, open5gs::apns_from(json), false);
    } else if (path_ == "ambr" && is_open5gs_) {
      set({.field = Field::ambr}, open5gs::ambr_from(json), false);
    } else if (storage::is_nested_field(path_)) {
      set({.field = auc::from_name<Field>(path_)}, json.is_null() ? "" : simdjson::minify(json),
          false);
    } else {
      return false;
    }
    return true;
  }

  void visit(Json json, bool is_number) {
    if (take_service(json)) {
      return;
    }
    simdjson::dom::object members;
    if (json.get(members) != simdjson::SUCCESS || path_.size() > max_path_bytes) {
      return take(json, is_number || json.is_number());
    }
    if (const auto number = long_in(json); number && look_up().field) {
      return set(look_up(), std::to_string(*number), true);
    }
    const std::size_t size = path_.size();
    for (const simdjson::dom::key_value_pair member : members) {
      // MongoDB's type wrappers, such as $numberLong, are not part of the path.
      const bool is_type = member.key.starts_with('$');
      if (!is_type) {
        path_.append(size > 0 ? "." : "").append(member.key.substr(0, max_path_bytes * 2));
      }
      visit(member.value, is_type);
      path_.resize(size);
    }
  }

  Path look_up() {
    if (const auto known = known_.find(path_); known != known_.end()) {
      return known->second;
    }
    const Path path = meaning_of(path_);
    if (known_.size() < max_paths) {
      known_.emplace(path_, path);
    }
    if (!path.field) {
      sink_.ignore(path_);
    } else if (path.is_encrypted) {
      sink_.encrypted.insert(*path.field);
    }
    sink_.format = sink_.format == Format::json ? path.format : sink_.format;
    return path;
  }

  void take(Json json, bool is_number) {
    const Path path = look_up();
    if (!path.field) {
      return;
    }
    if (path.field == Field::msisdn && json.at(1).error() == simdjson::SUCCESS) {
      value_.clear();
      append_text(value_, json);
      set({.field = Field::other_msisdns}, value_.substr(value_.find(' ') + 1), false);
      json = json.at(0).value_unsafe();
    }
    value_.clear();
    append_text(value_, json);
    if (is_number && value_.ends_with(".0")) {
      value_.resize(value_.size() - 2);
    }
    if (path.name == "subscriber_status") {  // In Open5GS, 1 means that the subscriber is barred.
      value_ = value_ == "1" ? "false" : "";
    }
    if (path.name == "access_restriction_data") {
      value_ = restrictions_in(value_);
    }
    if (path.field == Field::network_access_mode && is_number) {  // TS 29.272 7.3.21
      value_ = name_of(value_ == "2" ? auc::NetworkAccessMode::only_packet
                                     : auc::NetworkAccessMode::packet_and_circuit);
    }
    set(path,
        path.field == Field::name || path.field == Field::password ? value_ : trim_padding(value_),
        is_number);
  }

  void set(const Path& path, std::string_view text, bool is_number) {
    const Field field = *path.field;
    if (text.empty()) {
      return;
    }
    if (!row_[field].text.empty() && row_[field].text != text) {
      return reject(path_, fmt::format("{} is given twice, with different values", name_of(field)));
    }
    sink_.use(field, path_);
    row_[field] = {texts_[field] = text, !is_number};
    if (field == Field::sqn && (is_number || path.format != Format::json)) {
      row_.sqn_radix = !is_number && path.format == Format::free5gc ? Radix::hex : Radix::decimal;
    }
  }

  void check_pyhss() {
    row_.sqn_radix = Radix::decimal;
    if (row_[Field::k].text.empty()) {
      reject("ki",
             "the keys are missing: PyHSS strips them from /auc/list unless enable_insecure_auc "
             "is set under api in its config.yaml");
    } else if (row_[Field::imsi].text.empty()) {
      reject("imsi",
             "imsi is missing: PyHSS may keep it only in /subscriber/list; copy it from the "
             "subscriber there that has this auc_id");
    }
  }

  void reject(std::string_view column, std::string detail) {
    is_faulty_ = true;
    sink_.reject({row_.place, auc::redact(column), std::move(detail)});
  }

  Sink& sink_;
  simdjson::dom::parser parser_;
  std::unordered_map<std::string, Path> known_;
  std::string path_;
  std::string value_;
  PerField<std::string> texts_;
  Row row_;
  bool is_open5gs_ = false;
  bool is_faulty_ = false;
};

}  // namespace

// A leading [ is not enough, because the title line of a text file may start with one too.
bool is_json(std::string_view text) {
  text = auc::trim(text);
  const std::string_view next = auc::trim(text.substr(text.empty() ? 0 : 1));
  return text.starts_with('{') ||
         (text.starts_with('[') && (next.starts_with('{') || next.starts_with(']')));
}

void read_json(std::string_view file, const Options& options, Sink& sink) {
  sink.format = options.format.value_or(Format::json);
  SubscriberReader reader(sink);
  for_each_object(
      file,
      [&](std::string_view object, Place place) {
        sink.progress =
            static_cast<double>(object.data() - file.data()) / static_cast<double>(file.size());
        reader.read(object, place);
      },
      [&](std::string_view object, Place place) { read_named_profile(object, place, sink); });
}

}  // namespace quintet::sims
