// Reads the subscribers of a document, once that is JSON. Each member is identified by its dotted
// path, such as "security.k".
#include <unordered_map>

#include <simdjson.h>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/json/field_json.hpp"
#include "storage/json/service_json.hpp"
#include "storage/sim_files/columns.hpp"
#include "storage/sim_files/documents/search.hpp"
#include "storage/sim_files/foreign_values.hpp"
#include "storage/sim_files/formats/formats.hpp"
#include "storage/sim_files/formats/json_text.hpp"
#include "storage/sim_files/formats/open5gs.hpp"
#include "storage/sim_files/unicode.hpp"

namespace quintet::sims {
namespace {

using Json = simdjson::dom::element;

constexpr std::size_t max_object_bytes = 1 << 20;
constexpr std::size_t max_paths = 1000;

// What a path means, and the format that it identifies.
struct Path {
  Column column;
  Format format = Format::json;
};

struct KnownPath {
  std::string_view name;
  Field field;
  Format format;
};

// A path that is not listed here is looked up like the name of a CSV column.
constexpr auto known_paths = std::to_array<KnownPath>({
    {"security.k", Field::k, Format::open5gs},
    {"security.opc", Field::opc, Format::open5gs},
    {"security.op", Field::op, Format::open5gs},
    {"security.amf", Field::amf, Format::open5gs},
    {"security.sqn", Field::sqn, Format::open5gs},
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
});

Path meaning_of(const std::string& path) {
  // free5GC's web console puts this prefix before its paths.
  constexpr std::string_view web_console = "AuthenticationSubscription.";
  std::string_view name = path;
  name.remove_prefix(auc::starts_with_ignoring_case(name, web_console) ? web_console.size() : 0);
  for (const KnownPath& known : known_paths) {
    if (auc::equal_ignoring_case(known.name, name)) {
      return {{path, known.field}, known.format};
    }
  }
  Column column = Column::named(name);
  column.name = path;
  return {column};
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
  /// `usual` is the product of any subscriber that has no signature of its own.
  SubscriberReader(const Options& options, Sink& sink, const Product* usual)
      : options_(options), sink_(sink), row_(sink), usual_(usual) {}

  void read(const Found& found) {
    Json json;
    if (found.object.size() > max_object_bytes) {
      return sink_.reject(
          {found.place, "", "the object is over 1 MiB, so it is not one subscriber"});
    }
    if (parser_.parse(found.object.data(), found.object.size()).get(json) != simdjson::SUCCESS) {
      return sink_.reject(
          {found.place, "", "the object is not valid; check its commas and quotes"});
    }
    choose_product(json, found.name);
    row_.start(found.place, product_);
    is_open5gs_ =
        json["security"].is_object() || json["slice"].is_array() || json["pdn"].is_array();
    visit(json, false);
    if (!row_.has(Field::imsi) && is_imsi_as_name(found.name)) {
      set({"(its name)", Field::imsi}, found.name);
    }
    for (std::size_t i = found.around.size(); i > 0; --i) {
      const Member& outer = found.around[i - 1];
      std::string text(outer.value);
      std::erase(text, '"');
      if (!is_ignored(outer.name, options_) && text != "null") {
        take_from_around(column_for(Column::named(outer.name), nullptr, options_), text);
      }
    }
    row_.finish();
  }

 private:
  // The subscribers of one file nearly always have the same names.
  void choose_product(Json json, std::string_view name) {
    std::string all(is_imsi_as_name(name) ? listed_by_imsi : name.substr(0, max_path_bytes));
    for (const simdjson::dom::key_value_pair member : simdjson::dom::object(json)) {
      all.append("\n").append(member.key);
    }
    if (all == last_names_) {
      return;
    }
    std::vector<std::string> names = auc::split(all, '\n');
    std::ranges::transform(names, names.begin(), normalised_name);
    last_names_ = std::move(all);
    const Product* const found = find_product(names, options_);
    if (const Product* const product = found != nullptr ? found : usual_; product != product_) {
      product_ = product;
      known_.clear();
    }
    note_format(product_ != nullptr ? product_->format : Format::json);
  }

  void note_format(Format format) {
    const bool is_general =
        sink_.format == Format::json || sink_.format == Format::yaml || sink_.format == Format::ini;
    sink_.format = is_general && format != Format::json ? format : sink_.format;
  }

  // A value around the subscribers may be meant for them all, but only the user can say so.
  void take_from_around(const Column& column, std::string_view text) {
    if (column.field && options_.columns.contains(*column.field)) {
      if (!row_.has(*column.field)) {
        set(column, text);
      }
    } else if (column.field && !row_.has(*column.field)) {
      row_.take({column.name}, {text});
    }
  }

  // Passes a part of the service profile to the validator whole, as JSON text. Returns false if the
  // current path is not such a part.
  bool take_service(Json json) {
    const bool is_open5gs = is_open5gs_ && (path_ == "slice" || path_ == "pdn" || path_ == "ambr");
    if (path_.empty() || (!is_open5gs && !look_up().column.field) || is_ignored(path_, options_)) {
      return false;
    }
    if (is_open5gs) {
      set({path_, path_ == "ambr" ? Field::ambr : Field::apns},
          path_ == "ambr" ? open5gs::ambr_from(json) : open5gs::apns_from(json, path_ == "pdn"));
      std::string path = path_;
      for_each_leaf(json, path, [&](const std::string& leaf, std::string_view /*text*/) {
        if (!open5gs::is_read(leaf)) {
          sink_.ignore(leaf);
        }
      });
    } else if (storage::is_nested_field(path_) && !json.is_string()) {
      set({path_, auc::from_name<Field>(path_)}, json.is_null() ? "" : simdjson::minify(json));
    } else if (look_up().column.field == Field::apns && json.at(0).is_object()) {
      take_foreign_apns(json);
    } else {
      return false;
    }
    return true;
  }

  void take_foreign_apns(Json list) {
    ApnList apns;
    for (const Json apn : simdjson::dom::array(list)) {
      std::string path;
      for_each_leaf(apn, path, [&](const std::string& leaf, std::string_view text) {
        if (!apns.set(leaf, text)) {
          sink_.ignore(path_ + '.' + leaf);
        }
      });
      apns.end_apn();
    }
    set({path_, Field::apns}, apns.text());
  }

  void visit(Json json, bool is_number) {
    if (!json.is_object() && !json.is_array()) {
      return take(json, is_number || json.is_number());
    }
    if (take_service(json)) {
      return;
    }
    if (json.is_array() && !look_up().column.field) {
      for (const Json item : simdjson::dom::array(json)) {
        visit(item, is_number);
      }
      return;
    }
    simdjson::dom::object members;
    if (json.get(members) != simdjson::SUCCESS || path_.size() > max_path_bytes) {
      return take(json, is_number);
    }
    if (const auto number = long_in(json); number && look_up().column.field) {
      return set_value(look_up(), std::to_string(*number), true);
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

  // The result is valid until the next call.
  const Path& look_up() {
    if (const auto known = known_.find(path_); known != known_.end()) {
      return known->second;
    }
    Path path = meaning_of(path_);
    path.column = column_for(path.column, product_, options_);
    if (path.column.trait == Column::encrypted) {
      sink_.encrypted.insert(*path.column.field);
    }
    note_format(path.format);
    if (known_.size() == max_paths) {
      known_.clear();
    }
    return known_.emplace(path_, std::move(path)).first->second;
  }

  void take(Json json, bool is_number) {
    const Path& path = look_up();
    const std::optional<Field> field = path.column.field;
    value_.clear();
    append_text(value_, json);
    if (!field) {
      sink_.ignore(path_);
      return row_.take(path.column, {trim_padding(value_)});
    }
    if (path.column.trait == Column::op_or_opc && !value_.empty() && !has_op_type()) {
      return row_.reject(
          path_, fmt::format("this may be OP or OPc; give --column op={0} or --column opc={0}",
                             auc::quote(path_)));
    }
    if (field == Field::msisdn && json.at(1).error() == simdjson::SUCCESS) {
      set({path_, Field::other_msisdns}, value_.substr(value_.find(' ') + 1));
      value_.clear();
      append_text(value_, json.at(0).value_unsafe());
    }
    const bool is_free_text = field == Field::name || field == Field::password;
    set_value(path, is_free_text ? value_ : without_fraction(trim_padding(value_)), is_number);
  }

  bool has_op_type() const {
    return std::ranges::any_of(auc::split(last_names_, '\n'), [&](const std::string& name) {
      return column_for(Column::named(name), product_, options_).field == Field::op_type;
    });
  }

  void set(const Column& column, std::string_view text, bool is_exact = true) {
    if (!text.empty() && !row_.has(*column.field)) {
      sink_.use(*column.field, column.name);
    }
    row_.take(column, {text, is_exact});
  }

  void set_value(const Path& path, std::string_view text, bool is_number) {
    set(path.column, text, !is_number);
    const bool is_fixed = product_ != nullptr && product_->sqn_radix;
    if (path.column.field == Field::sqn && !is_fixed && !path.column.radix &&
        (is_number || path.format != Format::json)) {
      row_.set_sqn_radix(!is_number && path.format == Format::free5gc ? Radix::hex
                                                                      : Radix::decimal);
    }
  }

  const Options& options_;
  Sink& sink_;
  RowBuilder row_;
  const Product* usual_;
  simdjson::dom::parser parser_;
  const Product* product_ = nullptr;
  std::string last_names_;
  std::unordered_map<std::string, Path> known_;
  std::string path_;
  std::string value_;
  bool is_open5gs_ = false;
};

}  // namespace

void read_json(std::string_view file, const Options& options, Sink& sink) {
  // Amarisoft's XOR cards need no sim_algo, so it may be only another card that shows the product.
  const bool is_amarisoft = file.find(R"("sim_algo")") != std::string::npos;
  SubscriberReader reader(
      options, sink,
      is_amarisoft ? find_product(std::array{std::string("simalgo")}, options) : nullptr);
  find_subscribers(
      file, options, sink, [&](const Found& found) { reader.read(found); },
      [&](const Found& found) { read_named_profile(found.object, found.place, sink); });
}

}  // namespace quintet::sims
