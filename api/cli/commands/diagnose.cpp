#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/field_flags.hpp"
#include "api/cli/flags/trace_flags.hpp"
#include "api/cli/io/output.hpp"
#include "auc/diagnosis/diagnosis.hpp"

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

// The serving network is needed only to check 5G's RES*, because no other value in a trace depends
// on it.
auc::VectorRequest read_request(const Arguments& arguments) {
  const auto type = auc::from_name<auc::VectorType>(arguments.text("type"));
  const bool needs_network = type == auc::VectorType::five_g && arguments.has("res");
  return type && !needs_network ? auc::VectorRequest{.type = *type} : read_type(arguments);
}

void read_digest(const Arguments& arguments, Trace& trace) {
  if (arguments.has("rand") || arguments.has("autn")) {
    throw UsageError("a Digest nonce has its own RAND and AUTN; leave out --rand and --autn");
  }
  const Challenge challenge =
      read_challenge(arguments, arguments.has("challenge") ? "challenge" : "authorization");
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

void diagnose(const Arguments& arguments) {
  auc::ExpectedCredentials expected{read_credentials(arguments)};
  if (arguments.has("op") && !arguments.has("opc")) {
    expected.op = auc::Key::parse(arguments.text("op")).value();
  }
  const std::vector<auc::Finding> findings = auc::diagnose(expected, read_trace(arguments));

  // The overall result is the first mistake that was identified, or else `unknown` or `none`.
  Mistake mistake = Mistake::none;
  json::array items;
  for (const auc::Finding& finding : findings) {
    items.push_back({{"subject", finding.subject},
                     {"mistake", name_of(finding.mistake)},
                     {"explanation", finding.explanation}});
    mistake = mistake <= Mistake::unknown ? std::max(mistake, finding.mistake) : mistake;
  }
  const std::string sentence = describe_findings(findings);
  report(arguments,
         {{"agree", mistake == Mistake::none},
          {"mistake", name_of(mistake)},
          {"sentence", sentence},
          {"findings", items}},
         [&] { fmt::print("{}\n", sentence); });
  if (mistake != Mistake::none) {
    throw Failed();
  }
}

}  // namespace

Command diagnose_command() {
  using Flags = std::vector<Flag>;
  const Flags values{{"amf", "HEX", "The subscriber's; 8000 unless set"},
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
