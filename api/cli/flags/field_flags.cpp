#include "api/cli/flags/field_flags.hpp"

#include <boost/json/serialize.hpp>

#include "api/cli/flags/request_body.hpp"
#include "api/cli/flags/service_flags.hpp"
#include "api/rest/codec/subscriber_json.hpp"
#include "auc/base/text.hpp"
#include "auc/subscriber/editing.hpp"
#include "storage/json/field_json.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

json::object read_constants(const Arguments& arguments) {
  json::object constants;
  if (arguments.has("milenage-r")) {
    json::array& rotations = constants["r"].emplace_array();
    for (const json::value& item : split_list(arguments, "milenage-r")) {
      const std::optional<std::uint64_t> bits = auc::parse_number(item.get_string().subview());
      if (!bits) {
        arguments.reject("milenage-r", "must be five numbers, such as 64,0,32,64,96");
      }
      rotations.emplace_back(*bits);
    }
  }
  if (arguments.has("milenage-c")) {
    constants["c"] = split_list(arguments, "milenage-c");
  }
  return constants;
}

bool is_in(FieldSet set, const auc::FieldSpec& field) {
  if (set == FieldSet::profile) {
    return std::visit([](const auto& accessor) { return accessor.is_own != nullptr; },
                      field.accessor);
  }
  return set == FieldSet::all || field.describes_card;
}

// The flag of a list is given once for each item, so its name is singular.
std::string flag_name(const auc::FieldSpec& field) {
  const bool is_plural =
      field.name == "apns" || field.name == "other_msisdns" || field.name == "access_restrictions";
  std::string name(field.name.substr(0, field.name.size() - (is_plural ? 1 : 0)));
  std::ranges::replace(name, '_', '-');
  return name;
}

// Parses each value of a repeated flag. An empty value adds no item, so it can clear a list.
json::array read_items(const Arguments& arguments, const std::string& flag, auto parse) {
  json::array items;
  for (const std::string& value : arguments.list(flag)) {
    if (!value.empty()) {
      items.push_back(arguments.read(flag, [&](const auto& /*last*/) { return parse(value); }));
    }
  }
  return items;
}

// Returns a flag's value as JSON. A null result resets the field to its default.
template <class T>
json::value read_field_flag(const Arguments& arguments, const std::string& flag) {
  if constexpr (std::is_same_v<T, std::uint64_t>) {
    return arguments.number(flag);
  } else if constexpr (std::is_same_v<T, bool>) {
    return arguments.is_on(flag);
  } else if constexpr (std::is_same_v<T, std::vector<std::string>>) {
    return read_items(arguments, flag, [](const std::string& item) { return json::value(item); });
  } else if constexpr (std::is_same_v<T, auc::Ambr>) {
    return arguments.text(flag).empty() ? json::value() : arguments.read(flag, parse_ambr);
  } else if constexpr (storage::is_nested_json<T>) {
    const json::array items = read_items(
        arguments, flag, std::is_same_v<T, std::vector<auc::Apn>> ? parse_apn : parse_ifc);
    return items.empty() ? json::value() : items;
  } else {
    static_assert(auc::is_one_of<T, std::string, auc::Key, auc::Algorithm, auc::Auth5g, auc::Amf,
                                 auc::Password, auc::NetworkAccessMode, milenage::Constants>);
    return json::string(arguments.text(flag));
  }
}

}  // namespace

std::vector<Flag> field_flags(FieldSet set, bool keys_from_environment) {
  std::vector<Flag> flags;
  auc::for_each_field([&]<class T>(const auc::FieldSpec& field, const auc::Accessor<T>& /*type*/) {
    if (!is_in(set, field)) {
      return;
    }
    Flag flag{flag_name(field), std::string(field.value_name), std::string(field.help)};
    if (const std::size_t at = flag.help.find("its profile's");
        set == FieldSet::profile && at != std::string::npos) {
      flag.help.replace(at, std::string::npos, "the built-in value");
    }
    if constexpr (std::is_same_v<T, milenage::Constants>) {
      flags.push_back(
          {"milenage-r", "R1,..,R5", "The operator's own rotations, in bits", Flag::repeated});
      flag = {"milenage-c", "C1,..,C5", "The operator's own constants, in hex", Flag::secret};
    } else if constexpr (requires(T list) { list.emplace_back(); }) {
      flag.kind = Flag::repeated;
    } else if (field.exposure != auc::FieldSpec::Exposure::shown) {
      flag.kind = Flag::secret;
      flag.from_environment = keys_from_environment && field.describes_card;
      flag.help += flag.from_environment ? "; also " + variable_name(flag.name) : "";
    }
    flags.push_back(std::move(flag));
  });
  return flags;
}

json::object read_field_flags(const Arguments& arguments, FieldSet set) {
  json::object fields;
  auc::for_each_field([&]<class T>(const auc::FieldSpec& field, const auc::Accessor<T>& /*type*/) {
    if constexpr (std::is_same_v<T, milenage::Constants>) {
      if (const json::object constants = read_constants(arguments); !constants.empty()) {
        fields[field.name] = constants;
      }
    } else if (is_in(set, field) && arguments.has(flag_name(field))) {
      fields[field.name] = read_field_flag<T>(arguments, flag_name(field));
    }
  });
  return fields;
}

void require_keys(const Arguments& arguments) {
  // An unknown algorithm is reported later, in its own words.
  const std::optional<auc::Algorithm> algorithm =
      arguments.has("algorithm") ? auc::from_name<auc::Algorithm>(arguments.text("algorithm"))
                                 : auc::Algorithm::milenage;
  const bool needs_opc = algorithm && uses_opc(*algorithm);
  if (!arguments.has("k") || (needs_opc && !arguments.has("opc") && !arguments.has("op"))) {
    throw UsageError("the card's keys are needed: --k, and --opc or --op");
  }
}

auc::Credentials read_credentials(const Arguments& arguments) {
  require_keys(arguments);
  json::object card = read_field_flags(arguments, FieldSet::card);
  copy_texts(arguments, {"amf"}, card);
  std::string text = serialize(card);
  const auc::Result<auc::Subscriber> subscriber =
      rest::parse_json(text)
          .and_then([](rest::Json json) {
            rest::ObjectReader fields(json, rest::subscriber_fields);
            return rest::read_subscriber(fields);
          })
          .and_then(
              [](const auc::SubscriberFields& given) { return auc::make_subscriber({}, given); });
  if (!subscriber) {
    throw UsageError("{}", subscriber.error().detail);
  }
  return subscriber->credentials;
}

}  // namespace quintet::cli
