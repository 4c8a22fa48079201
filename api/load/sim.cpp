#include "api/load/sim.hpp"

#include "auc/aka/aka.hpp"

namespace quintet::load {

Failure Sim::check(const auc::VectorRequest& request, const auc::Vector& vector) {
  const auc::Credentials& credentials = card.credentials();
  if (!credentials.is_standard_milenage() && !check_serves(credentials, request.type)) {
    return "unsupported_vector_type";
  }
  // The SQN usually follows the last one, and one computation then checks MAC-A and all the rest.
  const auc::Aka aka(credentials);
  auc::Sqn sqn = likely_sqn;
  auc::Vector right = aka.vector(request, vector.rand, sqn);
  if (request.type != auc::VectorType::gsm) {
    if (right.autn != vector.autn) {
      const std::optional<auc::Sqn> opened = aka.open_autn(vector.rand, vector.autn);
      if (!opened) {
        return "mac_failure";
      }
      sqn = *opened;
      right = aka.vector(request, vector.rand, sqn);
    }
    if (request.type != auc::VectorType::umts && (vector.autn[6] & auc::separation_bit) == 0) {
      return "no_separation_bit";
    }
    if (!card.accept(sqn)) {
      resync = {vector.rand, aka.auts(vector.rand, card.memory().sqn_ms())};
      return sync_failure;
    }
    likely_sqn = credentials.scheme.skip(sqn, 1);
  }
  if (!std::ranges::equal(right.res(), vector.res())) {
    return "wrong_res";
  }
  return right.keys.expose() == vector.keys.expose() ? Failure() : "wrong_key";
}

}  // namespace quintet::load
