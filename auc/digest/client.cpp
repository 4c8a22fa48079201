#include "auc/digest/client.hpp"

#include "auc/aka/aka.hpp"
#include "auc/base/base64.hpp"
#include "auc/base/hex.hpp"
#include "auc/crypto/random.hpp"

namespace quintet::auc::digest {
namespace {

// Returns the strongest qop that is offered, "" if none is offered, and nothing if all the offers
// are unknown.
std::optional<std::string_view> choose_qop(std::string_view options) {
  const std::vector<std::string> offered = split(lower_case(options), ',');
  for (const std::string_view qop : {"auth-int", "auth"}) {
    if (std::ranges::count(offered, qop) > 0) {
      return qop;
    }
  }
  return trim(options).empty() ? std::optional("") : std::nullopt;
}

}  // namespace

std::string Client::identity_only(std::string_view realm) const {
  return HeaderWriter("Digest")
      .quoted("username", target_.username)
      .quoted("realm", realm)
      .quoted("nonce", "")
      .quoted("uri", target_.uri)
      .quoted("response", "")
      .take();
}

// Chooses the strongest challenge that the card can answer (RFC 3310 3.1 and 5.3, RFC 4169 4.1).
// The card's password is never used with a scheme or an algorithm other than Digest AKA.
Result<Parameters> Client::choose(const std::vector<std::string>& headers) {
  std::optional<Parameters> best;
  std::string why_not = "none is Digest with AKAv1, AKAv2 or 2GAKA";
  for (const std::string& header : headers) {
    const Result<std::vector<Parameters>> challenges = parse_challenges(header);
    if (!challenges) {
      why_not = "one is malformed: " + challenges.error().detail;
    }
    for (const Parameters& challenge : challenges.value_or(std::vector<Parameters>())) {
      const std::optional<Algorithm> algorithm = Algorithm::parse(challenge["algorithm"]);
      const std::optional<std::string_view> qop = choose_qop(challenge["qop"]);
      if (!algorithm || algorithm->is_plain() || !equal_ignoring_case(challenge.scheme, "Digest")) {
        continue;
      }
      if (!qop || (algorithm->session && qop->empty())) {
        why_not = fmt::format("{} comes without qop auth or auth-int", algorithm->name());
      } else if (const Result<> served =
                     check_serves(card_.credentials(), algorithm->vector_type());
                 !served) {
        why_not = served.error().detail;
      } else if (algorithm->session &&
                 algorithm->has_short_password(card_.credentials().res_bytes)) {
        why_not = fmt::format("{} is not for a password of 32 bits", algorithm->name());
      } else if (!best || algorithm->rank() > algorithm_.rank()) {
        best = challenge;
        algorithm_ = *algorithm;
        qop_ = *qop;
      }
    }
  }
  return best ? Result<Parameters>(*best) : invalid("no challenge can be answered: {}", why_not);
}

// Sets the password and the keys if the card accepts the nonce. If SQN is not fresh, it returns the
// card's synchronisation failure instead.
Result<std::optional<SyncFailure>> Client::run_card(std::string_view nonce) {
  const bool is_gsm = algorithm_.family == Family::gsm;
  const std::string bytes = parse_base64(nonce).value_or("");
  if (is_gsm ? bytes.size() != 16 : bytes.size() < 32) {
    return invalid("the nonce is not {} in base64", is_gsm ? "RAND" : "RAND and AUTN");
  }
  const auto use = [&](const Vector& vector) {
    password_ = password(algorithm_, vector);
    keys_ = session_keys(algorithm_, vector);
    return std::nullopt;
  };
  const Block rand = first_bytes<16>(bytes);
  log_step_("RAND is " + to_hex(rand));
  if (is_gsm) {
    return use(card_.run_gsm(rand));
  }

  const Block autn = first_bytes<16>(bytes.substr(16));
  log_step_("AUTN is " + to_hex(autn));
  const auto outcome = card_.authenticate(rand, autn);
  if (const auto* accepted = std::get_if<Card::Accepted>(&outcome)) {
    log_step_(fmt::format("MAC-A is right, and SQN {} is fresh", accepted->sqn));
    return use(accepted->vector);
  }
  if (const auto* not_fresh = std::get_if<Card::SqnNotFresh>(&outcome)) {
    log_step_(fmt::format("MAC-A is right, but SQN {} is not fresh: AUTS reports SQN_MS {}",
                          not_fresh->sqn, card_.memory().sqn_ms()));
    return not_fresh->failure;
  }
  return fail(Code::unauthenticated,
              "the network failed to authenticate: MAC failure; it has another K or OPc for this "
              "user, or does not know the user; `quintet diagnose` may say which");
}

Statement Client::statement() const {
  return {target_.username, challenge_["realm"], challenge_["nonce"], target_.uri, qop_, "00000001",
          cnonce_};
}

Result<std::string> Client::answer(const std::vector<std::string>& headers) {
  sent_ = Sent::identity_only;
  password_.clear();  // AUTS is sent with an empty password (RFC 3310 3.4).
  keys_.clear();
  cnonce_ = to_hex(random_value<Bytes<8>>());
  Result<Parameters> challenge = choose(headers);
  if (!challenge) {
    return fail(challenge.error());
  }
  challenge_ = std::move(*challenge);
  const Statement s = statement();
  if (s.nonce.empty()) {
    log_step_("the nonce is empty: the server asks who we are");
    return identity_only(s.realm);
  }

  log_step_(
      fmt::format("answering {}, with qop {}", algorithm_.name(), qop_.empty() ? "none" : qop_));
  return run_card(s.nonce).map([&](const std::optional<SyncFailure>& failure) {
    sent_ = failure ? Sent::auts : Sent::response;
    HeaderWriter header("Digest");
    header.quoted("username", s.username)
        .quoted("realm", s.realm)
        .quoted("nonce", s.nonce)
        .quoted("uri", s.uri)
        .quoted("response", proof().response(target_.method, target_.body))
        .token("algorithm", algorithm_.name());
    if (!s.qop.empty()) {
      header.token("qop", s.qop).token("nc", s.nc).quoted("cnonce", s.cnonce);
    }
    if (const std::string_view* const opaque = challenge_.find("opaque")) {
      header.quoted("opaque", *opaque);
    }
    if (failure) {
      header.quoted("auts", to_base64(failure->auts));
    }
    return header.take();
  });
}

Result<> Client::check_success(std::string_view info, std::string_view body) const {
  constexpr std::string_view failed = "the network failed to authenticate";
  if (sent_ != Sent::response) {
    return invalid("{}: it let us in without a fresh challenge", failed);
  }
  const Result<Parameters> parameters = parse_authentication_info(info);
  if (!parameters) {
    return invalid("{}: Authentication-Info is malformed: {}", failed, parameters.error().detail);
  }
  const std::string_view* const rspauth = parameters->find("rspauth");
  if (!rspauth && algorithm_.family == Family::gsm) {  // the 2G draft, 8.7
    return invalid("{}: it sent no rspauth, and 2GAKA has no other proof", failed);
  }
  if (rspauth != nullptr && !is_same_digest(proof().rspauth(body), *rspauth)) {
    return invalid("{}: rspauth is wrong", failed);
  }
  log_step_(rspauth ? "rspauth is right"
                    : "there is no rspauth, so only AUTN vouches for the network");
  return {};
}

}  // namespace quintet::auc::digest
