#include "storage/sims/export.hpp"

#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>
#include <fmt/format.h>

#include "auc/hex.hpp"
#include "auc/text.hpp"
#include "storage/service_json.hpp"
#include "storage/sims/columns.hpp"
#include "storage/sims/formats/open5gs.hpp"
#include "storage/sims/unicode.hpp"

namespace quintet::sims {
namespace {

namespace json = boost::json;
using auc::Algorithm;
using auc::Subscriber;

std::string hex(const auc::Key& key) {
  return auc::to_hex(key.expose());
}

std::vector<std::string> hex_constants(const milenage::Constants& constants) {
  std::vector<std::string> texts;
  std::ranges::transform(constants.c, std::back_inserter(texts), auc::to_hex);
  return texts;
}

// An apostrophe keeps a spreadsheet from running it as a formula, and an import from trimming it.
std::string csv_text(std::string_view text) {
  const bool is_forced =
      !text.empty() &&
      (std::string_view("=+-@'").find(text.front()) != std::string::npos || unpadded(text) != text);
  if (!is_forced && text.find_first_of(",;\t|\"\r\n") == std::string::npos) {
    return std::string(text);
  }
  std::string cell = is_forced ? "\"'" : "\"";
  for (const char c : text) {
    cell.append(c == '"' ? 2 : 1, c);
  }
  return cell + '"';
}

// Only what differs from the default.
json::object own_service(const auc::ServiceProfile& service) {
  static const json::object usual = storage::to_json(auc::ServiceProfile());
  json::object own;
  if (service != auc::ServiceProfile()) {
    for (const json::key_value_pair& member : storage::to_json(service)) {
      if (member.value() != usual.at(member.key())) {
        own.insert(member);
      }
    }
  }
  return own;
}

std::string csv_header(bool with_keys) {
  return fmt::format(
      "imsi,{}algorithm,amf,sqn,ind_bits,delta,res_bytes,keccak_iterations,enabled,name,msisdn,"
      "iccid,impi,impu,ambr,apns,ifc{}\n",
      with_keys ? "k,opc," : "", with_keys ? ",milenage_r,milenage_c" : "");
}

std::string csv_row(const Subscriber& subscriber, bool with_keys) {
  const auc::Credentials& card = subscriber.credentials;
  const auc::Profile& profile = subscriber.profile;
  // What an import would take for a spreadsheet's damage is marked as right.
  const auto exact = [](const std::string& text, bool needs_mark) {
    return needs_mark ? "'" + text : text;
  };
  const auto key = [&](const auc::Key& value) { return exact(hex(value), is_rounded(hex(value))); };
  const std::string imsi = subscriber.imsi.text();
  std::string row = exact(imsi, imsi.size() < auc::Imsi::max_digits);
  if (with_keys) {
    row += fmt::format(",{},{}", key(card.k), key(card.opc));
  }
  row += fmt::format(",{},{},{},{},{},{},{},{},{},{},{},{},{}", name_of(card.algorithm),
                     auc::to_hex(card.amf), subscriber.sqn, card.scheme.ind_bits, card.scheme.delta,
                     card.res_bytes, card.keccak_iterations, card.enabled, csv_text(profile.name),
                     csv_text(profile.msisdn), profile.iccid, csv_text(profile.impi),
                     csv_text(fmt::to_string(fmt::join(profile.impu, " "))));
  const json::object service = own_service(profile.service);
  for (const char* name : {"ambr", "apns", "ifc"}) {
    row += ',' + (service.contains(name) ? csv_text(serialize(service.at(name))) : "");
  }
  if (with_keys) {
    row += card.constants ? fmt::format(",{},{}", fmt::join(card.constants->r, " "),
                                        fmt::join(hex_constants(*card.constants), " "))
                          : ",,";
  }
  return row + '\n';
}

// As POST /v1/subscribers takes it.
std::string json_item(const Subscriber& subscriber, bool with_keys) {
  const auc::Credentials& card = subscriber.credentials;
  const auc::Profile& profile = subscriber.profile;
  json::object item{
      {"imsi", subscriber.imsi.text()},   {"algorithm", name_of(card.algorithm)},
      {"amf", auc::to_hex(card.amf)},     {"sqn", subscriber.sqn},
      {"ind_bits", card.scheme.ind_bits}, {"delta", card.scheme.delta},
      {"res_bytes", card.res_bytes},      {"keccak_iterations", card.keccak_iterations},
      {"enabled", card.enabled}};
  const auto set = [&](std::string_view name, const std::string& text) {
    if (!text.empty()) {
      item[name] = text;
    }
  };
  const auto array = [](const auto& items) { return json::array(items.begin(), items.end()); };
  if (with_keys) {
    set("k", hex(card.k));
    set("opc", hex(card.opc));
  }
  if (with_keys && card.constants) {
    item["milenage"] = {{"r", array(card.constants->r)},
                        {"c", array(hex_constants(*card.constants))}};
  }
  set("name", profile.name);
  set("msisdn", profile.msisdn);
  set("iccid", profile.iccid);
  set("impi", profile.impi);
  if (!profile.impu.empty()) {
    item["impu"] = array(profile.impu);
  }
  const json::object service = own_service(profile.service);
  item.insert(service.begin(), service.end());
  return serialize(item);
}

// srsRAN and Open5GS use the SQN that they find, and only then raise it.
auc::Sqn next_sqn(const Subscriber& subscriber) {
  const auc::SqnScheme& scheme = subscriber.credentials.scheme;
  return scheme.seq_left(subscriber.sqn) > 0 ? scheme.after(subscriber.sqn, 1, 0) : subscriber.sqn;
}

// srsRAN knows no quotes, and takes # for a comment.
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

// For mongoimport.
std::string open5gs_row(const Subscriber& subscriber) {
  const auc::Credentials& card = subscriber.credentials;
  json::array msisdns;
  if (const std::string& msisdn = subscriber.profile.msisdn; !msisdn.empty()) {
    msisdns.emplace_back(msisdn.substr(msisdn.starts_with('+') ? 1 : 0));
  }
  json::object sqn;
  sqn["$numberLong"] = std::to_string(next_sqn(subscriber));
  const json::object security{{"k", hex(card.k)},
                              {"op", nullptr},
                              {"opc", hex(card.opc)},
                              {"amf", auc::to_hex(card.amf)},
                              {"sqn", sqn}};
  json::object row{{"imsi", subscriber.imsi.text()}, {"msisdn", msisdns},
                   {"security", security},           {"access_restriction_data", 32},
                   {"subscriber_status", 0},         {"network_access_mode", 0},
                   {"subscribed_rau_tau_timer", 12}, {"schema_version", 1}};
  const json::object service = open5gs::members_for(subscriber.profile.service);
  row.insert(service.begin(), service.end());
  return serialize(row) + '\n';
}

bool is_ours(Format format) {
  return format == Format::csv || format == Format::json;
}

// Why another program would serve it wrongly, or empty.
std::string_view obstacle(Format format, const auc::Credentials& card) {
  if (is_ours(format)) {
    return "";
  }
  if (!card.enabled) {
    return "it is disabled, and would be served there";
  }
  if (!card.is_standard_milenage() &&
      (format != Format::srsran || card.algorithm != Algorithm::xor_3g)) {
    return "the format lacks its algorithm or its constants";
  }
  return card.res_bytes != 8 && format != Format::hostapd ? "the format lacks its res_bytes" : "";
}

}  // namespace

auc::Result<> check_exportable(Format format, bool with_keys) {
  if (!is_ours(format) && format != Format::srsran && format != Format::hostapd &&
      format != Format::open5gs) {
    return auc::invalid("format must be csv, json, srsran, hostapd or open5gs");
  }
  if (!is_ours(format) && !with_keys) {
    return auc::invalid("the format {} is of no use without the keys; add --with-keys",
                        name_of(format));
  }
  return {};
}

Part export_page(Format format, const auc::PageQuery& query, const auc::Page& page) {
  Part part;
  if (!query.after && is_ours(format)) {
    part.text = format == Format::csv ? csv_header(query.with_keys) : R"({"subscribers":[)";
  }
  for (const Subscriber& subscriber : page.subscribers) {
    if (const std::string_view why = obstacle(format, subscriber.credentials); !why.empty()) {
      part.left_out.push_back(fmt::format("{}: {}", subscriber.imsi.text(), why));
      continue;
    }
    switch (format) {
      case Format::csv:
        part.text += csv_row(subscriber, query.with_keys);
        break;
      case Format::json:
        part.text += (query.after || part.exported > 0 ? ",\n" : "\n") +
                     json_item(subscriber, query.with_keys);
        break;
      case Format::srsran:
        part.text += srsran_row(subscriber);
        break;
      case Format::hostapd:
        part.text += hostapd_row(subscriber);
        break;
      default:
        part.text += open5gs_row(subscriber);
    }
    ++part.exported;
  }
  if (!page.more && format == Format::json) {
    part.text += "\n]}\n";
  }
  return part;
}

}  // namespace quintet::sims
