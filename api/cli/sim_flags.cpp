#include "api/cli/sim_flags.hpp"

#include <boost/json/serialize.hpp>

#include "api/cli/remote.hpp"
#include "api/rest/subscriber_json.hpp"
#include "auc/text.hpp"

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

}  // namespace

std::vector<Flag> sim_flags(bool keys_from_environment) {
  const auto key = [&](const char* name, const std::string& help) {
    const std::string variable = keys_from_environment ? "; also " + variable_name(name) : "";
    return Flag{name, "HEX", help + variable, Flag::secret, "", keys_from_environment};
  };
  return {key("k", "The card's key"),
          key("opc", "Its OPc, or TUAK's TOPc"),
          key("op", "Or the operator's OP or TOP"),
          {"algorithm", "ALGORITHM", "milenage (unless set), tuak, xor or xor-2g"},
          {"milenage-r", "R1,..,R5", "The operator's own rotations, in bits", Flag::repeated},
          {"milenage-c", "C1,..,C5", "The operator's own constants, in hex", Flag::secret},
          {"keccak-iterations", "N", "TUAK's; 1 unless set"},
          {"ind-bits", "N", "The card's IND bits; 5 unless set"},
          {"delta", "N", "How far ahead the card accepts a SEQ; 2^28 unless set"},
          {"res-bytes", "N", "The card's RES length; 8 unless set"}};
}

json::object sim_fields(const Arguments& arguments) {
  json::object fields;
  copy_texts(arguments, {"k", "opc", "op", "algorithm"}, fields);
  copy_numbers(arguments, {"ind-bits", "delta", "res-bytes", "keccak-iterations"}, fields);
  if (const json::object constants = read_constants(arguments); !constants.empty()) {
    fields["milenage"] = constants;
  }
  return fields;
}

void require_keys(const Arguments& arguments) {
  const bool needs_opc = !arguments.text("algorithm").starts_with("xor");
  if (!arguments.has("k") || (needs_opc && !arguments.has("opc") && !arguments.has("op"))) {
    throw UsageError("the card's keys are needed: --k, and --opc or --op");
  }
}

auc::Credentials read_credentials(const Arguments& arguments) {
  require_keys(arguments);
  json::object card = sim_fields(arguments);
  copy_texts(arguments, {"amf"}, card);
  std::string text = serialize(card);
  const auc::Result<auc::Subscriber> subscriber =
      rest::parse_json(text)
          .and_then([](rest::Json json) {
            rest::Fields fields(json, rest::subscriber_fields);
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
