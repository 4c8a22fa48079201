#include <boost/json/parse.hpp>

#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/field_flags.hpp"
#include "api/cli/flags/trace_flags.hpp"
#include "api/cli/io/output.hpp"
#include "api/rest/codec/vector_json.hpp"
#include "auc/aka/aka.hpp"
#include "auc/crypto/random.hpp"
#include "auc/digest/proof.hpp"
#include "storage/sim_files/validator.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;
namespace digest = auc::digest;
using auc::Credentials;

void require_served(const Credentials& card, auc::VectorType type) {
  if (const auc::Result<> served = check_serves(card, type); !served) {
    throw std::runtime_error(served.error().detail);
  }
}

void require(const Arguments& arguments, std::initializer_list<const char*> flags,
             std::string_view with) {
  for (const char* flag : flags) {
    if (!arguments.has(flag)) {
      arguments.reject(flag, fmt::format("is required with {}", with));
    }
  }
}

// The standards and other tools print SQN as 12 hex digits.
auc::Sqn read_sqn(const Arguments& arguments, const char* flag = "sqn") {
  const std::string text = arguments.text(flag);
  const bool is_hex = text.size() == 12 && !text.starts_with("0x") && sims::is_plainly_hex(text);
  return is_hex ? auc::to_sqn(*read_bytes<6>(arguments, flag))
                : arguments.number(flag, 0, auc::max_sqn);
}

json::object make_vector(const Arguments& arguments, const Credentials& card) {
  auc::VectorRequest request = read_type(arguments);
  if (!arguments.has("type") && card.algorithm == auc::Algorithm::xor_2g) {
    request.type = auc::VectorType::gsm;
  }
  require_served(card, request.type);
  const auc::Sqn sqn = arguments.has("sqn") ? read_sqn(arguments) : card.scheme.after(0, 1, 0);
  const Block rand = read_bytes<16>(arguments, "rand").value_or(auc::random_value<Block>());
  const auc::Vector vector = auc::Aka(card).vector(request, rand, sqn);
  std::string text;
  rest::append_vectors(text, request.imsi, request.type, {&vector, 1});
  json::object fields = json::parse(text).at("vectors").at(0).as_object();
  if (request.type != auc::VectorType::gsm) {
    fields["sqn"] = sqn;
  }
  return fields;
}

json::object open_auts(const Arguments& arguments, const Credentials& card) {
  require(arguments, {"rand"}, "--auts: that of the vector that the card refused");
  require_served(card, auc::VectorType::umts);
  const std::optional<auc::Sqn> sqn_ms = auc::Aka(card).open_auts(
      *read_bytes<16>(arguments, "rand"), *read_bytes<14>(arguments, "auts"));
  if (!sqn_ms) {
    throw std::runtime_error(
        "MAC-S is wrong for these keys and this RAND; `quintet diagnose` may say why");
  }
  return {{"sqn_ms", *sqn_ms},
          {"seq_ms", card.scheme.seq(*sqn_ms)},
          {"ind", *sqn_ms % (auc::Sqn{1} << card.scheme.ind_bits)}};
}

json::object make_auts(const Arguments& arguments, const Credentials& card) {
  require(arguments, {"rand"}, "--sqn-ms: that of the vector that the card refuses");
  require_served(card, auc::VectorType::umts);
  const Block rand = *read_bytes<16>(arguments, "rand");
  return {{"rand", auc::to_hex(rand)},
          {"auts", auc::to_hex(auc::Aka(card).auts(rand, read_sqn(arguments, "sqn-ms")))}};
}

json::object make_response(const Arguments& arguments, const Credentials& card) {
  require(arguments, {"username", "uri"}, "--challenge");
  const Challenge challenge = read_challenge(arguments, "challenge");
  require_served(card, challenge.algorithm.vector_type());
  const std::vector<std::string> offered = auc::split(challenge.parameters["qop"], ',');
  std::string qop = std::ranges::count(offered, "auth") > 0 ? "auth" : offered.front();
  qop = arguments.has("qop") ? arguments.text("qop") : qop;
  if (!qop.empty()) {
    require(arguments, {"cnonce"}, "a qop");
    read_bytes<4>(arguments, "nc");
    if (qop != "auth" && qop != "auth-int") {
      arguments.reject("qop", "must be auth or auth-int");
    }
  }

  const auc::Aka aka(card);
  const auc::Vector vector =
      aka.vector({.type = challenge.algorithm.vector_type()}, challenge.rand);
  const std::string username = arguments.text("username");
  const std::string uri = arguments.text("uri");
  const std::string nc = arguments.text("nc");
  const std::string cnonce = arguments.text("cnonce");
  const digest::Proof proof(challenge.algorithm,
                            {username, challenge.parameters["realm"], challenge.parameters["nonce"],
                             uri, qop, nc, cnonce},
                            password(challenge.algorithm, vector), cnonce);
  if (challenge.autn && !aka.open_autn(challenge.rand, *challenge.autn)) {
    fmt::print(
        stderr,
        "A card with these keys would refuse this challenge; `quintet diagnose` may say why\n");
  }
  return {{"algorithm", challenge.algorithm.name()},
          {"qop", qop.empty() ? json::value() : json::value(qop)},
          {"res", auc::to_hex(vector.res())},
          {"response", proof.response(arguments.text("method"), arguments.text("body"))},
          {"rspauth", proof.rspauth("")}};
}

json::object calculate(const Arguments& arguments) {
  const Credentials card = read_credentials(arguments);
  if (arguments.has("challenge")) {
    if (arguments.has("auts") || arguments.has("rand")) {
      throw UsageError("--challenge has its own RAND; leave out --rand and --auts");
    }
    return make_response(arguments, card);
  }
  if (arguments.has("sqn-ms")) {
    if (arguments.has("auts")) {
      throw UsageError("--sqn-ms makes an AUTS, and --auts reads one; give only one");
    }
    return make_auts(arguments, card);
  }
  if (arguments.has("auts")) {
    return open_auts(arguments, card);
  }
  if (arguments.has("op") && !arguments.has("rand") && !arguments.has("sqn") &&
      !arguments.has("type")) {
    return {{"opc", auc::to_hex(card.opc.expose())}};
  }
  return make_vector(arguments, card);
}

}  // namespace

Command calc_command() {
  using Flags = std::vector<Flag>;
  const Flags vector{{"rand", "HEX", "RAND; a random one unless set"},
                     {"sqn", "N", "The SQN that goes into AUTN; a new card's first unless set"},
                     {"amf", "HEX", "8000 unless set"}};
  const Flags others{{"auts", "HEX", "Read SQN_MS from this, under --rand"},
                     {"sqn-ms", "N", "Make the AUTS of a card at this SQN, under --rand"},
                     {"challenge", "HEADER", "Make the Digest response to this WWW-Authenticate"},
                     {"username", "NAME", "For the response"},
                     {"uri", "URI", "For the response"},
                     {"method", "METHOD", "For the response", Flag::single, "REGISTER"},
                     {"qop", "QOP", "auth unless set, if the challenge offers it"},
                     {"cnonce", "TEXT", "With a qop"},
                     {"nc", "HEX", "With a qop", Flag::single, "00000001"},
                     {"body", "TEXT", "With auth-int"},
                     {"json", "", "Print JSON", Flag::toggle}};
  return {"calc", "Compute OPc, a vector, an AUTS, SQN_MS or a Digest response, with no server",
          "  quintet calc --k-file k.hex --op-file op.hex\n"
          "  quintet calc --k-file k.hex --opc-file opc.hex --rand 2355... --sqn 0x20 --type eps "
          "--plmn 001-01\n"
          "  quintet calc --k-file k.hex --opc-file opc.hex --rand 2355... --auts 451e...",
          field_flags(FieldSet::card, true) + vector + type_flags() + others,
          [](const Arguments& arguments) {
            const json::object result = calculate(arguments);
            report(arguments, result, [&] { print_fields(result); });
          }};
}

}  // namespace quintet::cli
