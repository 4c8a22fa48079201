#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/field_flags.hpp"
#include "api/cli/flags/trace_flags.hpp"
#include "api/cli/io/output.hpp"
#include "auc/diagnosis/diagnosis.hpp"
#include "auc/diagnosis/pasted_log.hpp"
#include "storage/base/files.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;
using auc::Mistake;
using auc::Trace;

std::string read_res(const Arguments& arguments) {
  const std::string digits = arguments.text("res");
  std::vector<std::uint8_t> bytes(
      std::ranges::count_if(digits, [](char c) { return !auc::is_space(c); }) / 2);
  if (arguments.has("res") && (bytes.empty() || !auc::parse_hex(digits, bytes))) {
    arguments.reject("res", "must be hex digits, two for each byte");
  }
  return std::string(auc::text_of(bytes));
}

// Only 5G's RES* depends on the serving network, and the diagnosis finds one that is not given.
auc::VectorRequest read_request(const Arguments& arguments) {
  const auto type = auc::from_name<auc::VectorType>(arguments.text("type"));
  const bool has_network = arguments.has("plmn") || arguments.has("network-name");
  const bool needs_network = type == auc::VectorType::five_g && arguments.has("res") && has_network;
  return type && !needs_network ? auc::VectorRequest{.type = *type} : read_type(arguments);
}

void read_digest(const Arguments& arguments, Trace& trace) {
  if (arguments.has("rand") || arguments.has("autn")) {
    throw UsageError("a Digest nonce has its own RAND and AUTN; leave out --rand and --autn");
  }
  // The answer of a client that has no AKA names a plain algorithm.
  const bool has_challenge = arguments.has("challenge");
  const Challenge challenge =
      read_challenge(arguments, has_challenge ? "challenge" : "authorization", !has_challenge);
  trace.rand = challenge.rand;
  trace.autn = challenge.autn;
  if (!arguments.has("authorization")) {
    return;
  }
  const auto answer = auc::digest::Answer::parse(header_value(arguments, "authorization"));
  if (!answer) {
    arguments.reject("authorization", "is malformed: " + answer.error().detail);
  }
  if (answer->rand() != challenge.rand) {
    arguments.reject("authorization", "does not answer this challenge: it has another nonce");
  }
  if (answer->statement().realm != challenge.parameters["realm"]) {
    arguments.reject("authorization", "does not answer this challenge: it has another realm");
  }
  trace.auts = trace.auts ? trace.auts : answer->auts();
  // A phone answers a MAC failure with an empty response, which has nothing to check.
  if (answer->has_proof()) {
    trace.login = {challenge.algorithm, *answer, arguments.text("method"), arguments.text("body")};
  }
}

Trace read_trace(const Arguments& arguments) {
  Trace trace{.rand = read_bytes<16>(arguments, "rand").value_or(Block{}),
              .request = read_request(arguments),
              .autn = read_bytes<16>(arguments, "autn"),
              .res = read_res(arguments),
              .auts = read_bytes<14>(arguments, "auts")};
  const bool is_digest = arguments.has("challenge") || arguments.has("authorization");
  if (is_digest) {
    read_digest(arguments, trace);
  }
  if ((!is_digest && !arguments.has("rand")) ||
      (!trace.autn && trace.res.empty() && !trace.auts && !trace.login)) {
    throw UsageError(
        "give what the trace shows: --rand with --autn, --res or --auts, or --challenge with "
        "--authorization");
  }
  return trace;
}

// Gives each flag that the user has left out the value that the log has for it.
json::array take_from_log(Arguments& arguments) {
  constexpr std::size_t max_log_bytes = 16 << 20;
  const std::string path = arguments.text("log");
  const std::optional<std::string> log =
      storage::read_file(path == "-" ? "/dev/stdin" : path, max_log_bytes);
  if (!log) {
    arguments.reject("log", "is over 16 MiB; give only the lines of one authentication");
  }
  json::array taken;
  for (const auc::LoggedValue& value : auc::values_in_log(*log)) {
    const std::string flag(value.name);
    if (flag == "network-name" &&
        (arguments.has("plmn") || (arguments.has("type") && arguments.text("type") != "5g"))) {
      continue;
    }
    if (!arguments.has(flag) || arguments.is_fallback(flag)) {
      arguments.set_if_absent(flag, {value.text}, fmt::format("line {} of the log", value.line));
      // An S-CSCF's challenge has the session keys in it.
      taken.push_back({{"name", flag},
                       {"value", flag == "challenge" ? auc::redact(value.text) : value.text},
                       {"line", value.line}});
    }
    if (flag == "network-name") {
      arguments.set_if_absent("type", {"5g"}, "the log");
    }
  }
  if (taken.empty()) {
    arguments.reject("log",
                     "has no RAND, AUTN, RES, AUTS or Digest header; UERANSIM and srsUE log them "
                     "at the level debug, and Open5GS at trace");
  }
  return taken;
}

void print_taken(const json::array& taken) {
  for (const json::value& each : taken) {
    fmt::print("From line {}: --{} {}\n", each.at("line").to_number<std::size_t>(),
               each.at("name").as_string().c_str(),
               auc::printable(each.at("value").as_string().subview()));
  }
}

void diagnose(const Arguments& given) {
  Arguments arguments = given;
  const json::array taken = arguments.has("log") ? take_from_log(arguments) : json::array();
  // This comes first, because it explains a refusal for a value that is missing too.
  if (!arguments.is_on("json")) {
    print_taken(taken);
  }
  auc::ExpectedCredentials expected{read_credentials(arguments)};
  if (arguments.has("op") && !arguments.has("opc")) {
    expected.op = auc::Key::parse(arguments.text("op")).value();
  }
  const Trace trace = read_trace(arguments);
  const std::vector<auc::Finding> findings = auc::diagnose(expected, trace);

  // The overall result is the first mistake that was identified, or else `unknown` or `none`.
  Mistake mistake = Mistake::none;
  json::array items;
  for (const auc::Finding& finding : findings) {
    items.push_back({{"subject", finding.subject},
                     {"mistake", name_of(finding.mistake)},
                     {"explanation", finding.explanation}});
    mistake = mistake <= Mistake::unknown ? std::max(mistake, finding.mistake) : mistake;
  }
  std::string sentence = describe_findings(findings);
  if (mistake == Mistake::none && arguments.has("authorization") && !trace.login && !trace.auts) {
    sentence +=
        " The answer has no response, which is how a phone reports MAC failure, so its card has "
        "other keys than these.";
  }
  report(arguments,
         {{"agree", mistake == Mistake::none},
          {"mistake", name_of(mistake)},
          {"sentence", sentence},
          {"findings", items},
          {"taken", taken}},
         [&] { fmt::print("{}\n", sentence); });
  if (mistake != Mistake::none) {
    throw Failed();
  }
}

}  // namespace

Command diagnose_command() {
  using Flags = std::vector<Flag>;
  const Flags values{{"amf", "HEX", "The subscriber's; 8000 unless set"},
                     {"log", "FILE", "Take the values from a log or a SIP trace; - for stdin"},
                     {"rand", "HEX", "The trace's RAND, with any of the next three"},
                     {"autn", "HEX", "What the network sent"},
                     {"res", "HEX", "What the card answered: RES, SRES or RES*"},
                     {"auts", "HEX", "Or its sync failure"}};
  const Flags digest{{"challenge", "HEADER", "Or the trace's WWW-Authenticate"},
                     {"authorization", "HEADER", "And the Authorization that answered it"},
                     {"method", "METHOD", "That request's method", Flag::single, "REGISTER"},
                     {"body", "TEXT", "Its body, with auth-int"},
                     {"json", "", "Print JSON", Flag::toggle}};
  return {"diagnose", "Say whether a trace fits a card's keys, and if not, why",
          "  quintet diagnose --k-file k.hex --opc-file opc.hex --rand 2355... --autn 55f3... "
          "--type eps\n"
          "  quintet diagnose --k-file k.hex --opc-file opc.hex --challenge 'Digest ...' "
          "--authorization 'Digest ...'",
          field_flags(FieldSet::card, true) + values + type_flags() + digest, diagnose};
}

}  // namespace quintet::cli
