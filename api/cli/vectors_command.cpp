#include "api/cli/output.hpp"
#include "api/cli/remote.hpp"
#include "auc/text.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

json::object read_plmn(const Arguments& arguments) {
  std::string digits = arguments.text("plmn");
  if (digits.find('-') == 3) {
    digits.erase(3, 1);
  }
  if (!auc::is_digits(digits, 5, 6)) {
    arguments.reject("plmn", "must be an MCC and an MNC, such as 001-01 or 00101");
  }
  return {{"mcc", digits.substr(0, 3)}, {"mnc", digits.substr(3)}};
}

void fetch_vectors(const Arguments& arguments) {
  json::object request;
  copy_texts(arguments, {"type", "network-name"}, request);
  copy_numbers(arguments, {"count"}, request);
  if (arguments.has("plmn")) {
    request["plmn"] = read_plmn(arguments);
  }
  if (arguments.has("rand") != arguments.has("auts")) {
    throw UsageError(
        "--rand and --auts go together: the refused vector's RAND, and the card's AUTS");
  }
  if (arguments.has("auts")) {
    copy_texts(arguments, {"rand", "auts"}, request["resync"].emplace_object());
  }
  const json::object answer =
      call(arguments, "POST", subscriber_path(arguments) + "/vectors", request);
  report(arguments, answer, [&] {
    const char* gap = "";
    for (const json::value& vector : answer.at("vectors").as_array()) {
      fmt::print("{}", std::exchange(gap, "\n"));
      print_fields(vector.as_object());
    }
  });
}

}  // namespace

Command vectors_command() {
  const std::vector<Flag> flags{
      imsi_argument(),
      {"type", "TYPE", "umts, gsm, eps, eap-aka-prime or 5g", Flag::single, "umts"},
      {"count", "N", "How many, up to 256", Flag::single, "1"},
      {"plmn", "MCC-MNC", "The serving network, for eps and 5g"},
      {"network-name", "NAME", "Its name, for eap-aka-prime and 5g"},
      {"auts", "HEX", "Resynchronise first, from this answer of the card"},
      {"rand", "HEX", "The RAND of the vector that the card refused"}};
  return {"vectors", "Fetch authentication vectors",
          "  quintet vectors 001010000000001 --count 2\n"
          "  quintet vectors 001010000000001 --type eps --plmn 001-01 --json",
          flags + remote_flags(), fetch_vectors};
}

}  // namespace quintet::cli
