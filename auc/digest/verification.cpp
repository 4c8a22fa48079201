#include "auc/digest/verification.hpp"

#include "auc/base/hex.hpp"

namespace quintet::auc::digest {
namespace {

// Returns each proof that is accepted. Where implementations read a specification in two ways, both
// readings are accepted.
std::vector<Proof> accepted_proofs(const Statement& statement, const Challenge& challenge,
                                   std::initializer_list<std::string_view> passwords) {
  const Algorithm algorithm = challenge.terms.algorithm;
  std::vector<Proof> proofs;
  for (const std::string_view secret : passwords) {
    proofs.emplace_back(algorithm, statement, secret, challenge.first_cnonce);
    // RFC 2617 3.2.2.2 keeps the first session key, and many clients make one for each cnonce.
    if (algorithm.session && statement.cnonce != challenge.first_cnonce) {
      proofs.emplace_back(algorithm, statement, secret, statement.cnonce);
    }
  }
  return proofs;
}

HeaderWriter authentication_info(const Statement& statement, const std::string& rspauth) {
  HeaderWriter info;
  if (statement.qop.empty()) {
    info.quoted("rspauth", rspauth);
  } else {
    info.token("qop", statement.qop)
        .quoted("rspauth", rspauth)
        .quoted("cnonce", statement.cnonce)
        .token("nc", statement.nc);
  }
  return info;
}

}  // namespace

Result<HeaderWriter> verify(const Request& request, const Answer& answer,
                            const Challenge& challenge, const Vector& vector) {
  const std::string secret = password(challenge.terms.algorithm, vector);
  if (challenge.terms.algorithm.family == Family::gsm) {
    return verify(request, answer, challenge, {secret, binary_2g_password(vector)});
  }
  return verify(request, answer, challenge, std::initializer_list<std::string_view>{secret});
}

Result<HeaderWriter> verify(const Request& request, const Answer& answer,
                            const Challenge& challenge,
                            std::initializer_list<std::string_view> passwords) {
  const Statement& statement = answer.statement();
  const Terms& terms = challenge.terms;
  if (!terms.offers(statement.qop)) {
    return invalid("the answer has qop {}, and the challenge offered '{}'", quote(statement.qop),
                   terms.qop_options());
  }
  if (request.uri && *request.uri != statement.uri) {
    return invalid("the answer is for the uri {}, not for this request's", quote(statement.uri));
  }
  for (const Proof& proof : accepted_proofs(statement, challenge, passwords)) {
    if (is_same_digest(proof.response(request.method, request.body), answer.response())) {
      return authentication_info(statement, proof.rspauth(request.response_body));
    }
  }
  const std::string algorithm = terms.algorithm.name();
  if (!answer.algorithm().empty() && !equal_ignoring_case(answer.algorithm(), algorithm)) {
    return invalid("the response is wrong for {}, and the answer names {}", algorithm,
                   quote(answer.algorithm()));
  }
  return invalid("the response is wrong; check {}, the method and the body",
                 terms.algorithm.is_plain() ? "the password" : "the card's keys and res_bytes");
}

}  // namespace quintet::auc::digest
