#include "storage/sim_files/export.hpp"

#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>
#include <fmt/format.h>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/json/field_json.hpp"
#include "storage/json/service_json.hpp"
#include "storage/sim_files/columns.hpp"
#include "storage/sim_files/formats/open5gs.hpp"
#include "storage/sim_files/phone_files.hpp"
#include "storage/sim_files/unicode.hpp"

namespace quintet::sims {
namespace {

namespace json = boost::json;
using auc::Algorithm;
using auc::Subscriber;

std::string hex(const auc::Key& key) {
  return auc::to_hex(key.expose());
}

// Quotes a CSV cell where needed, and marks it as text if it needs that or `is_forced` is true.
std::string csv_text(std::string_view text, bool is_forced = false) {
  is_forced = is_forced || needs_text_marker(text);
  if (!is_forced && text.find_first_of(",;\t|\"\r\n") == std::string::npos) {
    return std::string(text);
  }
  std::string cell = is_forced ? "\"'" : "\"";
  for (const char c : text) {
    cell.append(c == '"' ? 2 : 1, c);
  }
  return cell + '"';
}

// In any column but the name, an import takes a word such as NULL for no value, and takes an
// apostrophe at the end of a marked cell for a part of the marker.
std::string csv_word(const std::string& text) {
  const bool is_marked = !text.empty() && (is_null_value(text) || needs_text_marker(text));
  return csv_text(is_marked && text.ends_with('\'') ? text + '\'' : text, is_marked);
}

bool is_exported(const auc::FieldSpec& field, bool with_keys) {
  using enum auc::FieldSpec::Exposure;
  return field.exposure == shown || (with_keys && field.exposure == secret);
}

std::string csv_header(bool with_keys) {
  std::string header = "imsi";
  for (const auc::FieldSpec& field : auc::field_table) {
    if (is_exported(field, with_keys)) {
      header.append(",").append(field.name == "milenage" ? "milenage_r,milenage_c" : field.name);
    }
  }
  return header + '\n';
}

// The operator's constants take two columns.
std::string csv_constants(const auc::Credentials& card) {
  if (!card.constants) {
    return ",";
  }
  std::vector<std::string> rotations;
  for (const unsigned bits : card.constants->r) {
    rotations.push_back(std::to_string(bits));
  }
  std::vector<std::string> constants;
  std::ranges::transform(card.constants->c, std::back_inserter(constants), auc::to_hex);
  return fmt::format("{},{}", auc::join(rotations, " "), auc::join(constants, " "));
}

template <class T>
std::string csv_cell(const auc::FieldSpec& field, const auc::Accessor<T>& accessor,
                     const Subscriber& subscriber) {
  const T& value = accessor.get(subscriber);
  if constexpr (std::is_same_v<T, auc::Key>) {
    return key_cell(value);
  } else if constexpr (std::is_same_v<T, auc::Password>) {
    return csv_text(escape_controls(value.expose()),
                    !value.empty() && is_null_value(value.expose()));
  } else if constexpr (std::is_same_v<T, milenage::Constants>) {
    return csv_constants(subscriber.credentials);
  } else if constexpr (std::is_enum_v<T>) {
    return std::string(auc::name_of(value));
  } else if constexpr (std::is_same_v<T, auc::Amf>) {
    return auc::to_hex(value);
  } else if constexpr (std::is_integral_v<T>) {
    return fmt::to_string(value);
  } else if constexpr (std::is_same_v<T, std::string>) {
    return field.name == "name" ? csv_text(escape_controls(value)) : csv_word(value);
  } else if constexpr (std::is_same_v<T, std::vector<std::string>>) {
    return csv_text(auc::join(value, " "));
  } else {
    return has_default_value(accessor, subscriber)
               ? ""
               : csv_text(serialize(storage::stored_value(field, subscriber)));
  }
}

std::string csv_row(const Subscriber& subscriber, bool with_keys) {
  std::string row = imsi_cell(subscriber.imsi);
  auc::for_each_field([&](const auc::FieldSpec& field, const auto& accessor) {
    if (is_exported(field, with_keys)) {
      row.append(",").append(csv_cell(field, accessor, subscriber));
    }
  });
  return row + '\n';
}

// Writes a subscriber in the form that POST /v1/subscribers accepts. The card's settings come
// first, and then those other fields that differ from their defaults.
std::string json_item(const Subscriber& subscriber, bool with_keys) {
  json::object item{{"imsi", subscriber.imsi.text()}};
  for (const bool wants_settings : {true, false}) {
    auc::for_each_field(
        [&]<class T>(const auc::FieldSpec& field, const auc::Accessor<T>& accessor) {
          constexpr bool is_setting = std::is_scalar_v<T> || std::is_same_v<T, auc::Amf>;
          if (is_setting == wants_settings && is_exported(field, with_keys) &&
              (is_setting || !has_default_value(accessor, subscriber))) {
            item[field.name] = storage::stored_value(field, subscriber);
          }
        });
  }
  return serialize(item);
}

// Quintet stores the last SQN used. srsRAN and Open5GS use the stored SQN first and increment it
// afterwards, so they need the next one.
auc::Sqn next_sqn(const Subscriber& subscriber) {
  const auc::SqnScheme& scheme = subscriber.credentials.scheme;
  return scheme.seq_left(subscriber.sqn) > 0 ? scheme.after(subscriber.sqn, 1, 0) : subscriber.sqn;
}

// The name is sanitised, because srsRAN does not support quoting and treats # as a comment.
std::string srsran_row(const Subscriber& subscriber) {
  const auc::Credentials& card = subscriber.credentials;
  std::string name =
      subscriber.profile.name.empty() ? subscriber.imsi.text() : subscriber.profile.name;
  std::ranges::replace_if(
      name, [](char c) { return auc::is_control(c) || c == ',' || c == '"'; }, '_');
  if (std::string_view("#=+-@' ").find(name.front()) != std::string::npos) {
    name.insert(0, 1, '_');
  }
  const std::vector<auc::Apn>& apns = subscriber.profile.service.apns();
  const auc::Apn apn = apns.empty() ? auc::Apn() : apns.front();
  return fmt::format("{},{},{},{},opc,{:0>32},{},{:012x},{},{}\n", name,
                     card.algorithm == Algorithm::milenage ? "mil" : "xor", subscriber.imsi.text(),
                     hex(card.k), hex(card.opc), auc::to_hex(card.amf), next_sqn(subscriber),
                     apn.qci, apn.ipv4 ? storage::address_text(*apn.ipv4) : "dynamic");
}

std::string hostapd_row(const Subscriber& subscriber) {
  const auc::Credentials& card = subscriber.credentials;
  return fmt::format("{} {} {} {} {:012x}{}\n", subscriber.imsi.text(), hex(card.k), hex(card.opc),
                     auc::to_hex(card.amf), subscriber.sqn,
                     card.res_bytes == 8 ? "" : fmt::format(" {}", card.res_bytes));
}

// Writes one line of JSON that mongoimport can load into Open5GS's database.
std::string open5gs_row(const Subscriber& subscriber, bool with_keys) {
  const auc::Credentials& card = subscriber.credentials;
  const auc::ServiceProfile& settings = subscriber.profile.service;
  json::array msisdns;
  for (const std::string& msisdn : subscriber.profile.msisdns()) {
    msisdns.emplace_back(msisdn.substr(msisdn.starts_with('+') ? 1 : 0));
  }
  json::object sqn;
  sqn["$numberLong"] = std::to_string(next_sqn(subscriber));
  const json::object security{{"k", hex(card.k)},
                              {"op", nullptr},
                              {"opc", hex(card.opc)},
                              {"amf", auc::to_hex(card.amf)},
                              {"sqn", sqn}};
  json::object row{{"imsi", subscriber.imsi.text()},
                   {"msisdn", msisdns},
                   {"security", security},
                   {"access_restriction_data", settings.access_restriction_data()},
                   {"subscriber_status", card.enabled ? 0 : 1},
                   {"network_access_mode",
                    settings.network_access_mode == auc::NetworkAccessMode::only_packet ? 2 : 0},
                   {"subscribed_rau_tau_timer", 12},
                   {"schema_version", 1}};
  const json::object service = open5gs::members_for(settings, !with_keys);
  if (!with_keys) {
    row.erase("security");
  }
  row.insert(service.begin(), service.end());
  return serialize(row) + '\n';
}

// The profiles come first, because an import needs them before the subscribers that name them.
std::string json_start(const auc::Profiles& profiles) {
  json::array all;
  for (const auto& [name, profile] : profiles.all()) {
    if (name != auc::default_profile_name || *profile != auc::built_in_profile()) {
      all.push_back(storage::to_json(name, *profile));
    }
  }
  return fmt::format(R"({{{}"subscribers":[)",
                     all.empty() ? "" : fmt::format("\"profiles\":{},\n", serialize(all)));
}

bool is_native_format(ExportFormat format) {
  return format == ExportFormat::csv || format == ExportFormat::json;
}

// Returns the reason why the program that reads `format` would serve this card wrongly, or an empty
// string if the card can be exported.
std::string_view reason_to_omit(ExportFormat format, const auc::Credentials& card) {
  if (is_native_format(format)) {
    return "";
  }
  if (!card.enabled) {
    return "it is disabled, and would be served there";
  }
  if (card.algorithm == Algorithm::none) {
    return "it has no card";
  }
  if (!card.is_standard_milenage() &&
      ((format != ExportFormat::srsran && format != ExportFormat::srsue) ||
       card.algorithm != Algorithm::xor_3g)) {
    return "the format lacks its algorithm or its constants";
  }
  return card.res_bytes != 8 && format != ExportFormat::hostapd ? "the format lacks its res_bytes"
                                                                : "";
}

}  // namespace

std::string imsi_cell(auc::Imsi imsi) {
  const std::string text = imsi.text();
  return text.size() < auc::Imsi::max_digits ? "'" + text : text;
}

std::string key_cell(const auc::Key& key) {
  const std::string text = hex(key);
  return is_rounded(text) ? "'" + text : text;
}

auc::Result<> check_exportable(ExportFormat format, bool with_keys) {
  if (!is_native_format(format) && format != ExportFormat::open5gs && !with_keys) {
    return auc::invalid("the format {} is of no use without the keys; add --with-keys",
                        name_of(format));
  }
  return {};
}

ExportedPart export_page(ExportFormat format, const auc::PageQuery& query, const auc::Page& page,
                         const auc::Profiles& profiles) {
  ExportedPart part;
  if (!query.after && is_native_format(format)) {
    part.text = format == ExportFormat::csv ? csv_header(query.with_keys) : json_start(profiles);
  }
  if (!query.after && format == ExportFormat::pysim) {
    part.text = pysim_header;
  }
  const auto add_file = [&](const Subscriber& subscriber, std::string_view kind, std::string text) {
    part.text += text;
    part.files[fmt::format("{}.{}", subscriber.imsi.text(), kind)] = std::move(text);
  };
  for (const Subscriber& subscriber : page.subscribers) {
    // A program that gets no keys authenticates nobody, so every card will do.
    if (const std::string_view why = reason_to_omit(format, subscriber.credentials);
        query.with_keys && !why.empty()) {
      part.left_out.push_back(fmt::format("{}: {}", subscriber.imsi.text(), why));
      continue;
    }
    switch (format) {
      case ExportFormat::csv:
        part.text += csv_row(subscriber, query.with_keys);
        break;
      case ExportFormat::json:
        part.text += (query.after || part.exported > 0 ? ",\n" : "\n") +
                     json_item(subscriber, query.with_keys);
        break;
      case ExportFormat::srsran:
        part.text += srsran_row(subscriber);
        break;
      case ExportFormat::hostapd:
        part.text += hostapd_row(subscriber);
        break;
      case ExportFormat::open5gs:
        part.text += open5gs_row(subscriber, query.with_keys);
        break;
      case ExportFormat::pysim:
        part.text += pysim_row(subscriber);
        break;
      case ExportFormat::ueransim:
        add_file(subscriber, "yaml", ueransim_file(subscriber));
        break;
      case ExportFormat::srsue:
        add_file(subscriber, "conf", srsue_file(subscriber));
        break;
      case ExportFormat::packetrusher:
        add_file(subscriber, "yml", packetrusher_file(subscriber));
        break;
    }
    ++part.exported;
  }
  if (!page.more && format == ExportFormat::json) {
    part.text += "\n]}\n";
  }
  return part;
}

}  // namespace quintet::sims
