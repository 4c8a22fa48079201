#include "api/cli/flags/service_flags.hpp"

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <fmt/core.h>

#include "auc/base/text.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

constexpr std::string_view prefixes = "kMGT";

std::uint64_t read_rate(std::string_view text) {
  const std::size_t prefix =
      text.empty() ? std::string::npos : auc::lower_case(prefixes).find(auc::to_lower(text.back()));
  text.remove_suffix(prefix == std::string::npos ? 0 : 1);
  if (!auc::is_digits(text, 1, prefix == std::string::npos ? 18 : 7)) {
    throw std::invalid_argument(
        "must have rates such as 50M/100M: uplink, then downlink, in bits a second");
  }
  std::uint64_t bits = *auc::parse_number(text);
  for (std::size_t power = prefix + 1; power > 0; --power) {
    bits *= 1000;
  }
  return bits;
}

std::string rate_text(const json::value& rate) {
  auto bits = rate.to_number<std::uint64_t>();
  std::size_t power = 0;
  for (; power < prefixes.size() && bits % 1000 == 0; ++power) {
    bits /= 1000;
  }
  return fmt::format("{}{}", bits, power == 0 ? "" : prefixes.substr(power - 1, 1));
}

std::string ambr_text(const json::value& ambr) {
  return rate_text(ambr.at("uplink")) + "/" + rate_text(ambr.at("downlink"));
}

// Formats an APN in the syntax that --apn accepts. Only JSON can express PCC rules.
std::string apn_text(const json::object& apn) {
  if (apn.contains("pcc_rules")) {
    return serialize(apn);
  }
  std::string text = apn.at("name").as_string().c_str();
  for (const json::key_value_pair& setting : apn) {
    const json::value& value = setting.value();
    if (value.is_array()) {
      for (const json::value& route : value.get_array()) {
        text += fmt::format(",{}={}", setting.key_c_str(), route.as_string().c_str());
      }
    } else if (setting.key() != "name" && !value.is_null()) {
      const std::string plain = value.is_string() ? value.get_string().c_str() : serialize(value);
      text +=
          fmt::format(",{}={}", setting.key_c_str(), value.is_object() ? ambr_text(value) : plain);
    }
  }
  return text;
}

json::value parse_object(std::string_view text, const char* complaint) {
  json::error_code error;
  json::value object = json::parse(text, error);
  if (error) {
    throw std::invalid_argument(complaint);
  }
  return object;
}

}  // namespace

json::value parse_ambr(std::string_view text) {
  const std::size_t slash = text.find('/');
  return json::object{{"uplink", read_rate(text.substr(0, slash))},
                      {"downlink", read_rate(text.substr(slash + 1))}};
}

json::value parse_apn(std::string_view text) {
  if (text.starts_with('{')) {
    return parse_object(text, "starts with a brace, but is no JSON object");
  }
  json::object apn;
  for (const std::string& setting : auc::split(text, ',')) {
    const std::size_t sign = setting.find('=');
    std::string name = sign == std::string::npos ? "name" : setting.substr(0, sign);
    std::ranges::replace(name, '-', '_');
    const std::string value = setting.substr(sign + 1);
    if (name == "framed_routes") {
      json::array& routes = apn.contains(name) ? apn[name].get_array() : apn[name].emplace_array();
      for (const std::string& route : auc::split(value, ' ')) {
        if (!route.empty()) {
          routes.emplace_back(route);
        }
      }
      continue;
    }
    if (apn.contains(name)) {
      throw std::invalid_argument("must be one APN, such as internet,qci=9; repeat it for another");
    }
    if (name == "ambr") {
      apn[name] = parse_ambr(value);
    } else if (name != "name" && name != "sd" &&
               (auc::is_digits(value, 1, 9) || value == "true" || value == "false")) {
      json::error_code error;
      apn[name] = json::parse(value, error);
    } else {
      apn[name] = value;
    }
  }
  return apn;
}

json::value parse_ifc(std::string_view text) {
  return text.starts_with('{') ? parse_object(text, "must be a server's SIP URI, or a JSON object")
                               : json::object{{"server", text}};
}

json::object flatten_for_display(const json::object& subscriber) {
  json::object lines;
  for (const json::key_value_pair& field : subscriber) {
    const json::value& value = field.value();
    if (field.key() == "ambr") {
      lines["ambr"] = ambr_text(value);
    } else if (field.key() == "apns" || field.key() == "ifc") {
      const bool is_apn = field.key() == "apns";
      for (std::size_t i = 0; i < value.as_array().size(); ++i) {
        lines[fmt::format("{} {}", is_apn ? "apn" : "ifc", i + 1)] =
            is_apn ? apn_text(value.at(i).as_object()) : serialize(value.at(i));
      }
    } else if (field.key() == "registrations" && !value.as_object().empty()) {
      for (const json::key_value_pair& node : value.as_object()) {
        const auto text = [&](const char* name) {
          return node.value().at(name).as_string().c_str();
        };
        lines[node.key()] =
            fmt::format("{}, since {}{}", text("name"), text("since"),
                        node.value().at("registered") == true ? "" : ", not registered");
      }
    } else {
      lines[field.key()] = field.key() == "registrations" ? json::value() : value;
    }
  }
  return lines;
}

}  // namespace quintet::cli
