#include "auc/diagnosis/diagnosis.hpp"

#include <fmt/format.h>

#include "auc/aka/aka.hpp"
#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "auc/diagnosis/candidates.hpp"
#include "auc/diagnosis/serving_network.hpp"

namespace quintet::auc {
namespace {

struct Explanation {
  Mistake mistake;
  std::string explanation;
};
using MaybeExplanation = std::optional<Explanation>;

std::optional<Vector> vector_of(const Credentials& card, const VectorRequest& request,
                                const Block& rand) {
  return check_serves(card, request.type) ? std::optional(Aka(card).vector(request, rand))
                                          : std::nullopt;
}

// Looks for the mistakes of a program that treats RES as text. `fits` says whether a given form of
// RES produces the value in the trace.
MaybeExplanation find_res_used_as_text(ByteView res,
                                       const std::function<bool(std::string_view)>& fits) {
  std::string hex = to_hex(res);
  const bool is_lower = fits(hex);
  std::ranges::transform(hex, hex.begin(), [](char c) { return is_letter(c) ? c - 'a' + 'A' : c; });
  if (is_lower || fits(hex)) {
    return Explanation{Mistake::res_as_hex_text, "RES is used as hex text, not as bytes"};
  }
  const std::string_view text = text_of(res);
  if (const std::size_t zero = text.find('\0');
      zero != std::string::npos && fits(text.substr(0, zero))) {
    return Explanation{Mistake::res_cut_at_zero, "RES is cut at a zero byte, as a C string is"};
  }
  return std::nullopt;
}

// The checks for one value of a trace. `check` returns an explanation, which may be empty, if the
// value is right for the card. `find_mistake` looks for a mistake that is not in the keys.
struct ValueCheck {
  std::string_view subject;
  bool (*is_in)(const Trace& trace);
  MaybeExplanation (*check)(const Credentials& card, const Trace& trace);
  MaybeExplanation (*find_mistake)(const Credentials& card, const Trace& trace);
  // This one is slow or less certain, and so is tried after all others.
  MaybeExplanation (*find_last)(const Credentials& card, const Trace& trace) = nullptr;
};

MaybeExplanation check_autn(const Credentials& card, const Trace& trace) {
  if (!check_serves(card, VectorType::umts)) {
    return std::nullopt;
  }
  const std::optional<Sqn> sqn = Aka(card).open_autn(trace.rand, *trace.autn);
  if (!sqn) {
    return std::nullopt;
  }
  const Amf amf = slice<6, 2>(*trace.autn);
  const std::string remark = fmt::format("it has SQN {} and AMF {}", *sqn, to_hex(amf));
  if ((amf[0] & separation_bit) != 0 || trace.login) {
    return Explanation{Mistake::none, remark};
  }
  if (trace.request.type == VectorType::umts || trace.request.type == VectorType::gsm) {
    return Explanation{
        Mistake::none,
        remark +
            ", which will do for 3G and IMS, but lacks the separation bit that LTE and 5G need"};
  }
  return Explanation{
      Mistake::no_separation_bit,
      fmt::format("the keys are right, but its AMF {} lacks the separation bit, which {} needs",
                  to_hex(amf), name_of(trace.request.type))};
}

MaybeExplanation find_mistake_in_autn(const Credentials& card, const Trace& trace) {
  Block other = *trace.autn;
  other[6] ^= separation_bit;
  if (check_serves(card, VectorType::umts) && Aka(card).open_autn(trace.rand, other)) {
    return Explanation{Mistake::no_separation_bit,
                       "the separation bit was changed in AMF after MAC-A was made"};
  }
  if (check_serves(card, VectorType::umts) && Aka(card).open_autn(*trace.autn, trace.rand)) {
    return Explanation{Mistake::values_swapped, "RAND and AUTN are swapped"};
  }
  return std::nullopt;
}

MaybeExplanation check_res(const Credentials& card, const Trace& trace) {
  const auto gives = [&](const VectorRequest& request) {
    const std::optional<Vector> vector = vector_of(card, request, trace.rand);
    return vector && text_of(vector->res()) == trace.res;
  };
  if (gives(trace.request)) {
    return Explanation{Mistake::none, ""};
  }
  if (trace.request.type == VectorType::five_g && gives({.type = VectorType::umts})) {
    return Explanation{Mistake::none,
                       "it is the plain RES, from which a phone derives the RES* that it sends"};
  }
  const bool may_be_gsm = trace.request.type == VectorType::umts && !trace.autn;
  return may_be_gsm && gives({.type = VectorType::gsm})
             ? MaybeExplanation({Mistake::none, "it is GSM's SRES"})
             : std::nullopt;
}

MaybeExplanation find_mistake_in_res(const Credentials& card, const Trace& trace) {
  const std::optional<Vector> vector = vector_of(card, trace.request, trace.rand);
  if (!vector) {
    return std::nullopt;
  }
  const std::string_view res = text_of(vector->res());
  if (trace.res.starts_with(res) &&
      trace.res.find_first_not_of('\0', res.size()) == std::string::npos) {
    return Explanation{Mistake::wrong_res_length,
                       "the RES length is wrong: it is padded with zeros"};
  }
  return find_res_used_as_text(vector->res(),
                               [&](std::string_view text) { return text == trace.res; });
}

// Returns a name such as 5G:mnc001.mcc999.3gppnetwork.org as 999-01.
std::string network_in_words(std::string_view name) {
  if (name.size() != 32 || !name.starts_with("5G:mnc")) {
    return std::string(name);
  }
  const bool is_padded = name[6] == '0';
  return fmt::format("{}-{}", name.substr(13, 3),
                     name.substr(is_padded ? 7 : 6, is_padded ? 2 : 3));
}

MaybeExplanation find_wrong_network(const Credentials& card, const Trace& trace) {
  const std::optional<Vector> quintet = vector_of(card, {.type = VectorType::umts}, trace.rand);
  if (trace.res.size() != sizeof(Block) || !quintet || !check_serves(card, VectorType::five_g)) {
    return std::nullopt;
  }
  const std::optional<std::string> name =
      find_serving_network(*quintet, first_bytes<16>(trace.res));
  if (!name) {
    return std::nullopt;
  }
  const std::string ours = network_in_words(trace.request.network.text());
  if (trace.request.type != VectorType::five_g || ours.empty()) {
    return Explanation{Mistake::none,
                       "it is 5G's RES* for the serving network " + network_in_words(*name)};
  }
  return Explanation{
      Mistake::wrong_serving_network,
      fmt::format("the keys are right, but RES* was made for the serving network {}, not {}",
                  network_in_words(*name) +
                      (name->size() == 32 ? "" : " (its MNC is not padded to three digits)"),
                  ours)};
}

// Says what a card makes of the network's SQN (TS 33.102 C.2).
std::string compare_counters(const SqnScheme& scheme, Sqn network, Sqn card) {
  const std::uint64_t ours = scheme.seq(network);
  const std::uint64_t theirs = scheme.seq(card);
  if (ours <= theirs) {
    return fmt::format(
        "{}, so it takes the vector for a replay. One resync mends that; if it comes again, "
        "another server has this SIM too, or the network does not store the new SQN",
        ours == theirs
            ? "which has the same SEQ as the network's"
            : fmt::format("which is {} ahead of the network", counted(theirs - ours, "SEQ")));
  }
  const std::string behind =
      fmt::format("which is {} behind the network", counted(ours - theirs, "SEQ"));
  if (ours - theirs > scheme.delta) {
    return fmt::format(
        "{}. That is more than the {} that it accepts, so the network must lower its counter, as a "
        "resync does",
        behind, scheme.delta);
  }
  return behind +
         ". A usual card would accept that, so this one has a smaller delta or other ind_bits";
}

MaybeExplanation check_auts(const Credentials& card, const Trace& trace) {
  const auto sqn = check_serves(card, VectorType::umts)
                       ? Aka(card).open_auts(trace.rand, *trace.auts)
                       : std::nullopt;
  if (!sqn) {
    return std::nullopt;
  }
  const Sqn sqn_ms = *sqn;
  std::string remark = fmt::format("the card is at SQN {}", sqn_ms);
  if (const auto offered =
          trace.autn ? Aka(card).open_autn(trace.rand, *trace.autn) : std::nullopt) {
    remark += ", " + compare_counters(card.scheme, *offered, sqn_ms);
  }
  return Explanation{Mistake::none, remark};
}

MaybeExplanation find_mistake_in_auts(const Credentials& card, const Trace& trace) {
  std::vector<Amf> amfs{card.amf, {separation_bit, 0}, slice<6, 2>(trace.autn.value_or(Block{}))};
  // Try every other AMF too, unless TUAK's iterations would make that take seconds.
  for (unsigned amf = 1; amf <= UINT16_MAX && card.keccak_iterations <= 4; ++amf) {
    amfs.push_back(slice<4, 2>(to_bytes(amf)));
  }
  for (const Amf amf : check_serves(card, VectorType::umts) ? amfs : std::vector<Amf>()) {
    if (Aka(card).open_auts(trace.rand, *trace.auts, amf)) {
      return Explanation{
          Mistake::wrong_mac_s_amf,
          fmt::format("MAC-S was made with the wrong AMF, {}, and not with 0000", to_hex(amf))};
    }
  }
  return std::nullopt;
}

bool is_made_with(const Trace::Login& login, std::string_view password) {
  const digest::Statement& statement = login.answer.statement();
  const digest::Proof proof(login.algorithm, statement, password, statement.cnonce);
  return digest::is_same_digest(proof.response(login.method, login.body), login.answer.response());
}

MaybeExplanation check_login(const Credentials& card, const Trace& trace) {
  const Trace::Login& login = *trace.login;
  const std::optional<Vector> vector =
      vector_of(card, {.type = login.algorithm.vector_type()}, trace.rand);
  const bool is_gsm = login.algorithm.family == digest::Family::gsm;
  const bool agrees =
      vector && (is_made_with(login, password(login.algorithm, *vector)) ||
                 (is_gsm && is_made_with(login, digest::binary_2g_password(*vector))));
  return agrees ? MaybeExplanation({Mistake::none, ""}) : std::nullopt;
}

MaybeExplanation find_mistake_in_login(const Credentials& card, const Trace& trace) {
  using digest::Family;
  const Trace::Login& login = *trace.login;
  const std::optional<Vector> vector =
      vector_of(card, {.type = login.algorithm.vector_type()}, trace.rand);
  if (!vector) {
    return std::nullopt;
  }
  digest::Algorithm other = login.algorithm;
  other.family = other.family == Family::aka_v2 ? Family::aka_v1 : Family::aka_v2;
  if (login.algorithm.family != Family::gsm && is_made_with(login, password(other, *vector))) {
    return Explanation{
        other.family == Family::aka_v1 ? Mistake::akav1_for_akav2 : Mistake::akav2_for_akav1,
        fmt::format("{} is used for {}", name_of(other.family), name_of(login.algorithm.family))};
  }
  return find_res_used_as_text(vector->res(),
                               [&](std::string_view text) { return is_made_with(login, text); });
}

MaybeExplanation find_plain_digest(const Credentials& card, const Trace& trace) {
  Trace::Login login = *trace.login;
  const auto named = digest::Algorithm::parse(login.answer.algorithm());
  const bool names_plain = named && named->is_plain();
  login.algorithm = names_plain ? *named : login.algorithm;
  const auto fits = [&](std::string_view password) { return is_made_with(login, password); };
  const std::optional<Explanation> as_text = find_res_used_as_text(card.k.expose(), fits);
  if (as_text || fits(text_of(card.k.expose()))) {
    return Explanation{Mistake::no_aka,
                       "the client has used K as a plain password, so it does not run AKA; give "
                       "the subscriber a password, and challenge it with MD5"};
  }
  if (!names_plain) {
    return std::nullopt;
  }
  return Explanation{
      Mistake::no_aka,
      fmt::format("the client has answered with {}, so it does not run AKA; give the "
                  "subscriber a password, and challenge it with that",
                  named->name())};
}

constexpr std::array<ValueCheck, 4> value_checks{{
    {"AUTN", [](const Trace& trace) { return trace.autn.has_value(); }, check_autn,
     find_mistake_in_autn},
    {"RES", [](const Trace& trace) { return !trace.res.empty(); }, check_res, find_mistake_in_res,
     find_wrong_network},
    {"AUTS", [](const Trace& trace) { return trace.auts.has_value(); }, check_auts,
     find_mistake_in_auts},
    {"the Digest response",
     [](const Trace& trace) { return trace.login && !trace.login->answer.auts(); }, check_login,
     find_mistake_in_login, find_plain_digest},
}};

MaybeExplanation find_reversed_bytes(const ValueCheck& each, const Credentials& card,
                                     const Trace& trace) {
  const auto reverse = [](auto& bytes) { std::ranges::reverse(bytes); };
  Trace other = trace;
  reverse(other.rand);
  if (each.check(card, other)) {
    return Explanation{Mistake::reversed_bytes, "the bytes of RAND are reversed"};
  }
  reverse(other.res);
  if (other.autn) {
    reverse(*other.autn);
  }
  if (other.auts) {
    reverse(*other.auts);
  }
  if (each.check(card, other)) {
    return Explanation{Mistake::reversed_bytes,
                       "the bytes of every value in the trace are reversed"};
  }
  other.rand = trace.rand;
  return each.check(card, other)
             ? MaybeExplanation({Mistake::reversed_bytes, "its bytes are reversed"})
             : std::nullopt;
}

Explanation examine(const ValueCheck& each, const Credentials& card,
                    std::span<const Candidate> candidates, const Trace& trace) {
  for (const auto test : {each.check, each.find_mistake}) {
    if (MaybeExplanation found = test(card, trace)) {
      return *found;
    }
  }
  for (const Candidate& candidate : candidates) {
    if (each.check(candidate.credentials, trace)) {
      return {candidate.mistake, candidate.explanation};
    }
  }
  MaybeExplanation found = find_reversed_bytes(each, card, trace);
  if (!found && each.find_last != nullptr) {
    found = each.find_last(card, trace);
  }
  return found.value_or(Explanation{Mistake::unknown, "none of the usual mistakes explains it"});
}

}  // namespace

std::vector<Finding> diagnose(const ExpectedCredentials& expected, const Trace& trace) {
  const std::vector<Candidate> candidates = candidates_for(expected);
  std::vector<Finding> findings;
  for (const ValueCheck& each : value_checks) {
    if (each.is_in(trace)) {
      Explanation found = examine(each, expected.credentials, candidates, trace);
      findings.push_back({each.subject, found.mistake, std::move(found.explanation)});
    }
  }
  return findings;
}

std::string describe_findings(std::span<const Finding> findings) {
  std::vector<std::string> sentences;
  for (auto first = findings.begin(); first != findings.end();) {
    std::vector<std::string_view> subjects;
    const Finding& finding = *first;
    for (; first != findings.end() && first->explanation == finding.explanation; ++first) {
      subjects.push_back(first->subject);
    }
    const bool is_one = subjects.size() == 1;
    const auto verbs = finding.mistake == Mistake::none
                           ? name_list("agree with these keys", "agrees with these keys")
                           : name_list("do not agree", "does not agree");
    std::string& sentence = sentences.emplace_back(
        fmt::format("{} {}{}{}.", join(subjects, " and "), verbs.at(is_one ? 1 : 0),
                    finding.explanation.empty() ? "" : ": ", finding.explanation));
    sentence[0] = static_cast<char>(std::toupper(sentence[0]));
  }
  return join(sentences, " ");
}

}  // namespace quintet::auc
